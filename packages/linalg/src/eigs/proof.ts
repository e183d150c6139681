// Proves that no eigenvalue was missed. The pairs that were found are true ones and independent, so it is enough that
// the inertia counts no more than those in an interval that ends just short of the farthest. What lies at the very end
// equals the farthest, and may be left out.
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { Measured, Pair } from './pencil';
import type { Mark, ShiftedFactor } from './shifted-factor';
import { countBetween } from './shifts';

/** How far short: these shares of the eigenvalue, and of the terms of its Rayleigh quotient, whichever is more. */
const OF_VALUE = 1e-11;
const OF_TERMS = 256 * Number.EPSILON;
/** A fine beam's terms are 10¹³ times its value. So the second yields to this share of the value, down to that of the terms. */
const MOST_OF_VALUE = 1e-6;
const LEAST_OF_TERMS = Number.EPSILON;
/** The mode of a zero row has no terms. Its value is off by the square of the error in its vector. */
const LEAST_MARGIN = 1e-22;
/** Equal elements are rounded alike, which may put the zero of a rigid motion this many margins off. */
const ZERO_MARGINS = 4;
/** A sum of independent rounding errors stays within this many standard deviations. */
const DEVIATIONS = 4;
/** When round-off spoils a count, its margins grow by this factor, up to that one. */
export const WIDENING = 4;
export const MOST_WIDENING = 1 << 20;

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
export function marginOf({ value, terms }: Pick<Measured, 'value' | 'terms'>): number {
  const size = Math.abs(value);
  const most = Math.max(MOST_OF_VALUE * size, LEAST_OF_TERMS * terms);
  return Math.max(OF_VALUE * size, Math.min(OF_TERMS * terms, most), LEAST_MARGIN);
}

/** How far round-off may put the eigenvalue outside an end of an interval on which it lies, for a pencil of order n. */
export function allowanceAt(end: number, pair: Pick<Measured, 'value' | 'terms'>, n: number): number {
  if (end === 0) return ZERO_MARGINS * marginOf(pair);
  // A count must allow for errors that all add up. In a Rayleigh quotient they mostly cancel.
  const likely = (DEVIATIONS * LEAST_OF_TERMS * pair.terms) / Math.sqrt(n);
  return Math.min(marginOf(pair), Math.max(MOST_OF_VALUE * Math.abs(pair.value), likely));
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

/** The window of the eigenvalues that are better than `farthest`, unless the margins leave none. */
export function* betterThan(
  factor: ShiftedFactor,
  found: Pair[],
  farthest: Pair,
  target: Target,
  widening: number,
): Steps<{ from: Mark; to: Mark } | undefined> {
  const { sigma } = target;
  if (sigma === undefined) {
    const high = clearOf(found, farthest.value, -1, widening);
    if (high <= target.shift) return undefined;
    const expected = target.count + countBetween(found, target.shift, high);
    return { from: target, to: { shift: high, count: yield* factor.countAt(high, expected === 0) } };
  }
  // The mirror image of the farthest may be an eigenvalue too.
  const mirror = { ...farthest, value: 2 * sigma - farthest.value };
  const [first, last] = [farthest.value, mirror.value].sort((a, b) => a - b);
  const [low, high] = [
    clearOf([...found, mirror], first, 1, widening),
    clearOf([...found, mirror], last, -1, widening),
  ];
  if (low >= high) return undefined;
  const isUnderAll = target.count === 0 && low <= target.shift && !factor.pencil.isBuckling;
  const from = isUnderAll ? { shift: low, count: 0 } : yield* markAt(factor, low);
  return { from, to: yield* markAt(factor, high) };
}

function* markAt(factor: ShiftedFactor, point: number): Steps<Mark> {
  const shift = yield* factor.finite(point);
  return { shift, count: yield* factor.countAt(shift) };
}

export function unconfirmed(): TaskfrontError {
  const message =
    'The inertia of A − σM does not confirm the eigenvalues that were found. The problem is too ill conditioned: scale it, or lower its penalties.';
  return new TaskfrontError('INACCURATE', message);
}
