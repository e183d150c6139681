import type { Columns, Scalable } from '../storage/columns';
import { withKernels } from './column-kernels';

// The engine checks each array once a turn of a loop, so these take four entries a turn.

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  let i = 0;
  for (; i + 3 < a.length; i += 4)
    sum += a[i] * b[i] + a[i + 1] * b[i + 1] + (a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3]);
  for (; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** y += factor · x. */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  let i = 0;
  for (; i + 3 < y.length; i += 4) {
    y[i] += factor * x[i];
    y[i + 1] += factor * x[i + 1];
    y[i + 2] += factor * x[i + 2];
    y[i + 3] += factor * x[i + 3];
  }
  for (; i < y.length; i++) y[i] += factor * x[i];
}

const number = new Float64Array(1);

/** out = base + sign · Aᵀ v. `out` may be `base`. Returns its largest entry, NaN aside. */
export function addTransposed(
  A: Columns,
  v: ArrayLike<number>,
  sign: number,
  base: Float64Array,
  out: Float64Array,
): number {
  const vector = v instanceof Float64Array ? v : new Float64Array(v);
  number[0] = sign;
  withKernels(A, A, (kernels) => kernels.addTransposed(A.colPtr, A.rowIdx, A.values, vector, base, out, number));
  return number[0];
}

/** y += sign · A x. */
export function addProduct(A: Scalable, x: ArrayLike<number>, sign: number, y: Float64Array): Float64Array {
  const { cols, colPtr, rowIdx, values, symmetric } = A;
  for (let j = 0; j < cols; j++) {
    const xj = sign * x[j];
    let mirrored = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      y[i] += values[p] * xj;
      if (symmetric && i !== j) mirrored += values[p] * x[i];
    }
    if (symmetric) y[j] += sign * mirrored;
  }
  return y;
}
