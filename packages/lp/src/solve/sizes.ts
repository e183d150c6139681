// The scale on which each number of a point is judged. The optimality conditions are equations in v = (x, y) with the
// matrix K = [Q Aᵀ; A 0]: first one for each column's reduced cost, then one for each row's activity.
import { type Columns, joinColumns, rowsOf, stackRows } from '../columns';
import { type LpModel, largestBound } from '../problem/model';

/** An equation binds if it holds to this share of its terms. */
const BINDING = 1e-3;

export interface Sizes {
  /** The largest term of each equation. */
  terms: Float64Array;
  /** The size of its cost, or of its nearer bound. */
  data: Float64Array;
  /** Whether it holds, or nearly. */
  binds: Uint8Array;
  /**
   * The size that the nearest binding data give each equation, and each variable. It tells round-off from a small value
   * where all terms vanish, in any units, and no wrong point can make it large. It is 0 where no data reach, and there v = 0 does as well as any v.
   */
  equations: Float64Array;
  variables: Float64Array;
}

/** A model as the checks read it. The bounds are those of the columns, and then of the rows. */
export interface Conditions {
  /** The magnitudes of K's entries. */
  K: Columns;
  cost: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  largestBound: number;
}

const known = new WeakMap<LpModel, Conditions>();

export function conditionsOf(model: LpModel): Conditions {
  const { A, Q, cost } = model;
  let conditions = known.get(model);
  if (conditions) return conditions;
  const none = { rows: A.cols, cols: A.cols, colPtr: new Int32Array(A.cols + 1), rowIdx: A.rowIdx, values: A.values };
  const K = joinColumns(stackRows(Q ?? none, A), rowsOf(A));
  dropSigns(K.values);
  const [lower, upper] = [joined(model.colLower, model.rowLower), joined(model.colUpper, model.rowUpper)];
  conditions = { K, cost, lower, upper, largestBound: largestBound(model) };
  known.set(model, conditions);
  return conditions;
}

export function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

function dropSigns(values: Float64Array): void {
  for (let p = 0; p < values.length; p++) values[p] = Math.abs(values[p]);
}

function nearerBound(value: number, lower: number, upper: number): number {
  return value - lower <= upper - value ? lower : upper;
}

/** `sums` holds the reduced costs and then the activities. */
export function sizesAt(conditions: Conditions, v: Float64Array, sums: Float64Array): Sizes {
  const terms = largestTerms(conditions.K, v);
  const spread = new Spread(conditions.K);
  const data = seed(spread, conditions, v, sums, terms);
  spread.run();
  return { terms, data, binds: spread.binds, equations: spread.equations, variables: spread.variables };
}

/** Starts the search at the data that the point comes near. Returns the size of each equation's datum. */
function seed(
  spread: Spread,
  { cost, lower, upper }: Conditions,
  v: Float64Array,
  sums: Float64Array,
  terms: Float64Array,
): Float64Array {
  const { binds, isMute } = spread;
  const data = new Float64Array(v.length);
  for (let k = 0; k < v.length; k++) {
    const isColumn = k < cost.length;
    const bound = nearerBound(isColumn ? v[k] : sums[k], lower[k], upper[k]);
    const datum = isColumn ? cost[k] : bound;
    const miss = Math.abs(isColumn ? sums[k] : sums[k] - datum);
    const size = Math.max(terms[k], Math.abs(isColumn ? sums[k] - datum : sums[k]));
    binds[k] = miss <= BINDING * size ? 1 : 0;
    data[k] = Math.abs(datum);
    if (datum !== 0 && 2 * size >= data[k] && terms[k] > 0) spread.seedEquation(k, data[k]);
    if (!isColumn) isMute[k] = !binds[k] && (v[k] === 0 || datum !== 0) ? 1 : 0;
    else if (bound !== 0 && 2 * Math.abs(v[k]) >= Math.abs(bound)) spread.seedVariable(k, Math.abs(bound));
  }
  return data;
}

/** The size of each equation, or the largest that another one gives it through a variable that they share. */
export function widened(K: Columns, equations: Float64Array): Float64Array {
  return largestTerms(K, largestTerms({ ...K, values: K.values.map((entry) => 1 / entry) }, equations));
}

function largestTerms({ cols, colPtr, rowIdx, values }: Columns, v: Float64Array): Float64Array {
  const terms = new Float64Array(cols);
  for (let k = 0; k < cols; k++) {
    let largest = 0;
    for (let p = colPtr[k], end = colPtr[k + 1]; p < end; p++) {
      const term = Math.abs(values[p] * v[rowIdx[p]]);
      if (term > largest) largest = term;
    }
    terms[k] = largest;
  }
  return terms;
}

/**
 * A breadth-first search from the data. A variable gets the least size at which it would be a whole term of an equation
 * of the level before, and an equation the largest term that the level before would give it.
 */
class Spread {
  readonly equations: Float64Array;
  readonly variables: Float64Array;
  /** An equation that does not bind decides nothing, so it passes its size on only when the others have finished. */
  readonly binds: Uint8Array;
  /** The dual of a slack row is 0, not round-off, so it passes no size on. */
  readonly isMute: Uint8Array;
  /** The level at which each was reached, or 0. */
  private readonly equationLevel: Int32Array;
  private readonly variableLevel: Int32Array;
  private binding: number[] = [];
  private idle: number[] = [];
  private reached: number[] = [];

  constructor(private readonly K: Columns) {
    this.equations = new Float64Array(K.cols);
    this.variables = new Float64Array(K.cols);
    this.binds = new Uint8Array(K.cols);
    this.isMute = new Uint8Array(K.cols);
    this.equationLevel = new Int32Array(K.cols);
    this.variableLevel = new Int32Array(K.cols);
  }

  seedEquation(k: number, size: number, level = 1): void {
    this.equationLevel[k] = level;
    this.equations[k] = size;
    (this.binds[k] ? this.binding : this.idle).push(k);
  }

  seedVariable(k: number, size: number): void {
    this.variableLevel[k] = 1;
    this.variables[k] = size;
    this.reached.push(k);
  }

  run(): void {
    for (let level = 2; this.binding.length + this.reached.length + this.idle.length > 0; level++) {
      if (this.binding.length + this.reached.length === 0) [this.binding, this.idle] = [this.idle, []];
      for (const k of this.binding) this.reachVariables(k, level);
      this.binding = [];
      for (const k of this.reached) if (!this.isMute[k]) this.reachEquations(k, level);
      this.reached = [];
    }
  }

  private reachVariables(equation: number, level: number): void {
    const { colPtr, rowIdx, values } = this.K;
    const { variables, variableLevel } = this;
    const size = this.equations[equation];
    for (let p = colPtr[equation], end = colPtr[equation + 1]; p < end; p++) {
      const k = rowIdx[p];
      if (variableLevel[k] === 0) {
        variableLevel[k] = level;
        variables[k] = size / values[p];
        this.reached.push(k);
      } else if (variableLevel[k] === level) variables[k] = Math.min(variables[k], size / values[p]);
    }
  }

  private reachEquations(variable: number, level: number): void {
    const { colPtr, rowIdx, values } = this.K;
    const { equations, equationLevel } = this;
    const size = this.variables[variable];
    for (let p = colPtr[variable], end = colPtr[variable + 1]; p < end; p++) {
      const k = rowIdx[p];
      if (equationLevel[k] === 0) this.seedEquation(k, 0, level);
      if (equationLevel[k] === level) equations[k] = Math.max(equations[k], size * values[p]);
    }
  }
}
