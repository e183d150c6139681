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

/** out = base + sign · Aᵀ v. `out` may be `base`. */
export function addTransposed(
  { cols, colPtr, rowIdx, values }: Columns,
  v: Float64Array,
  sign: number,
  base: Float64Array,
  out: Float64Array,
): void {
  for (let j = 0, p = 0; j < cols; j++) {
    let sum = 0;
    for (const end = colPtr[j + 1]; p < end; p++) sum += values[p] * v[rowIdx[p]];
    out[j] = base[j] + sign * sum;
  }
}
