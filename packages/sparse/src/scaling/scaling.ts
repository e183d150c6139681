import { type real, realScratch } from '@taskfront/loops';
import { exponentOf, factorOf } from '../matrix/powers-of-two';
import type { Scalable } from '../matrix/storage/columns';

/** The scaled matrix has the entries rows[i] · A(i, j) · cols[j]. For a symmetric matrix the two are equal. */
export interface Scaling {
  rows: Float64Array;
  cols: Float64Array;
  /** The sum of each line's scaled magnitudes, for the values that the scaling was made for. */
  sums: Float64Array;
}

/** A line is dense if its scaled magnitudes sum to more than this, and than that multiple of the mean. */
const DENSE_SUM = 32;
const DENSE_OVER_MEAN = 10;
/** A scaling serves other values while no line's sum has changed by more than this factor. */
const MOST_DRIFT = 16;

const HALF_AN_EXPONENT = Math.SQRT2;

/** The sum of the scaled magnitudes in each row, and then, unless A is symmetric, in each column. */
export function lineSums(A: Scalable, rows: Float64Array, cols: Float64Array, sums: Float64Array): Float64Array {
  const { colPtr, rowIdx, values } = A;
  const firstColumn = A.symmetric ? 0 : A.rows;
  sums.fill(0);
  for (let j = 0; j < cols.length; j++) {
    const own = cols[j];
    let sum = sums[firstColumn + j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const size = Math.abs(values[p]) * rows[rowIdx[p]] * own;
      sums[rowIdx[p]] += size;
      sum += size;
    }
    sums[firstColumn + j] = sum;
  }
  return sums;
}

/**
 * The scaling for the lines' exponents, but each dense line gets the sum 1. Elimination gathers a whole
 * subtree's entries of such a line in one, which would otherwise outgrow every pivot, and delay them all to the root.
 */
export function toScaling(matrix: Scalable, lines: Int32Array): Scaling {
  const { symmetric } = matrix;
  const rows = new Float64Array(matrix.rows);
  const cols = symmetric ? rows : new Float64Array(matrix.cols);
  const sums = new Float64Array(rows.length + (symmetric ? 0 : cols.length));
  for (let i = 0; i < rows.length; i++) rows[i] = factorOf(lines[i]);
  for (let j = 0; !symmetric && j < cols.length; j++) cols[j] = factorOf(lines[rows.length + j]);
  lineSums(matrix, rows, cols, sums);
  let total: real = 0;
  for (let k = 0; k < sums.length; k++) total += sums[k];
  const dense = Math.max((DENSE_OVER_MEAN * total) / sums.length, DENSE_SUM);
  let changed = false;
  for (let k = 0; k < sums.length; k++) {
    if (!(sums[k] > dense)) continue;
    const factor = factorOf(-exponentOf(sums[k] * HALF_AN_EXPONENT));
    if (k < rows.length) rows[k] = rows[k] * factor;
    else cols[k - rows.length] = cols[k - rows.length] * factor;
    changed = true;
  }
  if (changed) lineSums(matrix, rows, cols, sums);
  return { rows, cols, sums };
}

/** Whether a scaling made for other values serves these, and they are finite. */
export function canReuseScaling(scaling: Scaling, A: Scalable): boolean {
  const { sums } = scaling;
  const work = lineSums(A, scaling.rows, scaling.cols, realScratch(sums.length));
  for (let k = 0; k < sums.length; k++) {
    if (!(work[k] <= MOST_DRIFT * sums[k] && sums[k] <= MOST_DRIFT * work[k])) return false;
  }
  return true;
}
