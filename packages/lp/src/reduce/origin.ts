// A variable in a narrow box far from zero has the box for its scale, but every check would take its size.
import { addExactly, rowsOf } from '../columns';
import type { LpModel, Outcome, Reduction } from '../problem/model';

/** A box is narrow if it lies this many times its width from zero. */
const NARROW = 1e2;

function hasNarrowBox(lower: Float64Array, upper: Float64Array): boolean {
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] < upper[j] && Math.max(lower[j], -upper[j]) >= NARROW * (upper[j] - lower[j])) return true;
  }
  return false;
}

/** The model with each column measured from its point nearest zero, if some box is narrow. */
export function recentred(model: LpModel): Reduction | undefined {
  const { A, Q, cost, colLower, colUpper } = model;
  if (!hasNarrowBox(colLower, colUpper)) return undefined;
  const origin = colLower.map((lower, j) => Math.min(Math.max(lower, 0), colUpper[j]));
  const back = origin.map((value) => -value);
  const moved = (sides: Float64Array): Float64Array =>
    addExactly(rowsOf(A), back, sides).map((side, i) => (Number.isFinite(sides[i]) ? side : sides[i]));
  const slope = Q ? addExactly(Q, origin, cost) : cost;
  const [lower, upper] = [colLower, colUpper].map((bounds) => bounds.map((bound, j) => bound - origin[j]));
  // A value on a bound must stay on it.
  const restored = (value: number, j: number): number =>
    value === lower[j] ? colLower[j] : value === upper[j] ? colUpper[j] : value + origin[j];
  return {
    model: {
      ...model,
      cost: slope,
      offset: origin.reduce((sum, value, j) => sum + (value * (cost[j] + slope[j])) / 2, model.offset),
      colLower: lower,
      colUpper: upper,
      rowLower: moved(model.rowLower),
      rowUpper: moved(model.rowUpper),
    },
    restore: (outcome: Outcome): Outcome => ({ ...outcome, x: outcome.x.map(restored) }),
  };
}
