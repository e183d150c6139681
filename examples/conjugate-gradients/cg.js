// Both take a positive definite A with both triangles stored, and stop within CHECK iterations of ‖r‖ ≤ tolerance.
import { read, readWrite, reduce } from 'taskfront/runtime';
import { advance, product, shift, turn } from './codelets.js';

export const codelets = new URL('./codelets.js', import.meta.url);

/** Iterations between two looks at the residual. The workers wait for the caller at each. */
const CHECK = 10;

const squares = (b) => b.reduce((sum, value) => sum + value * value, 0);

export function sequentialCg(A, b, tolerance) {
  const [x, r, p, q] = [0, 1, 2, 3].map(() => new Float64Array(b.length));
  const [rr, next, pq] = [0, 1, 2].map(() => new Float64Array(1));
  for (const vector of [r, p]) vector.set(b);
  rr[0] = squares(b);
  for (let iterations = 1; ; iterations++) {
    product([A, p, q, pq], [0]);
    advance([rr, pq, p, q, x, r, next]);
    turn([rr, next, r, p]);
    const norm = shift([rr, next, pq]);
    if (iterations % CHECK === 0 && !(norm > tolerance)) return { x, iterations };
  }
}

/** Cuts A into blocks of columns, which every thread can read. */
export function registerBlocks(runtime, A, count = runtime.threads) {
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [k, k + 1].map((edge) => Math.floor((edge * A.cols) / count));
    const columns = new Int32Array(to - from).map((_, j) => from + j);
    return { from, to, block: runtime.register(A.submatrix(null, columns).toShared()) };
  });
}

export async function cg(runtime, blocks, b, tolerance) {
  const [x, r, p, q] = [0, 1, 2, 3].map(() => runtime.vector(b.length));
  const [rr, next, pq] = [0, 1, 2].map(() => runtime.vector(1));
  for (const { view } of [r, p]) view.set(b);
  rr.view[0] = squares(b);
  const parts = blocks.map(({ from, to }) => [x, r, p, q].map((whole) => runtime.slice(whole, from, to)));
  for (let iterations = 1; ; iterations++) {
    for (const [k, { block, from }] of blocks.entries())
      runtime.submit('product', [read(block), read(p), readWrite(parts[k][3]), reduce(pq)], [from]);
    for (const [x, r, p, q] of parts)
      runtime.submit('advance', [read(rr), read(pq), read(p), read(q), readWrite(x), readWrite(r), reduce(next)]);
    for (const [, r, p] of parts) runtime.submit('turn', [read(rr), read(next), read(r), readWrite(p)]);
    const scalars = [rr, next, pq].map(readWrite);
    if (iterations % CHECK !== 0) runtime.submit('shift', scalars);
    else if (!((await runtime.call('shift', scalars)) > tolerance)) {
      await Promise.all([x, r, p, q, rr, next, pq].map((handle) => runtime.unregister(handle)));
      return { x: x.view, iterations };
    }
  }
}
