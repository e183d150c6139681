// All eigenpairs of a small symmetric matrix: Householder's reduction to tridiagonal form, then implicit QR steps.
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, dot, largestMagnitude, lengthOf, modulus } from '@taskfront/sparse';

export interface DenseEigen {
  values: Float64Array;
  vectors: Float64Array[];
}

/** Makes row and column k tridiagonal, by I − 2 v vᵀ on the later ones, and applies that to the rows of Z too. */
function reflect(A: Float64Array[], Z: Float64Array[], k: number): void {
  if (largestMagnitude(A[k].subarray(k + 2)) === 0) return;
  const v = A[k].slice().fill(0, 0, k + 1);
  const length = v[k + 1] < 0 ? -lengthOf(v) : lengthOf(v);

  A[k][k + 1] = -length;
  v[k + 1] += length;
  for (let i = k + 1, size = lengthOf(v); i < v.length; i++) v[i] /= size;
  const w = new Float64Array(v.length);
  const mixed = new Float64Array(v.length);
  for (let i = k + 1; i < v.length; i++) {
    w[i] = dot(A[i], v);
    addMultiple(mixed, v[i], Z[i]);
  }
  addMultiple(w, -dot(w, v), v);
  for (let i = k + 1; i < v.length; i++) {
    const [row, vi, wi] = [A[i], 2 * v[i], 2 * w[i]];
    for (let j = k + 1; j < v.length; j++) row[j] -= vi * w[j] + wi * v[j];
    addMultiple(Z[i], -vi, mixed);
  }
}

function rotate(a: Float64Array, b: Float64Array, c: number, s: number): void {
  for (let i = 0; i < a.length; i++) {
    const first = a[i];
    a[i] = c * first + s * b[i];
    b[i] = c * b[i] - s * first;
  }
}

/** One step with Wilkinson's shift on rows `low` to `high` of the matrix with diagonal d and subdiagonal e. */
function chaseBulge(d: Float64Array, e: Float64Array, Z: Float64Array[], low: number, high: number): void {
  const [half, last] = [(d[high - 1] - d[high]) / 2, e[high - 1]];
  const shift = d[high] - last * (last / (half + (half < 0 ? -1 : 1) * modulus(half, last)));
  for (let k = low, x = d[low] - shift, bulge = e[low]; k < high; k++) {
    const r = modulus(x, bulge);
    const [c, s] = r === 0 ? [1, 0] : [x / r, bulge / r];
    if (k > low) e[k - 1] = r;
    const moved = s * (s * (d[k + 1] - d[k]) + 2 * c * e[k]);
    x = e[k] = c * s * (d[k + 1] - d[k]) + (c - s) * (c + s) * e[k];
    d[k] += moved;
    d[k + 1] -= moved;
    rotate(Z[k], Z[k + 1], c, s);
    if (k + 1 === high) break;
    bulge = s * e[k + 1];
    e[k + 1] *= c;
  }
}

/** It overwrites A, an array of rows. The pairs come in no order. */
export function* denseEigen(A: Float64Array[], signal: AbortSignal | undefined): Steps<DenseEigen> {
  const n = A.length;
  const vectors = A.map((_, k) => new Float64Array(n).fill(1, k, k + 1));
  for (let k = 0; k < n - 2; k++) {
    reflect(A, vectors, k);
    yield* yieldToEventLoop(signal);
  }
  const d = Float64Array.from(A, (row, k) => row[k]);
  const e = Float64Array.from(A, (row, k) => row[k + 1] ?? 0);
  const floor = Number.EPSILON * Math.max(largestMagnitude(d), largestMagnitude(e));
  const couples = (k: number): boolean =>
    Math.abs(e[k]) > Number.EPSILON * (Math.abs(d[k]) + Math.abs(d[k + 1]) + floor);
  for (let high = n - 1; high > 0; ) {
    let low = high;
    while (low > 0 && couples(low - 1)) low--;
    if (low > 0) e[low - 1] = 0;
    if (low < high) chaseBulge(d, e, vectors, low, high);
    else {
      high--;
      yield* yieldToEventLoop(signal);
    }
  }
  return { values: d, vectors };
}
