// Finds eigenpairs in rounds. Between two, the shift moves to where the next values will converge better.
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { Random } from '@taskfront/sparse';
import type { Ritz } from './lanczos';
import { NEAR, type Pair } from './pencil';
import { blockFor, checkRoom, type Result, Round, type Setting } from './round';
import type { Mark, ShiftedFactor } from './shifted-factor';
import { approach, approachWithin, countBetween, countMissing } from './shifts';

/**
 * A pair with a larger backward error is not taken, by the rounds in a row that have found none. The limit must yield in
 * the end, since a pair inherits the errors of the locked ones.
 */
export const WORST_ERRORS = [1e-12, 1e-12, 1e-12, 1e-11, 1e-10];
/** The rounds in a row that may find nothing but a better shift, and not count as such. */
const MOST_MOVES = 12;
/** The small eigenproblem grows as the cube of a round's pairs. */
export const MOST_IN_A_ROUND = 128;
const MOST_WHEN_WARY = 4;
/** The wanted values are crowded if they lie this many times farther from the shift than from each other. */
const CROWDED = 3;
/** A round has stalled after this many restarts in vain. Each round in a row that finds nothing gets that many times more. */
const STALLED = 4;
const STALLED_GROWTH = 2.5;

/** Where the wanted eigenvalues lie. An end that is not given is that of the spectrum. */
export interface Window {
  from?: Mark;
  to?: Mark;
}

interface Move {
  /** The nearest of the next values, and how far short of it a shift would serve well. */
  value: number;
  margin: number;
}

export class Search {
  readonly found: Pair[] = [];
  private readonly random = new Random(1);
  /** The restarts before a crowded run stops for the shift to move. It doubles when a move fails. */
  private patience = 1;
  /** Set once rounds have failed, and moving the shift has not helped. */
  private isWary = false;

  constructor(
    readonly factor: ShiftedFactor,
    private readonly swamped: number,
    private readonly setting: Setting,
    /** What the caller can change, if the pairs do not converge. */
    private readonly advice: string,
  ) {}

  /** Finds this many more pairs in the window, from those nearest the shift; or fewer, if no more exist. */
  *find(count: number, window: Window): Steps<void> {
    const { found, factor } = this;
    checkRoom((found.length + count) * factor.pencil.n, this.setting);
    for (let goal = found.length + count, idle = 0, moves = 0; found.length < goal; ) {
      const before = found.length;
      const wanted = Math.min(goal - before, this.isWary ? MOST_WHEN_WARY : MOST_IN_A_ROUND);
      const outcome = yield* this.round(wanted, window, idle);
      if (found.length >= goal) return;
      // Round-off in the locked vectors may hide an eigenvalue that lies very far off.
      if (!outcome && (idle++ > 0 || !(yield* this.lookAfar(window, true)))) return;
      if (!outcome) continue;
      const isInVain = found.length === before;
      const isSpoilt = isInVain && outcome.spoilt.length > 0;
      const open = [...outcome.spoilt, ...outcome.open];
      const isStuck = outcome.spoilt.length > found.length - before || outcome.restartsInVain >= STALLED;
      const move = this.toCrowd(open, wanted, isStuck) ?? (isSpoilt ? this.offFound(open) : undefined);
      const hasMoved = move !== undefined && (yield* this.move(move));
      if (!isInVain) [idle, moves] = [0, 0];
      if (!isInVain || (hasMoved && ++moves <= MOST_MOVES)) continue;
      factor.refines ||= isSpoilt;
      this.isWary ||= isSpoilt || idle > 0;
      if (!(yield* this.lookAfar(window, false))) return;
      if (++idle < WORST_ERRORS.length) continue;
      const pairs = found.length / factor.pencil.copies;
      throw new TaskfrontError('INACCURATE', `Only ${pairs} eigenpairs converged. ${this.advice}`);
    }
  }

