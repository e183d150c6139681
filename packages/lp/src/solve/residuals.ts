import { addTransposed } from '@taskfront/sparse';
import { addExactly, type Columns, maxAbs, rowsOf } from '../columns';
import type { LpModel, Point } from '../problem/model';
import { type Conditions, conditionsOf, joined, type Sizes, sizesAt, widened } from './sizes';

/** How far a point is from optimal, on the problem as it was given. Each row and column is judged on its own scale. */
export interface LpResiduals {
  /** The largest violation of a bound, over the scale of its row or column. */
  primal: number;
  /** The largest dual or reduced cost whose sign asks for a bound that is absent, over its scale. */
  dual: number;
  /**
   * The largest product of a multiplier and the distance to its bound, each over its scale; or the relative difference of
   * the primal and dual objectives, if that is more.
   */
  gap: number;
}

export interface Evaluation {
  objective: number;
  rowActivity: Float64Array<ArrayBuffer>;
  reducedCosts: Float64Array<ArrayBuffer>;
  residuals: LpResiduals;
  /** How far the terms of a binding equation exceed the data near it. Past 1, round-off in them could hide an error. */
  blur: number;
  /** The point with zeros wherever no data reach, if that is another point. */
  tidied?: Point;
}

/**
 * A term larger than all of the data excuses a residual only at this rate, which is near rounding error. Otherwise a
 * diverging point would pass.
 */
const BEYOND_DATA = 1e-6;
/** Terms within this factor of the size that the data give their equation count in full. */
const WITHIN_DATA = 1e2;
/** The round-off in terms this many times that size is near the default tolerance. */
const BLURRING_ROW = 1e8;
/** A reduced cost is allowed more, since a penalty makes its terms large at an honest optimum. */
const BLURRING_COLUMN = 1e10;
/** A size that is only inherited from neighbours counts at this share: more hides small values, less refuses round-off. */
const INHERITED = 1e-2;
/** A multiplier this small beside its scale is rounding error, which a distant bound must not magnify into a gap. */
const NOISE = 1e-11;
/** A value is known no better than this share of its size, which a huge multiplier must not magnify either. */
const LAST_DIGITS = 4 * Number.EPSILON;

export function worstResidual({ primal, dual, gap }: LpResiduals): number {
  const worst = Math.max(primal, dual, gap);
  return Number.isNaN(worst) ? Infinity : worst;
}

// Each loop here has a small function of its own. A check runs only once or twice in a solve, and the engine would otherwise
// spend longer on compiling it, again for each loop, than on running it.
export function evaluate(model: LpModel, { x, y }: Point): Evaluation {
  const { A, Q, cost, offset } = model;
  const conditions = conditionsOf(model);
  // Under a heavy weight the terms of Q x cancel, and a plain sum would leave the objective few digits.
  const slope = Q ? addExactly(Q, x, cost) : cost;
  const [reducedCosts, rowActivity] = [new Float64Array(A.cols), new Float64Array(A.rows)];
  addTransposed(A, y, -1, slope, reducedCosts);
  addTransposed(rowsOf(A), x, 1, rowActivity, rowActivity);
  const [v, sums] = [joined(x, y), joined(reducedCosts, rowActivity)];
  const sizes = sizesAt(conditions, v, sums);
  const scales = equationScales(conditions, sizes, Math.max(maxAbs(cost), maxAbs(slope)));
  const tally = new Tally();
  tallyColumns(tally, conditions, v, sums, scales, sizes);
  tallyRows(tally, conditions, v, sums, scales, sizes);
  const [objective, terms, largestPart] = objectiveAt(offset, cost, slope, x, sizes.variables);
  const parts = terms + tally.dualTerms;
  const size = Math.max(Math.abs(objective), BEYOND_DATA * parts);
  // Far out along a direction that costs nothing, the objective is round-off, and nothing is known of the gap.
  const noise = (Number.EPSILON * largestPart) / (1 + size);
  const gap = Math.abs(tally.gap) / (1 + Math.max(size, BEYOND_DATA * tally.looseTerms)) + noise;
  return {
    objective,
    rowActivity,
    reducedCosts,
    residuals: { primal: tally.primal, dual: tally.dual, gap: Math.max(gap, tally.pair) },
    blur: blurOf(conditions.K, sizes, A.cols),
    tidied: withoutUnreached(v, sizes, A.cols),
  };
}

/** `terms` is the sum of the sizes of its terms, as far as the data explain them. */
function objectiveAt(
  offset: number,
  cost: Float64Array,
  slope: Float64Array,
  x: Float64Array,
  sizes: Float64Array,
): [objective: number, terms: number, largestPart: number] {
  let objective = offset;
  let terms = Math.abs(offset);
  let largestPart = 0;
  for (let j = 0; j < cost.length; j++) {
    const part = ((cost[j] + slope[j]) / 2) * x[j];
    objective += part;
    terms += (slope[j] - cost[j]) * x[j] + Math.abs(cost[j]) * Math.min(Math.abs(x[j]), WITHIN_DATA * sizes[j]);
    if (Math.abs(part) > largestPart) largestPart = Math.abs(part);
  }
  return [objective, terms, largestPart];
}

/** What a residual of each equation is measured against, apart from its own bound. */
function equationScales(
  { cost, largestBound: largest }: Conditions,
  { terms, data, equations }: Sizes,
  largestCost: number,
): Float64Array {
  const scales = new Float64Array(terms.length);
  for (let k = 0; k < terms.length; k++) {
    const isColumn = k < cost.length;
    const reach = Math.min(isColumn ? largestCost : largest, WITHIN_DATA * Math.max(equations[k], data[k]));
    const own = Math.max(excuse(terms[k], reach), isColumn ? data[k] : 0);
    const inherited = Math.min(INHERITED * equations[k], excuse(equations[k], 1));
    scales[k] = Math.max(own, data[k] > 0 ? Math.min(inherited, excuse(equations[k], data[k])) : inherited);
  }
  return scales;
}

