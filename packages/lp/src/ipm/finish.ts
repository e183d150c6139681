import { sum } from '../columns';
import type { MethodContext } from '../method/method';
import type { Outcome, Point } from '../problem/model';
import { ordinaryCost } from '../reduce/scale';
import type { Iterate } from './iterate';
import type { Station } from './path';

/** An error of this share of the tolerance is final. */
const AMPLE_MARGIN = 0.1;
/** Under this share of the tolerance μ has done its work, though round-off may keep the other measures up. */
const NEGLIGIBLE_GAP = 1e-3;
/** A still point with a larger error may rest on a bound too many. */
const EXACT = 1e-9;
/** From this distance on, a quadratic program is polished as soon as each bound's slack or dual falls this much faster. */
const CLOSE = 0.1;
const DECISIVE = 3;
/** Polishing is tried again when μ has fallen to this share. */
const REPOLISH = 0.03;
/** A check costs half an iteration. After one has failed, the next waits until μ promises this multiple of the tolerance. */
const HOPEFUL = 10;
/** A large linear program is polished after so many points have failed with μ spent. The next one most often passes. */
const PATIENCE = 1;
/** The iterations after a point has passed, in search of a better one. */
const EXTRA_ITERATIONS = 4;
const LINEAR_EXTRA_ITERATIONS = 2;
const CHEAP_EXTRA_ITERATIONS = 12;
/** A μ under this share of the objective tells no more, as where the objective is the same at every feasible point. */
const CLOSED = 1e-22;

/** Where the objective is flat a small error says little of x, so points are ranked first by how they were found. */
const [PLAIN, POLISHED, STILL] = [0, 1, 2];
/** A polished point that is not still needs an error this small for its rank. */
const ROUND_OFF = 1e-14;
/** A point loses its rank if it has a larger error than the best, and this many times its blur. It may be still only by round-off. */
const DRIFT = 1e3;
/** The blur of a point whose terms are as large as the data: in a row, and in a column. */
const SHARP_ROW = 1e-8;
const SHARP_COLUMN = 1e-10;

/** The last iterations of a path: keeps the best point that passes its check, and says when to look no further. */
export class Finish {
  best: Outcome | undefined;
  /** The best that passes only thanks to its size. It is no sign that the problem has an optimum. */
  blurred: Outcome | undefined;
  private error: number;
  private blurredError: number;
  private grade: number = PLAIN;
  /** Whether a point that is not still is worth another run. */
  private wantsStill = false;
  private polishedAt = Infinity;
  private extra = 0;
  private spent = 0;
  /** The path's last point, if it was not worth a check. */
  private unchecked: Point | undefined;
  /** The error over μ, at the last point of the path that was checked. */
  private errorRate: number | undefined;
  private ordinaryCost: number | undefined;
  /** Whether the last point that passed was blunt. Any later one that passes amply is then better. */
  private wasBlunt = false;

  constructor(private readonly context: MethodContext) {
    this.error = this.blurredError = context.tolerance;
  }

  private get isStill(): boolean {
    return this.grade === STILL;
  }

  private get isExact(): boolean {
    return this.isStill && this.error <= EXACT;
  }

  get isAmple(): boolean {
    return this.error <= AMPLE_MARGIN * this.context.tolerance;
  }

  /** Whether a polish should have settled x, and has not. */
  get isRough(): boolean {
    return this.wantsStill && !this.isStill;
  }

  async see(station: Station): Promise<void> {
    const { point, distance, isCheap, polish } = station;
    const { tolerance } = this.context;
    this.wantsStill = isCheap || this.context.isWild;
    const isSpent = point.mu * point.s.length <= NEGLIGIBLE_GAP * tolerance * (1 + Math.abs(point.objective));
    const isNear = distance <= tolerance || isSpent || this.best !== undefined;
    if (
      !isNear &&
      !(point.form.Q && !isCheap && this.polishedAt === Infinity && distance < CLOSE && isDecided(station))
    )
      return;
    // A linear program's x converges as fast as μ, so there a polish is worth its price only when the path has no more to give.
    const prefersPath = !point.form.Q && !isCheap && !this.context.isWild;
    if (prefersPath) this.seePlain(station, isSpent);
    if (prefersPath && (this.best || !isSpent || this.spent++ < PATIENCE)) return;
    if (point.mu <= REPOLISH * this.polishedAt) {
      this.polishedAt = point.mu;
      for await (const { isStill, ...polished } of polish()) {
        this.consider(polished, isStill ? STILL : POLISHED);
        if (!isCheap && (this.isExact || (prefersPath && this.best))) break;
      }
    }
    if (isNear && !prefersPath && !this.isStill) this.seePlain(station, isSpent);
  }

