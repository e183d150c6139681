// The two ways to ask for eigenpairs, each searched for until the inertia confirms it: so many, or all in an interval.
import type { Steps } from '@taskfront/runtime';
import { NEAR, type Pair } from './pencil';
import {
  allowanceAt,
  betterThan,
  clearOf,
  compare,
  MOST_WIDENING,
  marginOf,
  type Target,
  unconfirmed,
  WIDENING,
} from './proof';
import { MOST_IN_A_ROUND, type Search, type Window } from './search';
import { hasCode, type Mark, type ShiftedFactor } from './shifted-factor';
import { countMissing, endOf, raise } from './shifts';

/** A second search lies this share of the farthest pair's distance from sigma. Less spoils the solves if sigma is an eigenvalue. */
const OFF_SIGMA = 1 / 1024;
/** Up to this many pairs cost less to find than the counts that could show them to lie outside an interval. */
const FEW = 16;
/** In the pencil's units, the terms of most Rayleigh quotients are no more than this. */
const USUAL_TERMS = 4;
/** A fence whose count is not certain moves out by this factor. */
const FENCE_GROWTH = 8;

/** Hears that the search for `wanted` pairs in all begins, or that the count does. */
export type Listener = (phase: 'iterate' | 'count', wanted: number) => void;

/** The first shift keeps clear of sigma. Where eigenvalues are as dense as that, the nearest to it are not the best. */
function* returnNear(factor: ShiftedFactor, target: Target, farthest: Pair): Steps<void> {
  const { sigma } = target;
  if (sigma !== undefined) {
    const shift = sigma - OFF_SIGMA * Math.abs(farthest.value - sigma);
    if (shift > target.shift && (yield* factor.factorizeAt(shift, false))) return;
  }
  yield* factor.returnTo(target);
}

/** For pairs that the answer may not need. */
function* tryToFind(search: Search, count: number, window: Window): Steps<void> {
  try {
    yield* search.find(count, window);
  } catch (error) {
    if (!hasCode(error, 'INACCURATE')) throw error;
  }
}

/** If the margin is a fair share of the distance from sigma, the count could overlook a better pair that a search tells apart. */
function* seekRival(search: Search, target: Target, farthest: Pair): Steps<void> {
  if (target.sigma === undefined) return;
  const [distance, margin] = [Math.abs(farthest.value - target.sigma), marginOf(farthest)];
  if (margin <= OFF_SIGMA * distance || margin >= 2 * distance) return;
  yield* returnNear(search.factor, target, farthest);
  yield* tryToFind(search, 1, {});
}

/** The `count` pairs nearest `sigma`, or the least above the factor's shift. They are fewer if no more exist. */
export function* findBest(search: Search, count: number, sigma: number | undefined, tell: Listener): Steps<Pair[]> {
  const { found, factor } = search;
  const target: Target = { ...factor.mark, sigma };
  const window = sigma === undefined ? { from: target } : {};
  const best = (): Pair[] => [...found].sort((a, b) => compare(target, a.value, b.value)).slice(0, count);
  tell('iterate', count);
  yield* search.find(count, window);
  if (found.length === 0) return found;
  for (let widening = 1; widening <= MOST_WIDENING; ) {
    tell('count', count);
    const farthest = best().at(-1) as Pair;
    const better = yield* betterThan(factor, found, farthest, target, widening);
    const missing = better ? countMissing(found, better.from, better.to) : 0;
    if (!better || missing === 0) {
      yield* seekRival(search, target, farthest);
      return best();
    }
    const before = found.length;
    const hasGained = (): boolean =>
      found.slice(before).some(({ value }) => compare(target, value, farthest.value) < 0);
    // A free search converges sooner. Only one that is held to the window can show the count to be round-off.
    for (const within of missing > 0 ? [window, better] : []) {
      if (hasGained()) break;
      yield* returnNear(factor, target, farthest);
      // The margin may be under the error of the farthest value, and the count is then of that very pair.
      if (within === better) yield* tryToFind(search, Math.min(missing, count), within);
      else yield* search.find(Math.min(missing, count), within);
    }
    if (!hasGained()) widening *= WIDENING;
  }
  throw unconfirmed();
}

