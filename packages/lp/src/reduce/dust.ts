import { type LpModel, largestBound } from '../problem/model';

/** What arithmetic on numbers near 1 leaves in place of a zero. */
const DUST = 16 * Number.EPSILON;

/**
 * The model with 0 for each bound that looks like round-off, if it has any. In its own units such a bound may well make
 * the model infeasible, but the caller did not mean it. Units in which a row's entries are as small are no such case.
 */
export function withoutDust(model: LpModel): LpModel | undefined {
  const { rows, rowIdx, values } = model.A;
  const largest = new Float64Array(rows);
  for (let p = 0; p < values.length; p++) largest[rowIdx[p]] = Math.max(largest[rowIdx[p]], Math.abs(values[p]));
  let isChanged = false;
  const swept = (bounds: Float64Array, entries?: Float64Array): Float64Array =>
    bounds.map((bound, k) => {
      if (bound === 0 || Math.abs(bound) > DUST * Math.min(1, entries?.[k] || 1)) return bound;
      isChanged = true;
      return 0;
    });
  const columns = { colLower: swept(model.colLower), colUpper: swept(model.colUpper) };
  const sides = { rowLower: swept(model.rowLower, largest), rowUpper: swept(model.rowUpper, largest) };
  return isChanged && largestBound(model) > Math.sqrt(DUST) ? { ...model, ...columns, ...sides } : undefined;
}
