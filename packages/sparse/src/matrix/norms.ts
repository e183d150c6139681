import type { real } from '../subset';
import { checkArray } from './arguments';
import type { SparseMatrix } from './sparse-matrix';

/** NaN when any element is. */
export function largestMagnitude(vector: ArrayLike<number>, length = vector.length): number {
  let largest = 0;
  for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(vector[k]));
  return largest;
}

/** The sum of the magnitudes in each row. */
export function rowSums({ rows, cols, colPtr, rowIdx, values, symmetric }: SparseMatrix): Float64Array {
  const sums = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const magnitude = Math.abs(values[p]);
      sums[rowIdx[p]] += magnitude;
      if (symmetric && rowIdx[p] !== j) sums[j] += magnitude;
    }
  }
  return sums;
}

/** ‖A‖∞. */
export function normInf(A: SparseMatrix): number {
  return largestMagnitude(rowSums(A));
}

/** Exactly what the sum of two doubles loses (Knuth's two-sum). */
export function roundingOf(a: real, b: real): real {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/**
 * ‖b − Ax‖∞ / (‖A‖∞‖x‖∞ + ‖b‖∞). A stable solve leaves it near 1e-16. The sums are compensated, or the rounding in a long
 * row would be all that it shows.
 */
export function backwardError(A: SparseMatrix, x: ArrayLike<number>, b: ArrayLike<number>): number {
  checkArray(b, 'b', A.rows);
  checkArray(x, 'x', A.cols);
  const { cols, colPtr, rowIdx, values, symmetric } = A;
  const residual = Float64Array.from(b);
  const lost = new Float64Array(A.rows);
  function subtract(i: number, term: number): void {
    lost[i] += roundingOf(residual[i], -term);
    residual[i] -= term;
  }
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      subtract(rowIdx[p], values[p] * x[j]);
      if (symmetric && rowIdx[p] !== j) subtract(j, values[p] * x[rowIdx[p]]);
    }
  }
  for (let i = 0; i < lost.length; i++) residual[i] += lost[i];
  const size = largestMagnitude(residual);
  return size === 0 ? 0 : size / (normInf(A) * largestMagnitude(x) + largestMagnitude(b));
}
