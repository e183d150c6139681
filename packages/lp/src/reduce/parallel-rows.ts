import type { Columns } from '../columns';
import { AT_LOWER, AT_UPPER, BASIC, type LpModel, type Outcome, opposite } from '../problem/model';
import { findParallel, type Parallel, ROUNDING, scaledBounds, type Thinning } from './parallel-lines';

interface Merge extends Parallel {
  givesLower: boolean;
  givesUpper: boolean;
}

/** Of rows that are multiples of each other, the first takes the tightest bounds. The others are left free. */
export function mergeParallelRows(model: LpModel, byRows: Columns): Thinning {
  const [rowLower, rowUpper] = [model.rowLower.slice(), model.rowUpper.slice()];
  const merges: Merge[] = [];
  for (const { line, first, factor } of findParallel(byRows)) {
    const [lower, upper] = scaledBounds(rowLower[line], rowUpper[line], 1 / factor);
    const [least, most] = [Math.max(lower, rowLower[first]), Math.min(upper, rowUpper[first])];
    // Rows that contradict each other stay, for the method to give the certificate.
    if (!(least - most <= ROUNDING * Math.abs(least))) continue;
    merges.push({ line, first, factor, givesLower: lower > rowLower[first], givesUpper: upper < rowUpper[first] });
    [rowLower[first], rowUpper[first]] = [Math.min(least, most), most];
    [rowLower[line], rowUpper[line]] = [-Infinity, Infinity];
  }
  const merged = { ...model, rowLower, rowUpper };
  const restore = (outcome: Outcome): Outcome => {
    const { status, ray } = outcome;
    const basis = outcome.basis?.slice();
    const y = handBack(merged, merges, outcome.y, basis?.subarray(model.A.cols));
    return { ...outcome, y, basis, ray: ray && status === 'infeasible' ? handBack(merged, merges, ray) : ray };
  };
  return { model: merged, restore, count: merges.length };
}

/** A merged row's dual and status go to the row whose bound it holds. */
function handBack(merged: LpModel, merges: Merge[], duals: Float64Array, status?: Uint8Array): Float64Array {
  const y = duals.slice();
  for (let k = merges.length - 1; k >= 0; k--) {
    const { line, first, factor, givesLower, givesUpper } = merges[k];
    if (status?.[first] === BASIC) continue;
    const isEquation = merged.rowLower[first] === merged.rowUpper[first];
    const side = status && !isEquation ? status[first] : y[first] >= 0 ? AT_LOWER : AT_UPPER;
    if (status) status[first] = side;
    if (!(side === AT_LOWER ? givesLower : givesUpper)) continue;
    y[line] += y[first] / factor;
    y[first] = 0;
    if (status) [status[line], status[first]] = [factor > 0 ? side : opposite(side), BASIC];
  }
  return y;
}
