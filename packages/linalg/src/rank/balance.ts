// A rank is judged with the rows brought to like sizes. Otherwise a heavy row would hide a light one in every norm.
import { equilibrate, type SparseMatrix, unitFor } from '@taskfront/sparse';

/** Rows whose sizes differ by no more than this are left as they are, which saves a factorization. */
export const MOST_SPREAD = 2 ** 8;

/** The largest of these scales over the least. */
export function spreadOf(scales: Float64Array): number {
  let [least, largest] = [Number.POSITIVE_INFINITY, 0];
  for (let k = 0; k < scales.length; k++) {
    least = Math.min(least, scales[k]);
    largest = Math.max(largest, scales[k]);
  }
  return largest / least;
}

function largestInRows({ rows, rowIdx, values, nnz }: SparseMatrix): Float64Array {
  const largest = new Float64Array(rows);
  for (let p = 0; p < nnz; p++) largest[rowIdx[p]] = Math.max(largest[rowIdx[p]], Math.abs(values[p]));
  return largest;
}

/** Powers of two for the rows of a matrix whose columns have unit length, unless its rows are alike as they are. */
export function weightsFor(B: SparseMatrix): Float64Array | undefined {
  const largest = largestInRows(B);
  const isUsed = (_: number, i: number): boolean => largest[i] > 0;
  const { rows } = equilibrate(B, false);
  const used = rows.filter(isUsed);
  if (!(spreadOf(used) > MOST_SPREAD || spreadOf(largest.filter(isUsed)) > MOST_SPREAD)) return undefined;
  const unit = unitFor(used[0]);
  return rows.map((weight, i) => (largest[i] > 0 ? weight * unit : 1));
}
