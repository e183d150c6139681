// Scalings are found among the binary exponents, and are powers of two, so that scaling rounds nothing.

import { exponentOf } from '../matrix/powers-of-two';
import type { Scalable } from '../matrix/storage/columns';

/** The exponent of a zero: so low that no scaling makes it the largest of its line. */
export const NO_ENTRY = -(2 ** 15);

/**
 * A matrix with an exponent for each line: its rows, then its columns. A symmetric matrix has only rows. Entry p, at
 * (i, j), is scaled to the exponent `entries[p] + lines[i] + lines[firstColumn + j]`.
 */
export class Exponents {
  readonly entries: Int16Array;
  readonly lines: Int32Array;
  readonly firstColumn: number;

  constructor(readonly matrix: Scalable) {
    const { rows, cols, colPtr, values, symmetric } = matrix;
    const entries = new Int16Array(colPtr[cols]);
    for (let p = 0, end = entries.length; p < end; p++) entries[p] = values[p] === 0 ? NO_ENTRY : exponentOf(values[p]);
    this.entries = entries;
    this.firstColumn = symmetric ? 0 : rows;
    this.lines = new Int32Array(this.firstColumn + cols);
  }
}
