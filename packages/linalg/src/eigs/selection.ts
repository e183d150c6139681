// The two ways to ask for eigenpairs, each searched for until the inertia confirms it: so many, or all in an interval.
import type { Steps } from '@taskfront/runtime';
import { NEAR, type Pair } from './pencil';
import { clearOf, compare, countMissing, MOST_WIDENING, marginOf, type Target, unconfirmed, WIDENING } from './proof';
import { MOST_IN_A_ROUND, type Search } from './search';
import type { Mark, ShiftedFactor } from './shifted-factor';
import { countBetween, endOf, raise } from './shifts';

/** Hears that the search for `wanted` pairs in all begins, or that the count does. */
export type Listener = (phase: 'iterate' | 'count', wanted: number) => void;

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
    const missing = yield* countMissing(factor, found, farthest, target, widening);
    if (missing === 0) return best();
    const before = found.length;
    if (missing > 0) {
      yield* factor.returnTo(target);
      yield* search.find(Math.min(missing, count), window);
    }
    if (!found.slice(before).some(({ value }) => compare(target, value, farthest.value) < 0)) widening *= WIDENING;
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
  for (let widening = 1; widening <= MOST_WIDENING; ) {
    const to = yield* fence(factor, found, high, 1, widening);
    const from = yield* fence(factor, found, low, -1, widening);
    const missing = to.count - from.count - countBetween(found, from.shift, to.shift);
    if (missing === 0) return found.filter((pair) => Math.max(low - pair.value, pair.value - high) <= marginOf(pair));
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
