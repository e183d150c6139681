// Proves that no eigenvalue was missed. The pairs that were found are true ones and independent, so it is enough that
// the inertia counts no more than those in an interval that ends just short of the farthest. What lies at the very end
// equals the farthest, and may be left out.
import type { Steps } from '@taskfront/runtime';
import type { Found } from './search';
import type { ShiftedFactor } from './shifted-factor';

/** How far short: these shares of the eigenvalue, and of the terms of its Rayleigh quotient, whichever is more. */
const OF_VALUE = 1e-11;
const OF_TERMS = 256 * Number.EPSILON;

/** What is wanted: the eigenvalues nearest `sigma`, or without it the smallest. */
export interface Target {
  sigma: number | undefined;
  /** The first shift, and its negative pivots. Without sigma, it lies under every eigenvalue. */
  shift: number;
  count: number;
}

/** Grows with the distance from what is wanted. */
export const rankOf = ({ sigma }: Target, value: number): number =>
  sigma === undefined ? value : Math.abs(value - sigma);

/** The nearest point to `point`, in the direction of `sign`, that keeps its margin from every pair. */
function clearOf(found: Found[], point: number, sign: number, widening: number): number {
  let clear = point;
  for (const { value, terms } of [...found].sort((a, b) => sign * (a.value - b.value))) {
    // The mode of a zero row has no terms, but the round-off in the other rows may spoil a count beside it.
    const margin = widening * Math.max(OF_VALUE * Math.abs(value), OF_TERMS * terms, widening > 1 ? Number.EPSILON : 0);
    if (Math.abs(value - clear) < margin) clear = value + sign * margin;
  }
  return clear;
}

function* countAt(factor: ShiftedFactor, point: number, mayBeDefinite: boolean): Steps<number> {
  return (yield* factor.factorizeAt(point, mayBeDefinite)) && (yield* factor.isCertain()) ? factor.count : Number.NaN;
}

/**
 * How many eigenvalues that are better than `farthest` have not been found. If round-off has spoilt a count, it is NaN or
 * negative, and a `widening` of the margins helps.
 */
export function* countMissing(
  factor: ShiftedFactor,
  found: Found[],
  farthest: number,
  target: Target,
  widening: number,
): Steps<number> {
  const between = (low: number, high: number): number =>
    found.filter(({ value }) => low < value && value < high).length;
  const { sigma } = target;
  if (sigma === undefined) {
    const high = clearOf(found, farthest, -1, widening);
    const expected = target.count + between(Number.NEGATIVE_INFINITY, high);
    return (yield* countAt(factor, high, expected === 0)) - expected;
  }
  // The mirror image of the farthest may be an eigenvalue too.
  const ends = found
    .filter(({ value }) => value === farthest)
    .map((pair) => ({ ...pair, value: 2 * sigma - farthest }));
  const [first, last] = [farthest, ends[0].value].sort((a, b) => a - b);
  const [low, high] = [
    clearOf([...found, ...ends], first, 1, widening),
    clearOf([...found, ...ends], last, -1, widening),
  ];
  if (low >= high) return 0;
  const below = target.count === 0 && low <= target.shift ? 0 : yield* countAt(factor, low, false);
  return (yield* countAt(factor, high, false)) - below - between(low, high);
}
