import type { SparseVector } from '../lu/sparse-vector';
import type { Tableau } from './tableau';

/** Rounding can drive an updated weight to zero or below. */
const LEAST_WEIGHT = 1e-4;
/** A long list of candidates is cut to about this many: fewer are scanned faster, and run out sooner. */
const SHORTLIST = 100;

/** Dual steepest edge: the leaving row has the largest squared infeasibility over the squared norm of its row of B⁻¹. */
export class DualPricing {
  /** Exact for the slack basis. From another start they are guesses, corrected as their rows come up. */
  readonly weight: Float64Array;
  /** Squared infeasibilities, and a list that holds every infeasible position whose merit is at least `cutoff`. */
  private readonly infeasibility: Float64Array;
  private readonly list: Int32Array;
  private readonly isListed: Uint8Array;
  private count = 0;
  private cutoff = 0;

  constructor(private readonly tableau: Tableau) {
    this.weight = new Float64Array(tableau.rows).fill(1);
    this.infeasibility = new Float64Array(tableau.rows);
    this.list = new Int32Array(tableau.rows);
    this.isListed = new Uint8Array(tableau.rows);
  }

  /** The position to leave, or -1 if all are feasible. */
  choose(): number {
    let best = this.scanList();
    if (best < 0 && this.cutoff > 0) {
      this.cutoff = 0;
      for (let r = 0; r < this.weight.length; r++) if (this.infeasibility[r] > 0) this.enlist(r);
      best = this.scanList();
    }
    // A cut pays only while an iteration changes few of the candidates.
    if (this.count > 4 * (SHORTLIST + this.tableau.column.count)) this.raiseCutoff();
    return best;
  }

  /** Call when the value or the bounds at position r have changed. */
  review(r: number): void {
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.tableau;
    this.note(r, violation(basicValue[r], basicLower[r], basicUpper[r]), primalTolerance);
  }

  /** Leaves position r out until its value changes. */
  setAside(r: number): void {
    this.infeasibility[r] = 0;
  }

  /** Subtracts `change` from the basic values. */
  moveBasics({ values, index, count }: SparseVector): void {
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.tableau;
    for (let t = 0; t < count; t++) {
      const r = index[t];
      const value = basicValue[r] - values[r];
      basicValue[r] = value;
      this.note(r, violation(value, basicLower[r], basicUpper[r]), primalTolerance);
    }
  }

  /**
   * Moves the basic values by `step` along the entering column, and updates the weights by Forrest and Goldfarb's
   * recurrence for a pivot at position `leaving`, where tau = B⁻¹ρ.
   */
  pivot(leaving: number, step: number, tau: Float64Array): void {
    const { basicValue, basicLower, basicUpper, primalTolerance } = this.tableau;
    const { values, index, count } = this.tableau.column;
    const { weight } = this;
    const pivot = values[leaving];
    const newWeight = weight[leaving] / (pivot * pivot);
    const cross = -2 / pivot;
    for (let t = 0; t < count; t++) {
      const r = index[t];
      const entry = values[r];
      weight[r] = Math.max(weight[r] + entry * (newWeight * entry + cross * tau[r]), LEAST_WEIGHT);
      const value = basicValue[r] - step * entry;
      basicValue[r] = value;
      this.note(r, violation(value, basicLower[r], basicUpper[r]), primalTolerance);
    }
    weight[leaving] = Math.max(LEAST_WEIGHT, newWeight);
  }

  /** Returns the best position of the list, and strikes out those that no longer belong. */
  private scanList(): number {
    const { list, infeasibility, weight, isListed, cutoff } = this;
    let { count } = this;
    let best = -1;
    let bestMerit = 0;
    for (let t = count - 1; t >= 0; t--) {
      const r = list[t];
      const squared = infeasibility[r];
      if (squared === 0 || squared < cutoff * weight[r]) {
        isListed[r] = 0;
        list[t] = list[--count];
      } else if (squared > bestMerit * weight[r]) {
        bestMerit = squared / weight[r];
        best = r;
      }
    }
    this.count = count;
    return best;
  }

  /** The best of every SHORTLIST-th candidate has about SHORTLIST above it. */
  private raiseCutoff(): void {
    const { list, infeasibility, weight } = this;
    for (let t = 0; t < this.count; t += SHORTLIST) {
      this.cutoff = Math.max(this.cutoff, (0.999 * infeasibility[list[t]]) / weight[list[t]]);
    }
  }

  private note(r: number, excess: number, tolerance: number): void {
    if (!(excess > tolerance)) {
      this.infeasibility[r] = 0;
      return;
    }
    this.infeasibility[r] = excess * excess;
    this.enlist(r);
  }

  private enlist(r: number): void {
    if (this.isListed[r]) return;
    this.isListed[r] = 1;
    this.list[this.count++] = r;
  }
}

/** Not positive when the value is within its bounds. */
function violation(value: number, lower: number, upper: number): number {
  return value < lower ? lower - value : value - upper;
}
