// Places the shift by counts alone, where no Ritz value says where to go.
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { NEAR, type Pair } from './pencil';
import type { Mark, ShiftedFactor } from './shifted-factor';

/** A bisection ends when the distances of its two points from where it began are within this factor. */
const BRACKET = 4;

export const countBetween = (found: Pair[], low: number, high: number): number =>
  found.filter(({ value }) => low < value && value < high).length;

/** How many eigenvalues between two marks have not been found. If round-off has spoilt a count, it is NaN or negative. */
export const countMissing = (found: Pair[], from: Mark, to: Mark): number =>
  to.count - from.count - countBetween(found, from.shift, to.shift);

/** A point past every eigenvalue on one side. */
export function* endOf(factor: ShiftedFactor, sign: 1 | -1): Steps<Mark> {
  const end = yield* factor.end(sign);
  if (!Number.isNaN(end.count)) return end;
  // This throws if the cause is a null vector.
  yield* factor.factorizeNear(0, false);
  const message = 'No shift was found that lies past every eigenvalue for certain. Give a sigma, or a finite interval.';
  throw new TaskfrontError('INACCURATE', message);
}

/** Brings a negative point up towards `top`, but past no eigenvalue, until it is within a few times the next one. */
export function* raise(factor: ShiftedFactor, { shift, count }: Mark, top: Mark): Steps<Mark> {
  if (top.count === count) return top;
  let [near, far] = [-top.shift, -shift];
  // Most spectra reach to near their bound, so that is tried first.
  const first = Math.min(far, -factor.pencil.bounds[0]) / (BRACKET - 1);
  for (let middle = first; far > BRACKET * near; middle = Math.sqrt(near) * Math.sqrt(far)) {
    if (middle <= near) continue;
    if ((yield* factor.factorizeAt(-middle, count === 0)) && factor.count === count) far = middle;
    else near = middle;
  }
  return { shift: -far, count };
}

/** Below every eigenvalue. Where M is singular, as with constraints, some pivots may be negative even there. */
export function* factorizeBelowAll(factor: ShiftedFactor): Steps<void> {
  yield* factor.factorizeNear(0, true);
  const top = factor.mark;
  if (top.count === 0 && !factor.pencil.isBuckling) return;
  yield* factor.returnTo(yield* raise(factor, yield* endOf(factor, -1), top));
}

/**
 * Brings the shift near the first eigenvalue between `from` and `to` that has not been found. What lies behind `from` is
 * then no nearer than that.
 */
export function* approach(factor: ShiftedFactor, found: Pair[], from: Mark, to: Mark): Steps<void> {
  const side = Math.sign(to.shift - from.shift);
  let [near, far, best] = [NEAR * Math.max(1, Math.abs(from.shift)), Math.abs(to.shift - from.shift), from];
  while (far > 2 * near) {
    const middle = Math.sqrt(near) * Math.sqrt(far);
    const shift = from.shift + side * middle;
    const passed = countBetween(found, Math.min(from.shift, shift), Math.max(from.shift, shift));
    const isShort = (yield* factor.factorizeAt(shift, false)) && Math.abs(factor.count - from.count) <= passed;
    if (isShort) [near, best] = [middle, factor.mark];
    else far = middle;
  }
  yield* factor.returnTo(best);
}

/**
 * The same in a window with two ends, from an end whose half holds one. Seen from afar, eigenvalues that crowd at an end
 * blend with those past it, and no Ritz value enters the window.
 */
export function* approachWithin(factor: ShiftedFactor, found: Pair[], from: Mark, to: Mark): Steps<void> {
  const isRegular = yield* factor.factorizeAt((from.shift + to.shift) / 2, false);
  if (isRegular && countMissing(found, from, factor.mark) <= 0) yield* approach(factor, found, to, from);
  else yield* approach(factor, found, from, to);
}