/** A point just outside an end of the interval, so that an eigenvalue on that end is counted. */
function* fence(factor: ShiftedFactor, found: Pair[], end: number, side: 1 | -1, widening: number): Steps<Mark> {
  if ((yield* factor.finite(end)) !== end) return yield* endOf(factor, end < 0 ? -1 : 1);
  for (const point of factor.beside(end, side)) {
    const shift = clearOf(found, end + widening * (point - end), side, widening);
    const count = yield* factor.countAt(shift, side < 0 && end <= 0);
    if (!Number.isNaN(count)) return { shift, count };
  }
  // This throws if the cause is a null vector.
  yield* factor.factorizeNear(0, false);
  throw unconfirmed();
}

/** A fence as near to its end as round-off allows, if that shuts out a cluster, such as a null space. Else the given one. */
function* drawIn(factor: ShiftedFactor, found: Pair[], end: number, given: Mark, widening: number): Steps<Mark> {
  if ((yield* factor.finite(end)) !== end) return given;
  const side = Math.sign(given.shift - end);
  const least = widening * allowanceAt(end, { value: end, terms: USUAL_TERMS }, 1);
  for (let nudge = least; FENCE_GROWTH * nudge < Math.abs(given.shift - end); nudge *= FENCE_GROWTH) {
    const shift = clearOf(found, end + side * nudge, side, widening);
    const count = yield* factor.countAt(shift);
    if (!Number.isNaN(count)) return side * (given.count - count) > FEW ? { shift, count } : given;
  }
  return given;
}

/**
 * Factorizes where the search should begin, and returns the low end of its window. From the middle, the wanted values are
 * the nearest. That serves unless they are many, or mostly to one side of it.
 */
function* placeWithin(factor: ShiftedFactor, low: Mark, to: Mark): Steps<Mark> {
  const count = to.count - low.count;
  let from = low;
  if (low.shift < factor.pencil.bounds[0]) {
    if (to.shift > -NEAR) yield* factor.factorizeNear(0, true);
    from = yield* raise(factor, low, to.shift > -NEAR ? factor.mark : to);
  } else if (
    low.count !== 0 &&
    count <= MOST_IN_A_ROUND &&
    (yield* factor.factorizeAt((low.shift + to.shift) / 2, false))
  ) {
    if (Math.abs(2 * (factor.count - low.count) - count) <= count / 2) return low;
  }
  yield* factor.returnTo(from);
  return from;
}

/** All from `low` to `high`. One that only round-off tells from an end is among them. */
export function* findWithin(search: Search, low: number, high: number, tell: Listener): Steps<Pair[]> {
  const { found, factor } = search;
  const { n } = factor.pencil;
  const isWithin = (pair: Pair): boolean =>
    low - pair.value <= allowanceAt(low, pair, n) && pair.value - high <= allowanceAt(high, pair, n);
  for (let widening = 1; widening <= MOST_WIDENING; ) {
    let to = yield* fence(factor, found, high, 1, widening);
    let from = yield* fence(factor, found, low, -1, widening);
    if (to.count - from.count > FEW) from = yield* drawIn(factor, found, low, from, widening);
    if (to.count - from.count > FEW) to = yield* drawIn(factor, found, high, to, widening);
    const missing = countMissing(found, from, to);
    if (missing === 0) return found.filter(isWithin);
    const before = found.length;
    if (missing > 0) {
      const window = { from: yield* placeWithin(factor, from, to), to };
      tell('iterate', before + missing);
      yield* search.find(missing, window);
      tell('count', before + missing);
    }
    if (!found.slice(before).some(({ value }) => from.shift < value && value < to.shift)) widening *= WIDENING;
  }
  throw unconfirmed();
}
