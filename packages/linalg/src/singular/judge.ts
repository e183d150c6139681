// A backward error divides by x, so a huge x would pass it. A singular system's residual is also held against b.
import { WORST_ERROR } from '@taskfront/multifrontal';
import { addMultiple, largestMagnitude, unitFor } from '@taskfront/sparse';
import type { Solved } from '../least-squares/pseudoinverse';
import { over, type Tall, times } from '../rank/tall';

/** A residual under this share of b is small. One up to the second passes only if rounding x alone could leave it. */
const SMALL = 1e-10;
export const WORST_RESIDUAL = 0.01;
const ROUNDING = 4e-14;

export interface Judged extends Solved {
  /** Of the balanced residual beside b, in the worst piece; or 0 if it is small. */
  share: number;
  passes: boolean;
}

/** The length of each piece's part. */
function lengthsOf(vector: Float64Array, labels: Int32Array, count: number): Float64Array {
  const unit = unitFor(largestMagnitude(vector));
  const sums = new Float64Array(count);
  for (let i = 0; i < vector.length; i++) sums[labels[i]] += vector[i] * unit * (vector[i] * unit);
  for (let k = 0; k < count; k++) if (sums[k] !== 0) sums[k] = Math.sqrt(sums[k]) / unit;
  return sums;
}

/**
 * Pieces that share no unknown may have any units. So each is judged alone, unless its residual is negligible both beside
 * all of b, and beside what its rows would make of the largest unknown.
 */
export function judge(tall: Tall, x: Float64Array, b: Float64Array, steps: number): Judged {
  const { B, scale, weights, rowNorm } = tall;
  const [z, side] = [over(x, scale), times(b, weights)];
  const r = B.multiply(z);
  addMultiple(r, -1, side);
  const worst = largestMagnitude(r);
  const backwardError = worst === 0 ? 0 : worst / (rowNorm * largestMagnitude(z) + largestMagnitude(side));
  const inPieces = (vector: Float64Array): Float64Array =>
    lengthsOf(vector, tall.labels.subarray(B.cols), B.rows + B.cols);
  const [left, own] = [inPieces(r), inPieces(side)];
  const judged = { x, steps, backwardError, share: 0, passes: backwardError <= WORST_ERROR };
  let [terms, asGiven, reach]: (Float64Array | undefined)[] = [];
  const [sizeOfB, sizeOfX] = [largestMagnitude(b), largestMagnitude(x)];
  for (let k = 0; k < left.length; k++) {
    if (left[k] <= SMALL * own[k]) continue;
    asGiven ??= inPieces(over(r, weights));
    reach ??= inPieces(tall.terms(scale.map((unit) => sizeOfX / unit)));
    if (asGiven[k] <= WORST_ERROR * sizeOfB && left[k] <= WORST_ERROR * reach[k]) continue;
    terms ??= inPieces(tall.terms(z));
    judged.share = Math.max(judged.share, left[k] / own[k]);
    judged.passes &&= left[k] <= WORST_RESIDUAL * own[k] && left[k] <= ROUNDING * terms[k];
  }
  return judged;
}
