// How good a solution is. Refinement watches each row's residual beside that row's own terms, |b − Ax| / (|A||x| + |b|),
// which depends on no units, and in which a huge entry of one row hides nothing of another (Oettli and Prager).
//
// Where x is exactly zero, a row's terms are themselves round-off, and that ratio stalls near 1. So it is also watched
// with the terms counted as at least a small share of the row's norm times that of x (Arioli, Demmel and Duff), taken in
// the caller's units or equilibrated, whichever is less.

import { type real, realScratch, realsFrom } from '@taskfront/loops';
import { lineSums } from '@taskfront/sparse';
import { type Equations, Residual } from './residual';

/** Refinement stops at these errors. */
const GOAL = 1e-15;
export const GOAL_BY_ROWS = 1e-13;
/** A solution whose terms are this many times b calls for the test of singularity, if the pivots did not. */
export const SUSPECT = 1e10;
/** That small share. */
const NOISE = 1e-12;
/** Below this, round-off is no longer relative. */
const UNDERFLOW = 2 ** -1022;

/** In a row of more entries, the rounding of a plain sum could hide an error that misses the goal by rows. */
const LONG_ROW = 512;

/** What is kept of A from one solve to the next. Each is 0 until it is known. */
export interface Known {
  /** The largest row sum of |A|. */
  norm: real;
  longestRow: number;
}

export interface Refined {
  /** The worst of the right-hand sides, as `backwardError` defines it. */
  backwardError: real;
  /**
   * The worst row's residual beside its terms alone; beside those and the small share; and beside those and its whole
   * norm, which every stable solve can reach. Where the first meets the goal, it stands for all three.
   */
  strict: real;
  byRows: real;
  byRowNorms: real;
  /** The largest equilibrated term, over the largest equilibrated entry of b. A singular matrix makes it huge. */
  amplification: real;
  steps: number;
}

export interface Solution {
  b: Float64Array;
  x: Float64Array;
  r: Float64Array;
}

export class Measures {
  readonly residual: Residual;
  /** |A| times ones, and the same of the equilibrated equations, once they are needed. */
  readonly sums: Float64Array;
  private readonly scaledSums: Float64Array;
  private isSummed = false;
  readonly known: Known;

  constructor(equations: Equations, norm: real, longestRow: number) {
    this.known = { norm, longestRow };
    const { cols, symmetric } = equations.A;
    this.residual = new Residual(equations);
    this.sums = realScratch(cols);
    this.scaledSums = realScratch(symmetric ? cols : 2 * cols);
  }

  /** After the values of A have changed. */
  forgetSums(): void {
    this.known.norm = 0;
    this.isSummed = false;
  }

  measure({ b, x, r }: Solution, steps: number): Refined {
    const { residual, known } = this;
    const { terms, equations } = residual;
    if (known.norm === 0) known.norm = residual.sumRows(terms);
    if (known.longestRow === 0) known.longestRow = residual.countRows(terms);
    const { norm } = known;
    residual.compute(x, b, r, steps === 0 && known.longestRow <= LONG_ROW);
    let sizeX: real = 0;
    let sizeR: real = 0;
    let sizeB: real = 0;
    let scaledB: real = 0;
    let scaledTerm: real = 0;
    let strict: real = 0;
    let poison: real = 0;
    for (let i = 0, n = x.length; i < n; i++) {
      const ri = Math.abs(r[i]);
      const bi = Math.abs(b[i]);
      const scale = equations[i];
      const own = terms[i] + bi + UNDERFLOW;
      poison += 0 * (ri + x[i]);
      if (Math.abs(x[i]) > sizeX) sizeX = Math.abs(x[i]);
      if (ri > sizeR) sizeR = ri;
      if (bi > sizeB) sizeB = bi;
      if (bi * scale > scaledB) scaledB = bi * scale;
      if (terms[i] * scale > scaledTerm) scaledTerm = terms[i] * scale;
      if (ri > strict * own) strict = ri / own;
    }
    const found: Refined = {
      backwardError: sizeR > 0 ? poison + sizeR / (norm * sizeX + sizeB) : poison,
      strict,
      byRows: strict,
      byRowNorms: strict,
      amplification: scaledB > 0 ? scaledTerm / scaledB : 0,
      steps,
    };
    // A first solution that misses this goal is corrected anyway.
    if (strict > GOAL_BY_ROWS && steps > 0) this.weighByNorms(b, x, r, sizeX, found);
    return found;
  }

  private weighByNorms(b: Float64Array, x: Float64Array, r: Float64Array, sizeX: real, found: Refined): void {
    const { sums, residual } = this;
    const { A, transposed, terms, equations, unknowns } = residual;
    if (!this.isSummed) {
      residual.sumRows(sums);
      lineSums(A, transposed ? unknowns : equations, transposed ? equations : unknowns, this.scaledSums);
    }
    this.isSummed = true;
    const scaled = realsFrom(this.scaledSums, transposed ? A.cols : 0);
    let scaledX: real = 0;
    for (let j = 0; j < x.length; j++)
      if (Math.abs(x[j]) > scaledX * unknowns[j]) scaledX = Math.abs(x[j]) / unknowns[j];
    let byRows: real = 0;
    let byRowNorms: real = 0;
    for (let i = 0; i < x.length; i++) {
      const ri = Math.abs(r[i]);
      const own = terms[i] + Math.abs(b[i]) + UNDERFLOW;
      if (ri <= byRowNorms * own) continue;
      const norm = Math.min(sums[i] * sizeX, (scaled[i] * scaledX) / equations[i]);
      if (ri > byRows * (own + NOISE * norm)) byRows = ri / (own + NOISE * norm);
      if (ri > byRowNorms * (own + norm)) byRowNorms = ri / (own + norm);
    }
    found.byRows = byRows;
    found.byRowNorms = byRowNorms;
  }
}

/** In multiples of the goal. */
export const errorOf = ({ backwardError, byRows }: Refined): real =>
  Math.max(backwardError / GOAL, byRows / GOAL_BY_ROWS);
