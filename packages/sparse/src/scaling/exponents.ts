// Scalings are found among the binary exponents, and are powers of two, so that scaling rounds nothing.
import type { Columns } from '../matrix/columns';

export type Scalable = Columns & { readonly symmetric: boolean };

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
    this.firstColumn = symmetric ? 0 : rows;
    this.lines = new Int32Array(this.firstColumn + cols);
    this.entries = new Int16Array(colPtr[cols]);
    readExponents(new Int32Array(values.buffer, values.byteOffset, 2 * colPtr[cols]), this.entries);
  }
}

function readExponents(words: Int32Array, entries: Int16Array): void {
  for (let p = 0; p < entries.length; p++) {
    const high = words[2 * p + 1] & 0x7fffffff;
    entries[p] = (high | words[2 * p]) === 0 ? NO_ENTRY : (high >> 20) - 1023;
  }
}
