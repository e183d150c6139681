import { dotColumn } from '../columns';
import { addLine } from '../line-kernels';
import { BasisFactor } from '../lu/basis-factor';
import { type BasisLuOptions, resolveBasisOptions } from '../lu/basis-options';
import { SparseVector } from '../lu/sparse-vector';
import { AT_LOWER, AT_UPPER, BASIC, FREE, type LpModel, type Point } from '../problem/model';
import { PivotRow } from './pivot-row';
import { Reinversion } from './reinversion';

/** The model is scaled, so smaller entries are rounding error. Growth is left to the rule in reinversion.ts. */
const LU_DEFAULTS: BasisLuOptions = { dropTolerance: 1e-14, maxGrowth: Infinity };
/** The pivot is known by row and by column; a larger relative difference calls for a fresh factorization. */
const PIVOT_AGREEMENT = 1e-7;
const STRICTEST_THRESHOLD = 0.9;

/**
 * The state that the dual and the primal method share, for A x + s = 0. Variable j < n is a column, and n + i is the
 * slack of row i, which is minus its activity. Bounds and costs are working copies, which the methods shift.
 */
export class Tableau {
  readonly rows: number;
  readonly cols: number;
  readonly total: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly cost: Float64Array;
  /** The values of nonbasic variables. */
  readonly value: Float64Array;
  readonly reducedCost: Float64Array;
  /** The way that a nonbasic variable can move: 1 at its lower bound, -1 at its upper, and 0 when fixed, free or basic. */
  readonly move: Int8Array;
  readonly isBasic: Uint8Array;
  /** The basic variables, with their values and bounds, by position. */
  readonly basis: Int32Array;
  readonly basicValue: Float64Array;
  readonly basicLower: Float64Array;
  readonly basicUpper: Float64Array;
  readonly lu: BasisFactor;
  /** A row of B⁻¹, the same row of the tableau, and the entering column of the tableau. */
  readonly rho: SparseVector;
  readonly pivotRow: PivotRow;
  readonly column: SparseVector;
  /** Whether the basis must be factorized before the next solve. */
  stale = true;
  primalTolerance = 0;
  dualTolerance = 0;
  /** What flips and exchanges have added to the objective. */
  objectiveChange = 0;
  private readonly reinversion: Reinversion;
  private readonly dense: SparseVector;
  private seed = 1;
  /** Holds every nonbasic variable without bounds. Once basic, such a variable stays so. */
  private readonly free: number[] = [];

  constructor(
    readonly model: LpModel,
    luOptions: BasisLuOptions | undefined,
  ) {
    const { rows, cols } = model.A;
    this.rows = rows;
    this.cols = cols;
    this.total = rows + cols;
    this.lower = new Float64Array(this.total);
    this.upper = new Float64Array(this.total);
    this.cost = new Float64Array(this.total);
    this.value = new Float64Array(this.total);
    this.reducedCost = new Float64Array(this.total);
    this.move = new Int8Array(this.total);
    this.isBasic = new Uint8Array(this.total);
    this.basis = new Int32Array(rows);
    this.basicValue = new Float64Array(rows);
    this.basicLower = new Float64Array(rows);
    this.basicUpper = new Float64Array(rows);
    this.lu = new BasisFactor(model.A, resolveBasisOptions({ ...LU_DEFAULTS, ...luOptions }));
    this.reinversion = new Reinversion(this.lu, luOptions?.maxGrowth === undefined);
    this.rho = new SparseVector(rows);
    this.column = new SparseVector(rows);
    this.dense = new SparseVector(rows);
    this.pivotRow = new PivotRow(model.A);
  }

  /** Starts from a basis in the terms of model.ts, or from the slacks. */
  setBasis(statuses: Uint8Array | undefined): void {
    let position = 0;
    for (let j = 0; j < this.total; j++) {
      const isSlack = j >= this.cols;
      const status = statuses ? statuses[j] : isSlack ? BASIC : AT_LOWER;
      this.isBasic[j] = status === BASIC ? 1 : 0;
      if (status === BASIC) this.basis[position++] = j;
      else this.move[j] = (status === AT_UPPER) === isSlack ? 1 : -1;
    }
    this.stale = true;
    this.restoreCosts();
    this.restoreBounds();
  }