  /** Call when the path has ended. */
  close(): void {
    if (this.unchecked && !this.best) this.consider(this.unchecked, PLAIN);
  }

  /** Call once an iteration, after a point has passed. */
  isOver({ point, distance, isCheap }: Station): boolean {
    if (this.isExact) return true;
    if (isCheap) return this.extra++ >= CHEAP_EXTRA_ITERATIONS;
    this.wasBlunt = this.isBlunt(point);
    if (this.wasBlunt) return false;
    if (point.form.Q) return this.extra++ >= EXTRA_ITERATIONS;
    return this.isAmple || distance <= AMPLE_MARGIN * this.context.tolerance || this.extra++ >= LINEAR_EXTRA_ITERATIONS;
  }

  /** A penalty that is paid, or a part that all costs or values share, makes a gap look small that still blurs x. */
  private isBlunt({ form, s, z, mu, objective }: Iterate): boolean {
    this.ordinaryCost ??= ordinaryCost(form.cost);
    const product = (sum(s) / s.length) * Math.min(sum(z) / z.length, this.ordinaryCost);
    return mu > Math.max(AMPLE_MARGIN * this.context.tolerance * product, CLOSED * (1 + Math.abs(objective)));
  }

  private seePlain({ point, distance, isCheap }: Station, isSpent: boolean): void {
    const { tolerance } = this.context;
    const isEarly =
      this.errorRate === undefined
        ? !this.unchecked && !isSpent && distance > AMPLE_MARGIN * tolerance
        : this.errorRate * point.mu > HOPEFUL * tolerance;
    const plain = point.form.point(point.x, point.y);
    this.unchecked = isEarly && !isCheap ? plain : undefined;
    if (!this.unchecked) this.errorRate = this.consider(plain, PLAIN) / point.mu;
  }

  /** Returns the point's error. */
  private consider(point: Point, claimed: number): number {
    const { context } = this;
    const claim: Outcome = { status: 'optimal', ...point };
    const error = context.error(claim);
    if (context.blur(claim) > 1) {
      if (error <= this.blurredError) [this.blurred, this.blurredError] = [claim, error];
      return error;
    }
    // A solution on the right active set has an error of round-off alone. Any other point gets no benefit of the doubt.
    const sharp = error <= ROUND_OFF ? SHARP_ROW : SHARP_COLUMN;
    const hasDrifted =
      this.best && error > this.error && context.blur(claim) > DRIFT * Math.max(context.blur(this.best), sharp);
    const grade =
      !hasDrifted && error <= (claimed === STILL ? AMPLE_MARGIN * context.tolerance : ROUND_OFF) ? claimed : PLAIN;
    const isTidier = this.best && context.blur(claim) < context.blur(this.best) / 2;
    const isAsGood =
      error <= Math.max(this.error, this.wasBlunt ? AMPLE_MARGIN * context.tolerance : 0) ||
      (grade === STILL && (isTidier || error <= EXACT));
    if (grade === this.grade ? isAsGood : grade > this.grade)
      [this.best, this.error, this.grade] = [claim, error, grade];
    return error;
  }
}

/** Whether the last step has shown of every bound if it is active. A polish then saves the path's last iterations. */
function isDecided({ point: { s, z }, direction }: Station): boolean {
  for (let k = 0; k < s.length; k++) {
    const slackFall = -direction.s[k] / s[k];
    const dualFall = -direction.z[k] / z[k];
    if (!(Math.max(slackFall, dualFall) > DECISIVE * Math.max(Math.min(slackFall, dualFall), 0.1))) return false;
  }
  return true;
}
