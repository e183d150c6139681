import type { LpModel } from '../problem/model';
import { ImpliedBounds } from '../reduce/implied-bounds';

/** A bound is set this share beyond the implied one, so that no feasible point rests on it. */
const MARGIN = 0.01;
/** A more distant one would cost the basic values their digits. */
const FARTHEST = 1e7;

/**
 * The model with its columns' open sides closed by bounds that the rows imply. It has the same solutions. A boxed column is
 * dual feasible at one of its bounds, so phase 1 has less to do, and the ratio test can flip it.
 */
export function withBoxes(model: LpModel): LpModel {
  const implied = new ImpliedBounds(model);
  const close = (bounds: Float64Array, others: Float64Array, side: number): Float64Array => {
    const closed = bounds.slice();
    for (let j = 0; j < bounds.length; j++) {
      if (Number.isFinite(bounds[j])) continue;
      const bound = implied.bound(j, side);
      const beyond = bound + side * MARGIN * (1 + Math.abs(bound));
      if (Math.abs(bound) < FARTHEST && side * (beyond - others[j]) > 0) closed[j] = beyond;
    }
    return closed;
  };
  const colUpper = close(model.colUpper, model.colLower, 1);
  return { ...model, colUpper, colLower: close(model.colLower, colUpper, -1) };
}
