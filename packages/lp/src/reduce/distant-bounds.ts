// A bound far beyond the rest of the data seldom binds, and it costs digits wherever it is added to another number.
import { multiply } from '../columns';
import type { LpModel, Outcome } from '../problem/model';

/** A change in a row this small beside its terms may be none. */
const ROUNDING = 1e-12;
/** Bounds that a ray meets within this factor of the first come back with it. */
const TOGETHER = 1e3;

/** The model without the bounds that lie `reach` or more from zero, on their own side, if it has any. Columns come first. */
export function withoutDistantBounds(model: LpModel, reach: (line: number) => number): LpModel | undefined {
  let isChanged = false;
  const opened = (bounds: Float64Array, others: Float64Array, side: number, first: number): Float64Array =>
    bounds.map((bound, k) => {
      if (!Number.isFinite(bound) || side * bound < reach(first + k) || 2 * side * others[k] >= side * bound)
        return bound;
      isChanged = true;
      return side * Infinity;
    });
  const { colLower, colUpper, rowLower, rowUpper } = model;
  const { cols } = model.A;
  const columns = { colLower: opened(colLower, colUpper, -1, 0), colUpper: opened(colUpper, colLower, 1, 0) };
  const rows = { rowLower: opened(rowLower, rowUpper, -1, cols), rowUpper: opened(rowUpper, rowLower, 1, cols) };
  return isChanged ? { ...model, ...columns, ...rows } : undefined;
}

/**
 * The relaxed model with those bounds of `model` put back that its answer breaks, or that its ray meets first. Undefined
 * if there are none, and so the answer holds for `model` too.
 */
export function withBoundsMet(model: LpModel, relaxed: LpModel, { status, x, ray }: Outcome): LpModel | undefined {
  const { A } = model;
  const direction = status === 'unbounded' && ray ? ray : new Float64Array(A.cols);
  const [activity, change] = [multiply(A, x), multiply(A, direction)];
  const terms = multiply({ ...A, values: A.values.map(Math.abs) }, direction.map(Math.abs));
  const rowChange = change.map((rate, i) => (Math.abs(rate) > ROUNDING * terms[i] ? rate : 0));
  const sides = [
    ['colLower', -1, x, direction],
    ['colUpper', 1, x, direction],
    ['rowLower', -1, activity, rowChange],
    ['rowUpper', 1, activity, rowChange],
  ] as const;
  // How far along the ray each bound is met; 0 if x breaks it.
  const lengths = sides.map(([name, side, values, rates]) =>
    model[name].map((given, k) => {
      if (given === relaxed[name][k]) return Infinity;
      if (side * values[k] > side * given) return 0;
      return side * rates[k] > 0 ? (given - values[k]) / rates[k] : Infinity;
    }),
  );
  const first = Math.min(...lengths.map((each) => each.reduce((a, b) => Math.min(a, b), Infinity)));
  if (first === Infinity) return undefined;
  const restored = { ...relaxed };
  for (const [s, [name]] of sides.entries()) {
    restored[name] = relaxed[name].map((bound, k) => (lengths[s][k] <= TOGETHER * first ? model[name][k] : bound));
  }
  return restored;
}
