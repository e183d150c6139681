// A rank is judged with the rows brought to like sizes. Otherwise a heavy row would hide a light one in every norm.
import { fittedRows, largestMagnitude, type SparseMatrix, unitFor } from '@taskfront/sparse';
import { labelsOf } from './pieces';

/** Rows whose sizes differ by no more than this are left as they are, which saves a factorization. */
export const MOST_SPREAD = 2 ** 8;

/** An entry under this share of the largest in its row and column may be there only because of its units. */
const FAINT = 2 ** -12;

/** The largest of these scales over the least. */
export function spreadOf(scales: Float64Array): number {
  let [least, largest] = [Number.POSITIVE_INFINITY, 0];
  for (let k = 0; k < scales.length; k++) {
    least = Math.min(least, scales[k]);
    largest = Math.max(largest, scales[k]);
  }
  return largest / least;
}

/** Scales the columns and then the rows of the weighted B to a largest entry near 1. Returns how many entries stay faint. */
function level({ rows, cols, colPtr, rowIdx, values, nnz }: SparseMatrix, weights: Float64Array): number {
  const sizes = new Float64Array(nnz);
  const largest = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    const [start, end] = [colPtr[j], colPtr[j + 1]];
    let most = 0;
    for (let p = start; p < end; p++) most = Math.max(most, Math.abs(values[p]) * weights[rowIdx[p]]);
    for (let p = start; p < end && most > 0; p++) {
      sizes[p] = (Math.abs(values[p]) * weights[rowIdx[p]]) / most;
      if (sizes[p] > largest[rowIdx[p]]) largest[rowIdx[p]] = sizes[p];
    }
  }
  let faint = 0;
  for (let p = 0; p < nnz; p++) if (sizes[p] > 0 && sizes[p] < FAINT * largest[rowIdx[p]]) faint++;
  for (let i = 0; i < rows; i++) if (largest[i] < 1 / 2) weights[i] *= unitFor(largest[i]);
  return faint;
}

/** Pieces that share no column have no common unit. So the heaviest row of each keeps its size. */
function anchor(B: SparseMatrix, weights: Float64Array): void {
  const labels = labelsOf(B).subarray(B.cols);
  const least = new Float64Array(B.cols + B.rows).fill(Number.POSITIVE_INFINITY);
  for (let i = 0; i < B.rows; i++) least[labels[i]] = Math.min(least[labels[i]], weights[i]);
  for (let i = 0; i < B.rows; i++) weights[i] /= least[labels[i]];
}

/**
 * Powers of two for the rows, unless they are alike as they are. Leveling misses units that hide behind each other. Curtis
 * and Reid's fit finds those, but is misled by entries that are negligible in any units, so it must show a gain.
 */
export function weightsFor(B: SparseMatrix): Float64Array | undefined {
  let weights: Float64Array = new Float64Array(B.rows).fill(1);
  const faint = level(B, weights);
  const fitted = faint > 0 ? fittedRows(B) : undefined;
  if (fitted && 2 * level(B, fitted) <= faint) weights = fitted;
  if (!(spreadOf(weights) > MOST_SPREAD)) return undefined;
  anchor(B, weights);
  return largestMagnitude(weights) > MOST_SPREAD && largestMagnitude(weights) < Number.POSITIVE_INFINITY
    ? weights
    : undefined;
}
