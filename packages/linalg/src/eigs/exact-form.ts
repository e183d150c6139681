// xᵀA x in twice the precision. The terms of a fine beam's energy are 10¹³ times its value.
import { productError, roundingOf, type SparseMatrix } from '@taskfront/sparse';

/** A is a lower triangle. */
export function exactForm({ cols, colPtr, rowIdx, values }: SparseMatrix, x: Float64Array): number {
  let total = 0;
  let totalLost = 0;
  for (let j = 0; j < cols; j++) {
    let sum = 0;
    let lost = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      const entry = i === j ? values[p] : 2 * values[p];
      const term = entry * x[i];
      lost += productError(entry, x[i], term) + roundingOf(sum, term);
      sum += term;
    }
    const term = sum * x[j];
    totalLost += lost * x[j] + productError(sum, x[j], term) + roundingOf(total, term);
    total += term;
  }
  // The split overflows past 10³⁰⁰.
  return Number.isFinite(totalLost) ? total + totalLost : total;
}
