// Proves that no eigenvalue was missed. The pairs that were found are true ones and independent, so it is enough that
// the inertia counts no more than those in an interval that ends just short of the farthest. What lies at the very end
// equals the farthest, and may be left out.
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { square } from '@taskfront/sparse';
import type { Measured, Pair } from './pencil';
import type { Mark, ShiftedFactor } from './shifted-factor';
import { countBetween } from './shifts';

/** How far short: these shares of the eigenvalue, and of the terms of its Rayleigh quotient, whichever is more. */
const OF_VALUE = 1e-11;
const OF_TERMS = 256 * Number.EPSILON;
/** A fine beam's terms are 10¹³ times its value. So the second yields to this share of the value, down to that of the terms. */
const MOST_OF_VALUE = 1e-6;
const LEAST_OF_TERMS = Number.EPSILON;
/** When round-off spoils a count, its margins grow by this factor, up to that one. */
export const WIDENING = 30;
export const MOST_WIDENING = square(square(WIDENING));

/** What is wanted: the eigenvalues nearest `sigma`, or without it the least above the first shift. */
export interface Target extends Mark {
  sigma: number | undefined;
}

/** Negative if a is wanted before b. Two on one side of sigma are compared as they are, since it may dwarf them. */
export function compare({ sigma = Number.NEGATIVE_INFINITY }: Target, a: number, b: number): number {
  if (a < sigma === b < sigma) return a < sigma ? b - a : a - b;
  return Math.abs(a - sigma) - Math.abs(b - sigma);
}

/** Eigenvalues that are nearer to the pair's than this count as equal to it. */
export function marginOf({ value, terms }: Measured): number {
  const size = Math.abs(value);
  const isZero = size < 4 * LEAST_OF_TERMS * terms;
  const most = isZero ? Number.POSITIVE_INFINITY : Math.max(MOST_OF_VALUE * size, LEAST_OF_TERMS * terms);
  return Math.max(OF_VALUE * size, Math.min(OF_TERMS * terms, most));
}

/** The nearest point to `point`, in the direction of `sign`, that keeps its margin from every pair. */
export function clearOf(found: Pair[], point: number, sign: number, widening: number): number {
  let clear = point;
  for (const pair of [...found].sort((a, b) => sign * (a.value - b.value))) {
    // The mode of a zero row has no terms, but the round-off in the other rows may spoil a count beside it.
    const margin = widening * Math.max(marginOf(pair), widening > 1 ? Number.EPSILON : 0);
    if (Math.abs(pair.value - clear) < margin) clear = pair.value + sign * margin;
  }
  return clear;
}

/**
 * How many eigenvalues that are better than `farthest` have not been found. If round-off has spoilt a count, it is NaN or
 * negative, and a `widening` of the margins helps.
 */
export function* countMissing(
  factor: ShiftedFactor,
  found: Pair[],
  farthest: Pair,
  target: Target,
  widening: number,
): Steps<number> {
  const { sigma } = target;
  if (sigma === undefined) {
    const high = clearOf(found, farthest.value, -1, widening);
    if (high <= target.shift) return 0;
    const expected = target.count + countBetween(found, target.shift, high);
    return (yield* factor.countAt(high, expected === 0)) - expected;
  }
  // The mirror image of the farthest may be an eigenvalue too.
  const mirror = { ...farthest, value: 2 * sigma - farthest.value };
  const [first, last] = [farthest.value, mirror.value].sort((a, b) => a - b);
  const [low, high] = [
    clearOf([...found, mirror], first, 1, widening),
    clearOf([...found, mirror], last, -1, widening),
  ];
  if (low >= high) return 0;
  const isUnderAll = target.count === 0 && low <= target.shift && !factor.pencil.isBuckling;
  const below = isUnderAll ? 0 : yield* factor.countAt(yield* factor.finite(low));
  return (yield* factor.countAt(yield* factor.finite(high))) - below - countBetween(found, low, high);
}

export function unconfirmed(): TaskfrontError {
  const message =
    'The inertia of A − σM does not confirm the eigenvalues that were found. The problem is too ill conditioned: scale it, or lower its penalties.';
  return new TaskfrontError('INACCURATE', message);
}