/** The least value of a variable that would be the whole scale of one of its equations. */
function variableScale({ colPtr, rowIdx, values }: Columns, k: number, value: number, scales: Float64Array): number {
  let least = colPtr[k] < colPtr[k + 1] ? Infinity : 0;
  for (let p = colPtr[k]; p < colPtr[k + 1]; p++) least = Math.min(least, scales[rowIdx[p]] / values[p]);
  return Math.max(Math.abs(value), excuse(least, 1));
}

function tallyColumns(
  tally: Tally,
  { K, cost, lower, upper }: Conditions,
  v: Float64Array,
  sums: Float64Array,
  scales: Float64Array,
  { variables, equations, terms }: Sizes,
): void {
  for (let j = 0; j < cost.length; j++) {
    if (v[j] === (sums[j] > 0 ? lower[j] : upper[j])) tally.dualTerms += Math.abs(sums[j] * v[j]);
    else {
      tally.primalSide(v[j], lower[j], upper[j], variableScale(K, j, v[j], scales), variables[j]);
      tally.dualSide(sums[j], scales[j], Math.max(equations[j], terms[j]));
    }
  }
}

function tallyRows(
  tally: Tally,
  { K, cost, lower, upper }: Conditions,
  v: Float64Array,
  sums: Float64Array,
  scales: Float64Array,
  { variables, equations, terms }: Sizes,
): void {
  for (let k = cost.length; k < v.length; k++) {
    tally.primalSide(sums[k], lower[k], upper[k], scales[k], equations[k], terms[k]);
    if (v[k] !== 0) tally.dualSide(v[k], variableScale(K, k, v[k], scales), variables[k]);
  }
}

/** Sums the residuals over columns and rows alike. Math.max carries a NaN through. */
class Tally {
  primal = 0;
  dual = 0;
  pair = 0;
  gap = 0;
  /** The sizes of the terms of the dual objective, summed. */
  dualTerms = 0;
  /** Those of the terms that round-off in the other multipliers goes with. */
  looseTerms = 0;
  private value = 0;
  private lower = 0;
  private upper = 0;
  private scale = 0;
  private size = 0;
  private reach = 0;

  primalSide(value: number, lower: number, upper: number, scale: number, reach: number, terms = 0): void {
    this.value = value;
    this.reach = reach;
    this.lower = lower;
    this.upper = upper;
    this.scale = scale;
    this.size = Math.max(reach, terms);
    if (value >= lower && value <= upper) return;
    const bound = value < lower ? lower : upper;
    this.primal = Math.max(this.primal, Math.abs(value - bound) / Math.max(Math.abs(bound), scale));
  }

  /** For the multiplier of the last `primalSide`. Its sign says which bound it holds. */
  dualSide(multiplier: number, scale: number, size: number): void {
    if (multiplier === 0) return;
    const { value } = this;
    const bound = multiplier > 0 ? this.lower : this.upper;
    const share = Math.abs(multiplier) / Math.max(Math.abs(multiplier), scale);
    if (!Number.isFinite(bound)) {
      this.dual = Math.max(this.dual, share);
      this.leaveInGap(multiplier, size);
      return;
    }
    const distance = Math.abs(value - bound);
    if (distance > 0)
      this.pair = Math.max(this.pair, share * Math.min(1, distance / Math.max(Math.abs(value), this.scale)));
    if (Math.abs(multiplier) <= NOISE * size) {
      this.leaveInGap(multiplier, size);
      return;
    }
    if (distance > LAST_DIGITS * this.size) this.gap += multiplier * (value - bound);
    this.dualTerms += Math.abs(multiplier) * Math.min(Math.abs(bound), Math.abs(value));
  }

  /** A multiplier that holds no bound adds nothing to the dual objective. */
  private leaveInGap(multiplier: number, size: number): void {
    this.gap += multiplier * this.value;
    this.looseTerms += size * Math.min(Math.abs(this.value), WITHIN_DATA ** 2 * this.reach);
  }
}

function blurOf(K: Columns, sizes: Sizes, cols: number): number {
  const blur = blurAgainst(sizes.equations, sizes, cols);
  // One small datum among large ones is no sign of a huge point.
  return blur > 1 ? blurAgainst(widened(K, widened(K, sizes.equations)), sizes, cols) : blur;
}

function blurAgainst(equations: Float64Array, { terms, binds }: Sizes, cols: number): number {
  let blur = 0;
  for (let k = 0; k < terms.length; k++) {
    const limit = equations[k] * (k < cols ? BLURRING_COLUMN : BLURRING_ROW);
    if (binds[k] && limit > 0) blur = Math.max(blur, terms[k] / limit);
  }
  return blur;
}

function withoutUnreached(v: Float64Array, { variables }: Sizes, cols: number): Point | undefined {
  let tidied: Float64Array | undefined;
  for (let k = 0; k < v.length; k++) {
    if (v[k] === 0 || variables[k] > 0) continue;
    tidied ??= v.slice();
    tidied[k] = 0;
  }
  return tidied && { x: tidied.slice(0, cols), y: tidied.slice(cols) };
}

function excuse(term: number, largestDatum: number): number {
  return Math.max(Math.min(term, largestDatum), BEYOND_DATA * term);
}
