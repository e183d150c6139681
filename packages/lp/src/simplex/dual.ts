import { SparseVector } from '../lu/sparse-vector';
import { DualPricing } from './dual-pricing';
import { DualRatioTest } from './dual-ratio-test';
import { leastPivot, type Pivoting, STALL_LIMIT, type StepResult } from './pivoting';
import type { Tableau } from './tableau';

/** Costs move by this many dual tolerances: more breaks ties better, and leaves more to clean up. */
const PERTURBATION = 5;
/** A row whose weight was under this share of the truth was chosen unfairly, and the choice is made again. */
const WEIGHT_TRUST = 0.25;

/** The bounded dual revised simplex method. It keeps the reduced costs feasible, by flips or by shifting costs. */
export class DualSimplex implements Pivoting {
  private readonly pricing: DualPricing;
  private readonly ratioTest: DualRatioTest;
  private readonly tau: SparseVector;
  private readonly flipped: SparseVector;
  private leaving = -1;
  private excess = 0;
  private stalled = 0;

  constructor(private readonly tableau: Tableau) {
    this.pricing = new DualPricing(tableau);
    this.ratioTest = new DualRatioTest(tableau);
    this.tau = new SparseVector(tableau.rows);
    this.flipped = new SparseVector(tableau.rows);
  }

  /** Moves each cost a little, at random, in the direction that makes its variable rest more firmly on a bound. */
  perturbCosts(): void {
    const { tableau } = this;
    const { cost, lower, upper, move } = tableau;
    for (let j = 0; j < tableau.total; j++) {
      const hasLower = lower[j] > -Infinity;
      const hasUpper = upper[j] < Infinity;
      if (lower[j] === upper[j] || !(hasLower || hasUpper) || (j >= tableau.cols && move[j] === 0)) continue;
      const isUp = hasLower && hasUpper ? (tableau.reducedCost[j] || move[j] || cost[j]) >= 0 : hasLower;
      const size = PERTURBATION * tableau.dualTolerance * (1 + Math.abs(cost[j])) * (1 + tableau.random());
      cost[j] += isUp ? size : -size;
    }
  }

  rebuild(): void {
    const { tableau } = this;
    const { reducedCost, move, dualTolerance } = tableau;
    tableau.refactorize();
    tableau.computeReducedCosts();
    for (let j = 0; j < tableau.total; j++) {
      if (tableau.dualInfeasibility(j) <= dualTolerance) continue;
      if (tableau.upper[j] - tableau.lower[j] < Infinity) tableau.rest(j, move[j] > 0);
      else this.shiftCost(j, move[j] * dualTolerance * (1 + tableau.random()) - reducedCost[j]);
    }
    tableau.computeBasicValues();
    for (let r = 0; r < tableau.rows; r++) this.pricing.review(r);
  }

  step(): StepResult {
    const { tableau, ratioTest } = this;
    const r = this.chooseRow();
    if (r < 0) return 'optimal';
    const value = tableau.basicValue[r];
    const toUpper = value > tableau.basicUpper[r];
    const bound = toUpper ? tableau.basicUpper[r] : tableau.basicLower[r];
    this.leaving = r;
    this.excess = value - bound;

    tableau.computePivotRow();
    ratioTest.run(this.excess, leastPivot(tableau.lu.updates));
    const { entering } = ratioTest;
    if (entering < 0) return 'blocked';

    tableau.lu.ftranColumn(entering, tableau.column);
    const pivot = tableau.column.values[r];
    if (!tableau.confirmPivot(ratioTest.pivot, pivot)) return 'blocked';
    tableau.lu.factors.ftran(this.tau, false, tableau.rho);

    if (ratioTest.flips > 0) this.flipBounds();
    if (ratioTest.length === 0) this.shiftCost(entering, -tableau.reducedCost[entering]);
    tableau.updateReducedCosts(r, entering, toUpper ? ratioTest.length : -ratioTest.length);
    const step = (tableau.basicValue[r] - bound) / pivot;
    this.pricing.pivot(r, step, this.tau.values);
    tableau.exchange(r, entering, step, toUpper);
    this.pricing.review(r);
    this.watchForStalling();
    return 'iterated';
  }

  isOptimal(): boolean {
    return this.pricing.choose() < 0;
  }

  ray(): Float64Array {
    return this.tableau.rho.values.map((entry) => Math.sign(this.excess) * entry);
  }

  loosenTolerance(): void {
    this.tableau.primalTolerance *= 2;
  }

  setAside(): void {
    this.pricing.setAside(this.leaving);
  }

  /** Leaves the chosen row of B⁻¹ in `rho`. */
  private chooseRow(): number {
    const { tableau, pricing } = this;
    for (;;) {
      const r = pricing.choose();
      if (r < 0) return r;
      tableau.lu.btranUnit(r, tableau.rho);
      const assumed = pricing.weight[r];
      pricing.weight[r] = tableau.rho.squaredNorm();
      if (!(assumed < WEIGHT_TRUST * pricing.weight[r])) return r;
    }
  }

  private flipBounds(): void {
    const { tableau, flipped } = this;
    const { place, flips } = this.ratioTest;
    flipped.clear();
    for (let c = 0; c < flips; c++) {
      const j = tableau.pivotRow.index[place[c]];
      tableau.lu.addColumn(j, tableau.flip(j), flipped);
    }
    tableau.lu.factors.ftran(flipped, false);
    this.pricing.moveBasics(flipped);
  }

  private shiftCost(j: number, shift: number): void {
    this.tableau.cost[j] += shift;
    this.tableau.reducedCost[j] += shift;
  }

  /** Against cycling: after many steps of no length, the ties among the reduced costs are broken at random. */
  private watchForStalling(): void {
    const { tableau } = this;
    this.stalled = this.ratioTest.length > 1e-3 * tableau.dualTolerance ? 0 : this.stalled + 1;
    if (this.stalled < STALL_LIMIT) return;
    this.stalled = 0;
    const size = PERTURBATION * tableau.dualTolerance;
    for (let j = 0; j < tableau.total; j++) {
      if (Math.abs(tableau.reducedCost[j]) < size) this.shiftCost(j, tableau.move[j] * size * (1 + tableau.random()));
    }
  }
}
