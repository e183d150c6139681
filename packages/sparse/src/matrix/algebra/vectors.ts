import type { Scalable } from '../../scaling/exponents';
import type { Columns } from '../columns';

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** y += factor · x. */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** out = base + sign · Aᵀ v. `out` may be `base`. Returns its largest entry, NaN aside. */
export function addTransposed(
  { cols, colPtr, rowIdx, values }: Columns,
  v: ArrayLike<number>,
  sign: number,
  base: Float64Array,
  out: Float64Array,
): number {
  let largest = 0;
  for (let j = 0, p = 0; j < cols; j++) {
    const end = colPtr[j + 1];
    let sum = 0;
    // The engine checks each array once a turn, so unrolling pays.
    for (; p + 3 < end; p += 4) {
      sum += values[p] * v[rowIdx[p]] + values[p + 1] * v[rowIdx[p + 1]];
      sum += values[p + 2] * v[rowIdx[p + 2]] + values[p + 3] * v[rowIdx[p + 3]];
    }
    for (; p < end; p++) sum += values[p] * v[rowIdx[p]];
    sum = base[j] + sign * sum;
    out[j] = sum;
    if (Math.abs(sum) > largest) largest = Math.abs(sum);
  }
  return largest;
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
