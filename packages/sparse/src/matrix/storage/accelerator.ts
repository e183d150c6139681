// This package needs no native code. A host that has some lends it here.

export type Arrays = [colPtr: Int32Array, rowIdx: Int32Array, values: Float64Array];
type Operands = [...A: Arrays, ...B: Arrays, ...C: Arrays];

export interface ColumnKernels {
  /** C = αA + βB, by merging each pair of columns. C has room for the entries of both. */
  add(...given: [...Operands, factors: Float64Array]): unknown;
  /**
   * The columns of C = A B from `from` on, or with `lower` their lower triangle. Returns the first one that did not fit.
   * `met` starts as zeros, and holds for each row one more than the place of its last entry in C. The native one
   * also sorts each column of up to MOST_IN_ORDER entries.
   */
  multiply(...given: [...Operands, met: Int32Array, from: number, lower: boolean]): number;
  /** out = base + sign · Aᵀ v. `number` holds the sign before, and the largest entry of out after. */
  addTransposed(
    ...given: [...Arrays, v: Float64Array, base: Float64Array, out: Float64Array, number: Float64Array]
  ): unknown;
  /**
   * The values of C, whose pattern holds the lower triangle of A diag(weights) Aᵀ. B is Aᵀ, and its entry q is entry
   * places[q] of A. `sums` is zero before and after.
   */
  refillGram(...given: [...Operands, places: Int32Array, weights: Float64Array, sums: Float64Array]): unknown;
}

export interface Accelerator extends ColumnKernels {
  /** Makes the first touch of a new array's pages cheaper. It can cost more than filling them. */
  prepare(memory: Float64Array): unknown;
  /** See formats/factor/checksum.ts. */
  checksum(words: Int32Array, seed: number): number;
  /** Of eight blocks of a saved factor. False may also mean that it cannot tell. */
  haveChecksums(blocks: Int32Array, seed: number): boolean;
  /** A plain copy, which the language makes slowly to or from shared memory. */
  stream(target: Int32Array, source: Int32Array, threads: 1, compares: false): unknown;
}

let find = (): Accelerator | undefined => undefined;

/** `finder` is asked only when there is work to repay loading it. */
export function accelerateWith(finder: typeof find): void {
  find = finder;
}

export const accelerator = (): Accelerator | undefined => find();
