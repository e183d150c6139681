import { checkArray } from './arguments';
import type { SparseMatrix } from './sparse-matrix';

/** NaN when any element is. */
export function largestMagnitude(vector: ArrayLike<number>, length = vector.length): number {
  let largest = 0;
  for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(vector[k]));
  return largest;
}

/** ‖A‖∞: the largest sum of magnitudes in a row. */
export function normInf({ rows, cols, colPtr, rowIdx, values, symmetric }: SparseMatrix): number {
  const sums = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const magnitude = Math.abs(values[p]);
      sums[rowIdx[p]] += magnitude;
      if (symmetric && rowIdx[p] !== j) sums[j] += magnitude;
    }
  }
  return largestMagnitude(sums);
}

/** ‖b − Ax‖∞ / (‖A‖∞‖x‖∞ + ‖b‖∞). A stable solve leaves it near 1e-16. */
export function backwardError(A: SparseMatrix, x: ArrayLike<number>, b: ArrayLike<number>): number {
  checkArray(b, 'b', A.rows);
  const residual = A.multiply(x);
  for (let i = 0; i < residual.length; i++) residual[i] -= b[i];
  const size = largestMagnitude(residual);
  return size === 0 ? 0 : size / (normInf(A) * largestMagnitude(x) + largestMagnitude(b));
}
