import type { LpModel } from '../problem/model';

/** A bound counts as implied when it is missed by no more than this share of the terms that imply it. */
const ROUNDING = 1e-14;
/** A smaller entry would turn a tolerated violation of its row into a large one of the bound. */
const LEAST_ENTRY_SHARE = 1e-3;

/** Finds columns whose bounds follow from the rows and the other columns' bounds. */
export class ImpliedBounds {
  /** The size of each row's largest entry. */
  readonly largest: Float64Array;
  /** The finite part of each row's least and greatest activity, and how many terms are infinite. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  private readonly leastOpen: Int32Array;
  private readonly mostOpen: Int32Array;
  private readonly terms: Float64Array;

  constructor(private readonly model: LpModel) {
    const { rows, cols, rowIdx, values } = model.A;
    this.largest = new Float64Array(rows);
    this.least = new Float64Array(rows);
    this.most = new Float64Array(rows);
    this.leastOpen = new Int32Array(rows);
    this.mostOpen = new Int32Array(rows);
    this.terms = new Float64Array(rows);
    for (let p = 0; p < values.length; p++) {
      if (Math.abs(values[p]) > this.largest[rowIdx[p]]) this.largest[rowIdx[p]] = Math.abs(values[p]);
    }
    for (let j = 0; j < cols; j++) this.tally(j, model.colLower[j], model.colUpper[j], 1);
  }

  isFree(j: number): boolean {
    const { A, rowLower, rowUpper } = this.model;
    const lower = this.model.colLower[j];
    const upper = this.model.colUpper[j];
    let hasLower = lower === -Infinity;
    let hasUpper = upper === Infinity;
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1] && !(hasLower && hasUpper); p++) {
      const i = A.rowIdx[p];
      const entry = A.values[p];
      if (Math.abs(entry) < LEAST_ENTRY_SHARE * this.largest[i]) continue;
      const low = entry * (entry > 0 ? lower : upper);
      const high = entry * (entry > 0 ? upper : lower);
      const error = Math.min(1e-10, ROUNDING * this.terms[i]);
      const keepsAbove = rowLower[i] - without(this.most[i], this.mostOpen[i], high, Infinity) >= low - error;
      const keepsBelow = rowUpper[i] - without(this.least[i], this.leastOpen[i], low, -Infinity) <= high + error;
      hasLower ||= entry > 0 ? keepsAbove : keepsBelow;
      hasUpper ||= entry > 0 ? keepsBelow : keepsAbove;
    }
    return hasLower && hasUpper;
  }

  /** The tightest bound on this side of column j that one of its rows implies: 1 for the upper, -1 for the lower. */
  bound(j: number, side: number): number {
    const { A, rowLower, rowUpper, colLower, colUpper } = this.model;
    const other = side > 0 ? colLower[j] : colUpper[j];
    let tightest = Infinity;
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      const i = A.rowIdx[p];
      const entry = A.values[p];
      const room =
        entry * side > 0
          ? rowUpper[i] - without(this.least[i], this.leastOpen[i], entry * other, -Infinity)
          : without(this.most[i], this.mostOpen[i], entry * other, Infinity) - rowLower[i];
      tightest = Math.min(tightest, room / Math.abs(entry));
    }
    return side * tightest;
  }

  /** Forgets a column's bounds, so that two columns never vouch for each other. */
  release(j: number): void {
    this.tally(j, this.model.colLower[j], this.model.colUpper[j], -1);
    this.tally(j, -Infinity, Infinity, 1);
  }

  private tally(j: number, lower: number, upper: number, sign: number): void {
    const { colPtr, rowIdx, values } = this.model.A;
    const { least, most, leastOpen, mostOpen, terms } = this;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      const low = values[p] * (values[p] > 0 ? lower : upper);
      const high = values[p] * (values[p] > 0 ? upper : lower);
      if (low === -Infinity) leastOpen[i] += sign;
      else {
        least[i] += sign * low;
        terms[i] += Math.abs(low);
      }
      if (high === Infinity) mostOpen[i] += sign;
      else {
        most[i] += sign * high;
        terms[i] += Math.abs(high);
      }
    }
  }
}

/** An activity less one of its terms. */
function without(finite: number, open: number, term: number, infinity: number): number {
  if (term === infinity) return open > 1 ? infinity : finite;
  return open > 0 ? infinity : finite - term;
}
