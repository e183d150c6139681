// Each works on some rows of the vectors. The scalars are arrays of one number, so that no task waits for the caller.
import { SparseMatrix } from 'taskfront';

/** q = A p and pq += pᵀq, on the rows from `first` on. A is symmetric, so those rows are the columns of `block`. */
export function product([block, p, q, pq], [first]) {
  SparseMatrix.fromShared(block).multiplyTransposed(p, { out: q });
  let sum = 0;
  for (let i = 0; i < q.length; i++) sum += p[first + i] * q[i];
  pq[0] += sum;
}

/** x += α p, r −= α q and next += rᵀr, with α = rr / pq. */
export function advance([rr, pq, p, q, x, r, next]) {
  const alpha = rr[0] === 0 ? 0 : rr[0] / pq[0];
  let sum = 0;
  for (let i = 0; i < x.length; i++) {
    x[i] += alpha * p[i];
    r[i] -= alpha * q[i];
    sum += r[i] * r[i];
  }
  next[0] += sum;
}

/** p = r + β p, with β = next / rr. */
export function turn([rr, next, r, p]) {
  const beta = rr[0] === 0 ? 0 : next[0] / rr[0];
  for (let i = 0; i < p.length; i++) p[i] = r[i] + beta * p[i];
}

/** Ends an iteration, and returns ‖r‖. */
export function shift([rr, next, pq]) {
  [rr[0], next[0], pq[0]] = [next[0], 0, 0];
  return Math.sqrt(rr[0]);
}
