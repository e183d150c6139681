import {
  AT_LOWER,
  AT_UPPER,
  BASIC,
  FREE,
  type LpModel,
  type Outcome,
  opposite,
  withoutCurvature,
} from '../problem/model';
import { findParallel, type Parallel, ROUNDING, scaledBounds, type Thinning } from './parallel-lines';

/** Column `into` takes on `factor` times the value of column `line`. It had the bounds `lower` and `upper` until then. */
interface Merge {
  line: number;
  into: number;
  factor: number;
  lower: number;
  upper: number;
}

/**
 * Of columns that are multiples of each other, fixes those that a cheaper one makes needless, and merges those of one
 * price. So a free variable that was written as x⁺ − x⁻ is one again: the interior point would let both parts grow
 * until their difference had no digits.
 */
export function mergeParallelColumns(original: LpModel): Thinning {
  const model = { ...original, colLower: original.colLower.slice(), colUpper: original.colUpper.slice() };
  const fixed: [col: number, side: number][] = [];
  const merges: Merge[] = [];
  for (const group of groupsOf(model)) {
    for (const way of [1, -1]) fixDearer(model, group, way, fixed);
    mergeEqual(model, group, merges);
  }
  const restore = (outcome: Outcome): Outcome => {
    const { status, ray } = outcome;
    const basis = outcome.basis?.slice();
    const x = share(original, merges, outcome.x, (bound) => bound, basis);
    if (basis) for (const [col, side] of fixed) basis[col] = side;
    const cone = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
    return { ...outcome, x, basis, ray: ray && status === 'unbounded' ? share(original, merges, ray, cone) : ray };
  };
  return { model, restore, count: fixed.length + merges.length };
}

/** Each group holds its first column too. The columns of Q must be the same multiples as those of A. */
function groupsOf(model: LpModel): Parallel[][] {
  const groups: Parallel[][] = [];
  const groupOf = new Int32Array(model.A.cols).fill(-1);
  for (const member of findParallel(withoutCurvature(model).A)) {
    const { first } = member;
    if (groupOf[first] < 0) groupOf[first] = groups.push([{ line: first, first, factor: 1 }]) - 1;
    groups[groupOf[first]].push(member);
  }
  return groups;
}

/** When one column can move the group's sum this `way` without end, those that cost no less rest at their other bound. */
function fixDearer(model: LpModel, group: Parallel[], way: number, fixed: [number, number][]): void {
  const { cost, colLower, colUpper } = model;
  let cheapest = -1;
  let price = Infinity;
  for (const { line, factor } of group) {
    const isOpen = way * factor > 0 ? colUpper[line] === Infinity : colLower[line] === -Infinity;
    if (isOpen && (way * cost[line]) / factor < price) [cheapest, price] = [line, (way * cost[line]) / factor];
  }
  for (const { line, factor } of group) {
    if (line === cheapest || colLower[line] === colUpper[line] || !((way * cost[line]) / factor >= price)) continue;
    const bound = way * factor > 0 ? colLower[line] : colUpper[line];
    if (!Number.isFinite(bound)) continue;
    colLower[line] = colUpper[line] = bound;
    fixed.push([line, way * factor > 0 ? AT_LOWER : AT_UPPER]);
  }
}

/** Only columns that can rest at zero are merged, so that a free sum can be nonbasic there. */
function mergeEqual({ cost, colLower, colUpper }: LpModel, group: Parallel[], merges: Merge[]): void {
  const priceOf = ({ line, factor }: Parallel): number => cost[line] / factor;
  const members = group.filter(({ line }) => (colLower[line] === 0) !== (colUpper[line] === 0));
  let host: Parallel | undefined;
  for (const member of members.sort((a, b) => priceOf(a) - priceOf(b))) {
    if (!host || !(priceOf(member) - priceOf(host) <= ROUNDING * Math.abs(priceOf(host)))) {
      host = member;
      continue;
    }
    const [line, into, factor] = [member.line, host.line, member.factor / host.factor];
    merges.push({ line, into, factor, lower: colLower[into], upper: colUpper[into] });
    const [lower, upper] = scaledBounds(colLower[line], colUpper[line], factor);
    colLower[into] += lower;
    colUpper[into] += upper;
    colLower[line] = colUpper[line] = 0;
  }
}

/** The host keeps as much of each sum as its bounds allow, and the merged column takes the rest. */
function share(
  { colLower, colUpper }: LpModel,
  merges: Merge[],
  sums: Float64Array,
  limit: (bound: number) => number,
  basis?: Uint8Array,
): Float64Array {
  const x = sums.slice();
  const atZero = (col: number): number => (colLower[col] === 0 ? AT_LOWER : AT_UPPER);
  for (let k = merges.length - 1; k >= 0; k--) {
    const { line, into, factor, lower, upper } = merges[k];
    const kept = Math.min(Math.max(x[into], limit(lower)), limit(upper));
    const rest = (x[into] - kept) / factor;
    const side = x[into] < kept ? AT_LOWER : AT_UPPER;
    x[line] = Math.min(Math.max(rest, limit(colLower[line])), limit(colUpper[line]));
    if (x[line] !== 0) x[into] = kept;
    if (!basis) continue;
    const held = basis[into];
    if (held === AT_LOWER || held === AT_UPPER) {
      basis[line] = factor > 0 ? held : opposite(held);
      x[line] = basis[line] === AT_LOWER ? colLower[line] : colUpper[line];
      x[into] = held === AT_LOWER ? lower : upper;
    } else if (x[line] === 0) basis[line] = atZero(line);
    else [basis[line], basis[into]] = [BASIC, side];
  }
  if (basis) for (const { into } of merges) if (basis[into] === FREE) basis[into] = atZero(into);
  return x;
}
