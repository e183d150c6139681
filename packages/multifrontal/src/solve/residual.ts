import type { SparseMatrix } from '@taskfront/sparse';

/** r = b − A x, for a symmetric A, with no allocation. */
export function residual(
  { cols, colPtr, rowIdx, values }: SparseMatrix,
  x: Float64Array,
  b: Float64Array,
  r: Float64Array,
): void {
  r.set(b);
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    const end = colPtr[j + 1];
    let p = colPtr[j];
    let sum = p < end && rowIdx[p] === j ? values[p++] * xj : 0;
    for (; p < end; p++) {
      const i = rowIdx[p];
      r[i] -= values[p] * xj;
      sum += values[p] * x[i];
    }
    r[j] -= sum;
  }
}

/** ‖A‖∞ and ‖SAS‖∞. `sums` and `scaledSums` are workspace. */
export function rowNorms(A: SparseMatrix, scale: Float64Array, sums: Float64Array, scaledSums: Float64Array): number[] {
  const { cols, colPtr, rowIdx, values } = A;
  sums.fill(0);
  scaledSums.fill(0);
  let norm = 0;
  let scaledNorm = 0;
  for (let j = 0; j < cols; j++) {
    let sum = sums[j];
    let scaledSum = scaledSums[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      const size = Math.abs(values[p]);
      const scaled = size * scale[i] * scale[j];
      sums[i] += size;
      scaledSums[i] += scaled;
      sum += size;
      scaledSum += scaled;
    }
    if (sum > norm) norm = sum;
    if (scaledSum > scaledNorm) scaledNorm = scaledSum;
  }
  return [norm, scaledNorm];
}