  restoreCosts(): void {
    this.cost.set(this.model.cost);
    this.cost.fill(0, this.cols);
  }

  /** Sets the working bounds to those of the model, or of one with the same rows. */
  restoreBounds(model = this.model): void {
    const { lower, upper, cols } = this;
    lower.set(model.colLower);
    upper.set(model.colUpper);
    for (let i = 0; i < this.rows; i++) {
      lower[cols + i] = -model.rowUpper[i];
      upper[cols + i] = -model.rowLower[i];
    }
    this.boundsChanged();
  }

  /** Puts every nonbasic variable on a bound that it has, on its old side if it can. */
  boundsChanged(): void {
    this.free.length = 0;
    for (let j = 0; j < this.total; j++) {
      if (this.isBasic[j]) continue;
      this.rest(j, this.move[j] < 0);
      if (this.lower[j] === -Infinity && this.upper[j] === Infinity) this.free.push(j);
    }
    this.pivotRow.select(this.isBasic, this.lower, this.upper);
  }

  hasFreeNonbasic(): boolean {
    const { free } = this;
    while (free.length > 0 && this.isBasic[free[free.length - 1]]) free.pop();
    return free.length > 0;
  }

  /** Puts a nonbasic variable on a bound. */
  rest(j: number, preferUpper: boolean): void {
    const lower = this.lower[j];
    const upper = this.upper[j];
    const atUpper = upper < Infinity && (preferUpper || lower === -Infinity);
    const isFree = !atUpper && lower === -Infinity;
    this.value[j] = atUpper ? upper : isFree ? 0 : lower;
    this.move[j] = isFree || lower === upper ? 0 : atUpper ? -1 : 1;
  }

  /** Moves a nonbasic variable to its other bound, and returns by how much. */
  flip(j: number): number {
    const before = this.value[j];
    this.rest(j, this.move[j] > 0);
    const change = this.value[j] - before;
    this.objectiveChange += this.reducedCost[j] * change;
    return change;
  }

  /** By how much the reduced cost of a variable has the wrong sign; not positive if it has the right one. */
  dualInfeasibility(j: number): number {
    const move = this.move[j];
    if (move !== 0) return -move * this.reducedCost[j];
    return this.lower[j] === this.upper[j] ? 0 : Math.abs(this.reducedCost[j]);
  }

  primalInfeasibility(): number {
    const { basicValue, basicLower, basicUpper } = this;
    let worst = 0;
    for (let r = 0; r < basicValue.length; r++) {
      worst = Math.max(worst, basicLower[r] - basicValue[r], basicValue[r] - basicUpper[r]);
    }
    return worst;
  }

  /** Factorizes unless the factors are fresh. Slacks replace dependent columns. */
  refactorize(): void {
    if (!this.stale && this.lu.updates === 0) return;
    const dependent = this.lu.factorize(this.basis);
    this.stale = false;
    this.reinversion.restart();
    if (dependent.length === 0) return;
    for (const { column } of dependent) this.isBasic[column] = 0;
    for (const { position, slack } of dependent) {
      this.basis[position] = slack;
      this.isBasic[slack] = 1;
      this.move[slack] = 0;
    }
    this.boundsChanged();
    this.pivotMoreCarefully();
  }

  computeBasicValues(): void {
    const { dense, value, isBasic, basis } = this;
    dense.clear();
    for (let j = 0; j < this.total; j++) if (value[j] !== 0 && !isBasic[j]) this.lu.addColumn(j, -value[j], dense);
    this.lu.factors.ftran(dense, false);
    this.basicValue.set(dense.values);
    for (let r = 0; r < this.rows; r++) {
      this.basicLower[r] = this.lower[basis[r]];
      this.basicUpper[r] = this.upper[basis[r]];
    }
  }