  private round(wanted: number, { from, to }: Window, idle: number): Steps<Result | undefined> {
    let mostInVain = STALLED;
    for (let k = 0; k < idle; k++) mostInVain *= STALLED_GROWTH;
    const isCrowded = (open: Ritz[]): boolean => this.toCrowd(open, wanted, false) !== undefined;
    return new Round(
      this.factor,
      this.found,
      {
        wanted,
        window: [from?.shift ?? Number.NEGATIVE_INFINITY, to?.shift ?? Number.POSITIVE_INFINITY],
        worstError: Math.max(WORST_ERRORS[idle], this.inherited()),
        isWary: this.isWary,
        swamped: this.swamped,
        random: this.random,
        shouldStop: ({ open, restartsInVain }, restarts) =>
          restartsInVain >= mostInVain || (restarts >= this.patience && isCrowded(open)),
      },
      this.setting,
    ).run();
  }

  /** In buckling, a vector inherits the round-off in its inner products with the soft modes, which a fine mesh makes large. */
  private inherited(): number {
    if (!this.factor.pencil.isBuckling) return 0;
    const cancelling = this.found.reduce((most, { value, terms }) => Math.max(most, terms / Math.abs(value)), 0);
    return Math.min(WORST_ERRORS.at(-1) as number, Number.EPSILON * cancelling);
  }

  /** If the next values are crowded far from the shift; or, when the search is stuck, even the first of them. */
  private toCrowd(open: Ritz[], wanted: number, isStuck: boolean): Move | undefined {
    const least = isStuck ? CROWDED / (CROWDED + 1) : 0;
    const side = open.filter(({ theta }) => theta / open[0].theta > least).slice(0, wanted + blockFor(wanted, 1));
    if (side.length === 0) return undefined;
    const [{ theta, residual }] = side;
    const distance = 1 / Math.abs(theta);
    const spread = 1 / Math.abs((side.at(-1) as Ritz).theta) - distance;
    const value = this.factor.shift + 1 / theta;
    const margin = Math.max(spread / 4, distance * distance * residual, NEAR * Math.max(1, Math.abs(value), distance));
    return distance > CROWDED * Math.max(spread, margin) ? { value, margin } : undefined;
  }

  /** A shift that all but meets an eigenvalue spoils the solves for the others, even with that one locked. */
  private offFound([{ theta }]: Ritz[]): Move | undefined {
    const { shift } = this.factor;
    const distance = 1 / Math.abs(theta);
    const isNear = this.found.some(({ value }) => 16 * Math.abs(value - shift) < distance);
    return isNear ? { value: shift + 1 / theta, margin: 0.45 * distance } : undefined;
  }

  /** The shift may pass only eigenvalues that have been found. Returns whether it moved. */
  private *move({ value, margin }: Move): Steps<boolean> {
    const { factor, found } = this;
    const { mark } = factor;
    const below = (point: number): number => countBetween(found, Number.NEGATIVE_INFINITY, point);
    for (let short = margin; 2 * short < Math.abs(value - mark.shift); ) {
      const target = value - Math.sign(value - mark.shift) * short;
      const expected = mark.count + below(target) - below(mark.shift);
      const isRegular = yield* factor.factorizeAt(target, expected === 0);
      if (isRegular && factor.count === expected) return true;
      short *= isRegular ? 4 : 100;
    }
    this.patience *= 2;
    yield* factor.returnTo(mark);
    return false;
  }

  /** Asks the inertia whether the window holds more, and brings the shift near the next. Returns whether to search on. */
  private *lookAfar(window: Window, isExhausted: boolean): Steps<boolean> {
    const { factor, found } = this;
    const { mark } = factor;
    const left = (from: Mark, to: Mark): number => countMissing(found, from, to);
    const from = window.from ?? (yield* factor.end(-1));
    const to = window.to ?? (yield* factor.end(1));
    if (left(from, to) <= 0 || (isExhausted && Number.isNaN(left(from, to)))) return false;
    if (window.to) yield* approachWithin(factor, found, from, to);
    else if (window.from) yield* approach(factor, found, from, to);
    else if (isExhausted) yield* approach(factor, found, mark, left(mark, to) > 0 ? to : from);
    else yield* factor.returnTo(mark);
    return true;
  }
}
