import { leastPivot, type Pivoting, STALL_LIMIT, type StepResult } from './pivoting';
import type { Tableau } from './tableau';

/** When stalling, bounds move by this many primal tolerances. */
const PERTURBATION = 5;
/** Devex weights only grow; past this they say little, and start again from 1. */
const WEIGHT_RESET = 1e6;

/**
 * The primal simplex method with Devex pricing and Harris's ratio test. It cleans up after the dual method's changes to
 * the costs, and finds unbounded rays. It keeps the basic values feasible by shifting bounds.
 */
export class PrimalSimplex implements Pivoting {
  private readonly weight: Float64Array;
  private entering = -1;
  /** 1 if the entering variable rises, -1 if it falls. */
  private direction = 0;
  private stalled = 0;

  constructor(private readonly tableau: Tableau) {
    this.weight = new Float64Array(tableau.total).fill(1);
  }

  rebuild(): void {
    const { tableau } = this;
    const { basicValue, basicLower, basicUpper, primalTolerance } = tableau;
    tableau.refactorize();
    tableau.computeReducedCosts();
    tableau.computeBasicValues();
    for (let r = 0; r < tableau.rows; r++) {
      if (basicValue[r] < basicLower[r] - primalTolerance) this.shiftBound(r, false, primalTolerance);
      if (basicValue[r] > basicUpper[r] + primalTolerance) this.shiftBound(r, true, primalTolerance);
    }
  }

  step(): StepResult {
    const { tableau } = this;
    const entering = this.chooseColumn();
    if (entering < 0) return 'optimal';
    this.entering = entering;
    this.direction = tableau.reducedCost[entering] < 0 ? 1 : -1;
    tableau.lu.ftranColumn(entering, tableau.column);
    const reach = this.longestStep();
    const range = tableau.upper[entering] - tableau.lower[entering];
    if (range <= reach) {
      if (range === Infinity) return 'blocked';
      this.moveBasics(this.direction * range);
      tableau.flip(entering);
      return 'iterated';
    }

    const r = this.largestPivotWithin(reach);
    const pivot = tableau.column.values[r];
    tableau.lu.btranUnit(r, tableau.rho);
    tableau.computePivotRow();
    if (!tableau.confirmPivot(tableau.pivotRow.entryOf(entering), pivot)) return 'blocked';
    const toUpper = this.direction * pivot < 0;
    if (this.room(r) < 0) this.shiftBound(r, toUpper, 0);
    const length = this.room(r) / Math.abs(pivot);
    this.moveBasics(this.direction * length);
    this.updateWeights(r, pivot);
    tableau.updateReducedCosts(r, entering, tableau.reducedCost[entering] / pivot);
    tableau.exchange(r, entering, this.direction * length, toUpper);
    this.watchForStalling(length);
    return 'iterated';
  }

  isOptimal(): boolean {
    return this.chooseColumn() < 0;
  }

  ray(): Float64Array {
    const { total, cols, basis, column } = this.tableau;
    const ray = new Float64Array(total);
    ray[this.entering] = this.direction;
    for (let r = 0; r < basis.length; r++) ray[basis[r]] = -this.direction * column.values[r];
    return ray.slice(0, cols);
  }

  loosenTolerance(): void {
    this.tableau.dualTolerance *= 2;
  }

  setAside(): void {
    this.tableau.reducedCost[this.entering] = 0;
  }

  private chooseColumn(): number {
    const { tableau, weight } = this;
    const { total, dualTolerance } = tableau;
    let best = -1;
    let bestMerit = 0;
    for (let j = 0; j < total; j++) {
      const infeasibility = tableau.dualInfeasibility(j);
      if (infeasibility <= dualTolerance || infeasibility * infeasibility <= bestMerit * weight[j]) continue;
      bestMerit = (infeasibility * infeasibility) / weight[j];
      best = j;
    }
    return best;
  }

  /** The distance from basic variable r to the bound that it moves towards. */
  private room(r: number): number {
    const { column, basicValue, basicLower, basicUpper } = this.tableau;
    return this.direction * column.values[r] > 0 ? basicValue[r] - basicLower[r] : basicUpper[r] - basicValue[r];
  }

  /** Harris's first pass: the longest step that breaks no bound by more than the tolerance. */
  private longestStep(): number {
    const { column, primalTolerance, lu } = this.tableau;
    const least = leastPivot(lu.updates);
    let reach = Infinity;
    for (let t = 0; t < column.count; t++) {
      const r = column.index[t];
      const speed = Math.abs(column.values[r]);
      if (speed > least) reach = Math.min(reach, Math.max(0, this.room(r) + primalTolerance) / speed);
    }
    return reach;
  }

  private largestPivotWithin(reach: number): number {
    const { column } = this.tableau;
    let best = column.index[0];
    let largest = 0;
    for (let t = 0; t < column.count; t++) {
      const r = column.index[t];
      const speed = Math.abs(column.values[r]);
      if (speed <= largest || this.room(r) / speed > reach) continue;
      largest = speed;
      best = r;
    }
    return best;
  }

  private moveBasics(step: number): void {
    const { column, basicValue } = this.tableau;
    for (let t = 0; t < column.count; t++) basicValue[column.index[t]] -= step * column.values[column.index[t]];
  }

  private updateWeights(r: number, pivot: number): void {
    const { weight } = this;
    const { index, entry, count } = this.tableau.pivotRow;
    const reference = weight[this.entering] / (pivot * pivot);
    for (let t = 0; t < count; t++) weight[index[t]] = Math.max(weight[index[t]], reference * entry[t] * entry[t]);
    weight[this.tableau.basis[r]] = Math.max(1, reference);
    if (reference > WEIGHT_RESET) weight.fill(1);
  }

  /** Puts a bound of basic variable r beyond its value, by between one and two margins. */
  private shiftBound(r: number, isUpper: boolean, margin: number): void {
    const { tableau } = this;
    const shift = margin * (1 + tableau.random());
    if (isUpper) tableau.basicUpper[r] = tableau.basicValue[r] + shift;
    else tableau.basicLower[r] = tableau.basicValue[r] - shift;
    tableau.lower[tableau.basis[r]] = tableau.basicLower[r];
    tableau.upper[tableau.basis[r]] = tableau.basicUpper[r];
  }

  /** Against cycling: after many steps of no length, the basic variables that sit on a bound get room. */
  private watchForStalling(length: number): void {
    const { rows, basicValue, basicLower, basicUpper, primalTolerance } = this.tableau;
    this.stalled = length > primalTolerance ? 0 : this.stalled + 1;
    if (this.stalled < STALL_LIMIT) return;
    this.stalled = 0;
    const margin = PERTURBATION * primalTolerance;
    for (let r = 0; r < rows; r++) {
      if (basicValue[r] - basicLower[r] < margin) this.shiftBound(r, false, margin);
      if (basicUpper[r] - basicValue[r] < margin) this.shiftBound(r, true, margin);
    }
  }
}
