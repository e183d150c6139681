import { type Columns, maxAbs } from '../columns';
import { gradient, type LpModel, type Point } from '../problem/model';

/** How far a point is from optimal, on the problem as it was given. All three are relative. */
export interface LpResiduals {
  /** The largest violation of a bound, over 1 + the size of the bound or of the row's largest term. */
  primal: number;
  /** The largest dual or reduced cost whose sign asks for a bound that is absent, over 1 + its largest term. */
  dual: number;
  /** The difference of the primal and dual objectives, over 1 + the size of the objective. */
  gap: number;
}

export interface Evaluation {
  objective: number;
  rowActivity: Float64Array<ArrayBuffer>;
  reducedCosts: Float64Array<ArrayBuffer>;
  residuals: LpResiduals;
}

/**
 * A term larger than all of the data excuses a residual only at this rate, which is near rounding error. Otherwise a
 * diverging point would pass.
 */
const BEYOND_DATA = 1e-6;
/** A multiplier this small beside its terms is rounding error, which a distant bound must not magnify into a gap. */
const NOISE = 1e-11;
/** A row's activity is known no better than this share of its largest term, which a huge dual must not magnify either. */
const LAST_DIGITS = 2 * Number.EPSILON;

export function worstResidual({ primal, dual, gap }: LpResiduals): number {
  const worst = Math.max(primal, dual, gap);
  return Number.isNaN(worst) ? Infinity : worst;
}

export function largestBound({ colLower, colUpper, rowLower, rowUpper }: LpModel): number {
  let largest = 0;
  for (const bounds of [colLower, colUpper, rowLower, rowUpper]) {
    for (let k = 0; k < bounds.length; k++) {
      const size = Math.abs(bounds[k]);
      if (size > largest && size < Infinity) largest = size;
    }
  }
  return largest;
}

/** vᵀQv, and the 2-norm of its terms, with which its round-off goes. */
export function curvatureAlong(
  { cols, colPtr, rowIdx, values }: Columns,
  v: Float64Array,
): [sum: number, terms: number] {
  let sum = 0;
  let squares = 0;
  for (let j = 0; j < cols; j++) {
    let column = 0;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const term = v[rowIdx[p]] * values[p] * v[j];
      column += term;
      squares += term * term;
    }
    sum += column;
  }
  return [sum, Math.sqrt(squares)];
}

export function evaluate(model: LpModel, { x, y }: Point): Evaluation {
  const { rows, cols, colPtr, rowIdx, values } = model.A;
  const { Q } = model;
  const rowActivity = new Float64Array(rows);
  const rowTerm = new Float64Array(rows);
  const reducedCosts = new Float64Array(cols);
  const slope = gradient(model, x);
  const tally = new Tally(largestBound(model), Math.max(maxAbs(model.cost), maxAbs(slope)));
  let objective = model.offset;
  for (let j = 0; j < cols; j++) {
    let reducedCost = slope[j];
    let dualTerm = Math.abs(model.cost[j]);
    for (let p = Q?.colPtr[j] ?? 0; Q && p < Q.colPtr[j + 1]; p++) {
      dualTerm = Math.max(dualTerm, Math.abs(Q.values[p] * x[Q.rowIdx[p]]));
    }
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      const primal = values[p] * x[j];
      const dual = values[p] * y[i];
      rowActivity[i] += primal;
      reducedCost -= dual;
      if (Math.abs(primal) > rowTerm[i]) rowTerm[i] = Math.abs(primal);
      if (Math.abs(dual) > dualTerm) dualTerm = Math.abs(dual);
    }
    reducedCosts[j] = reducedCost;
    objective += ((model.cost[j] + slope[j]) / 2) * x[j];
    tally.primalSide(x[j], model.colLower[j], model.colUpper[j], 0);
    tally.dualSide(reducedCost, x[j], reducedCost > 0 ? model.colLower[j] : model.colUpper[j], dualTerm);
  }
  for (let i = 0; i < rows; i++) {
    tally.primalSide(rowActivity[i], model.rowLower[i], model.rowUpper[i], rowTerm[i]);
    const bound = y[i] > 0 ? model.rowLower[i] : model.rowUpper[i];
    const isOnBound = Math.abs(rowActivity[i] - bound) <= LAST_DIGITS * rowTerm[i];
    tally.dualSide(y[i], isOnBound ? bound : rowActivity[i], bound, 0);
  }
  const size = Math.max(Math.abs(objective), BEYOND_DATA * Math.abs(model.offset));
  // Far out along Q's null space the objective is round-off, and nothing is known of the gap.
  const noise = Q ? Number.EPSILON * curvatureAlong(Q, x)[1] : 0;
  const residuals = { primal: tally.primal, dual: tally.dual, gap: (Math.abs(tally.gap) + noise) / (1 + size) };
  return { objective, rowActivity, reducedCosts, residuals };
}

/** Sums the residuals over columns and rows alike. Math.max carries a NaN through. */
class Tally {
  primal = 0;
  dual = 0;
  gap = 0;

  constructor(
    private readonly largestBound: number,
    private readonly largestCost: number,
  ) {}

  primalSide(value: number, lower: number, upper: number, term: number): void {
    if (value >= lower && value <= upper) return;
    const bound = value < lower ? lower : upper;
    const size = Math.max(Math.abs(bound), excuse(term, this.largestBound));
    this.primal = Math.max(this.primal, Math.abs(value - bound) / (1 + size));
  }

  /** `bound` is the one that the multiplier's sign says it holds. */
  dualSide(multiplier: number, value: number, bound: number, term: number): void {
    if (Number.isFinite(bound) && Math.abs(multiplier) > NOISE * (1 + term)) {
      this.gap += multiplier * (value - bound);
      return;
    }
    this.dual = Math.max(this.dual, Math.abs(multiplier) / (1 + excuse(term, this.largestCost)));
    if (!Number.isFinite(bound)) this.gap += multiplier * value;
  }
}

function excuse(term: number, largestDatum: number): number {
  return Math.max(Math.min(term, largestDatum), BEYOND_DATA * term);
}