  computeReducedCosts(): void {
    const { cost, reducedCost, isBasic, cols } = this;
    const { A } = this.model;
    const y = this.computeDuals();
    for (let j = 0; j < cols; j++) reducedCost[j] = isBasic[j] ? 0 : cost[j] - dotColumn(A, j, y);
    for (let j = cols; j < this.total; j++) reducedCost[j] = isBasic[j] ? 0 : cost[j] - y[j - cols];
  }

  computePivotRow(): void {
    this.pivotRow.compute(this.rho);
  }

  /** Whether the pivot by column confirms the pivot by row. */
  confirmPivot(byRow: number, byColumn: number): boolean {
    const difference = Math.abs(byRow - byColumn);
    if (difference <= PIVOT_AGREEMENT * Math.abs(byColumn)) return true;
    // Fresh factors cannot do better, so only a pivot that is mostly error is refused.
    if (this.lu.updates === 0 && difference <= 1e-2 * Math.abs(byColumn)) return true;
    if (this.lu.updates < 10) this.pivotMoreCarefully();
    return false;
  }

  /** Makes `entering`, whose column is in `column`, basic at position r after it moved by `step`. */
  exchange(r: number, entering: number, step: number, leavesAtUpper: boolean): void {
    const leaving = this.basis[r];
    this.objectiveChange += this.reducedCost[entering] * step;
    this.reducedCost[entering] = 0;
    this.basis[r] = entering;
    this.basicValue[r] = this.value[entering] + step;
    this.basicLower[r] = this.lower[entering];
    this.basicUpper[r] = this.upper[entering];
    this.isBasic[entering] = 1;
    this.move[entering] = 0;
    this.isBasic[leaving] = 0;
    this.rest(leaving, leavesAtUpper);
    this.pivotRow.exclude(entering);
    if (this.lower[leaving] < this.upper[leaving]) this.pivotRow.include(leaving);
    this.stale = !this.lu.update(r, this.column.values[r]) || this.reinversion.pays();
  }

  /** Subtracts `step` times the pivot row from the reduced costs, for an exchange at position r, which clears that of `entering`. */
  updateReducedCosts(r: number, entering: number, step: number): void {
    const { reducedCost } = this;
    const { index, entry, count } = this.pivotRow;
    const rate = reducedCost[entering];
    if (step !== 0) addLine(reducedCost, -step, index, entry, 0, count);
    reducedCost[entering] = rate;
    reducedCost[this.basis[r]] = -step;
  }

  /** The values of all variables. */
  values(): Float64Array {
    const values = this.value.slice();
    for (let r = 0; r < this.rows; r++) values[this.basis[r]] = this.basicValue[r];
    return values;
  }

  /** The current vertex. The factors must not be stale. */
  point(): Point {
    return { x: this.values().slice(0, this.cols), y: this.computeDuals().slice(), basis: this.statuses() };
  }

  /** The current basis, in the terms of model.ts. */
  statuses(): Uint8Array {
    const { cols, total, move, reducedCost } = this;
    const basis = new Uint8Array(total);
    for (let j = 0; j < total; j++) {
      const isFixed = this.lower[j] === this.upper[j];
      const isLow = isFixed ? reducedCost[j] >= 0 : move[j] > 0;
      if (this.isBasic[j]) basis[j] = BASIC;
      else if (move[j] === 0 && !isFixed) basis[j] = FREE;
      else basis[j] = isLow === j < cols ? AT_LOWER : AT_UPPER;
    }
    return basis;
  }

  /** In [0, 1), and the same in every run. */
  random(): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) | 0;
    return (this.seed >>> 8) / 2 ** 24;
  }

  private computeDuals(): Float64Array {
    const { dense, cost, basis } = this;
    dense.clear();
    for (let r = 0; r < this.rows; r++) if (cost[basis[r]] !== 0) dense.accumulate(r, cost[basis[r]]);
    this.lu.factors.btran(dense);
    return dense.values;
  }

  private pivotMoreCarefully(): void {
    const { settings } = this.lu;
    settings.pivotThreshold = Math.max(
      settings.pivotThreshold,
      Math.min(STRICTEST_THRESHOLD, 2 * settings.pivotThreshold),
    );
  }
}
