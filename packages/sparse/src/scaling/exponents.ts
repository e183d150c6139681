// Scalings are found among the logarithms, and rounded to powers of two at the end, so that scaling rounds nothing.
import type { Columns } from '../matrix/columns';

export type Scalable = Columns & { readonly symmetric: boolean };

/** Logarithms are whole numbers, of which this many make a factor of two. */
export const BIT = 2 ** 20;
/** The logarithm of a zero. */
export const NO_ENTRY = -1023 * BIT;

/**
 * A matrix with an exponent for each line: its rows, then its columns. A symmetric matrix has only rows. Entry p, at
 * (i, j), is scaled to the logarithm `logOf(words, p) + of[i] + of[firstColumn + j]`.
 */
export class Exponents {
  readonly of: Float64Array;
  readonly firstColumn: number;
  readonly words: Int32Array;

  constructor(readonly matrix: Scalable) {
    const { rows, cols, values, symmetric } = matrix;
    this.firstColumn = symmetric ? 0 : rows;
    this.of = new Float64Array(this.firstColumn + cols);
    this.words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  }
}

/** The upper half of a double, without its sign, is its logarithm to within 6% of the number. */
export function logOf(words: Int32Array, p: number): number {
  return (words[2 * p + 1] & 0x7fffffff) + NO_ENTRY;
}
