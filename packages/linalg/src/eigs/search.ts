// Finds eigenpairs in rounds. Each is a Lanczos run from a random block, with all that were found locked. Its converged
// pairs are checked on A and M themselves; and if the rest are crowded far from the shift, the shift moves up to them.
import { type Backend, roundUp } from '@taskfront/dense';
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { breathe, physicalMemory, type Steps } from '@taskfront/runtime';
import { allocate, Random } from '@taskfront/sparse';
import { uniform } from '../random';
import { Basis } from './basis';
import { hasConverged, image, lanczos, NOTHING_NEW, type Outcome, type Ritz, type Run, rowsFor } from './lanczos';
import { type Measured, NEAR, type Pencil } from './pencil';
import type { ShiftedFactor } from './shifted-factor';
import { Vectors } from './vectors';

/**
 * A pair with a larger backward error is not taken, by the rounds in a row that have found none. The limit must yield in
 * the end, since a pair inherits the errors of the locked ones.
 */
const WORST_ERRORS = [1e-12, 1e-12, 1e-11, 1e-10];
/** The small eigenproblem grows as the cube of a round's pairs. */
const MOST_IN_A_ROUND = 128;
/** In the real form, a Ritz vector may be i x for an x that was just taken. It counts if this share of it is new. */
const NEW_ENOUGH = 0.05;
/** Eigenvectors are this near to orthogonal. Removing so little of one whose value is huge would spoil the other. */
const SLACK = 2e-12;
/** The wanted values are crowded if they lie this many times farther from the shift than from each other. */
const CROWDED = 3;
const MOST_RESTARTS = 200;

export interface Found extends Measured {
  vector: Float64Array<ArrayBuffer>;
  /** Whether it is i x for the x before it. */
  isCopy: boolean;
}

export interface Setting {
  backend: Backend;
  maxMemory: number;
  signal: AbortSignal | undefined;
  /** Gets the number of pairs that have converged so far. */
  report(count: number): void;
}

/** A solve takes little longer for a block than for one vector, but a wider block needs more vectors in all. */
const blockFor = (wanted: number, strip: number): number => roundUp(wanted <= 4 ? 4 : wanted <= 48 ? 8 : 16, strip);

const candidatesOf = ({ pairs, ready }: Outcome): Ritz[] => pairs.slice(0, ready).filter(hasConverged);

/** i x, in the real form. */
const timesI = (x: Float64Array): Float64Array => x.map((_, k) => (k & 1 ? x[k - 1] : -x[k + 1]));

export class Search {
  readonly found: Found[] = [];
  private readonly random = new Random(1);
  /** The restarts before a crowded run stops for the shift to move. It doubles when a move fails. */
  private patience = 1;

  constructor(
    private readonly pencil: Pencil,
    private readonly factor: ShiftedFactor,
    private readonly setting: Setting,
  ) {}

  /** Finds this many more pairs, from those nearest the shift; or fewer, if no more exist. */
  *find(count: number): Steps<void> {
    const { found, factor } = this;
    for (let goal = found.length + count, idle = 0; found.length < goal; ) {
      const before = found.length;
      const wanted = Math.min(goal - before, MOST_IN_A_ROUND);
      const outcome = yield* this.round(wanted, WORST_ERRORS[idle]);
      if (!outcome) return;
      const isSpoilt = found.length === before && candidatesOf(outcome).length > 0;
      const open = isSpoilt
        ? outcome.pairs
        : outcome.pairs.filter((pair, k) => k >= outcome.ready || !hasConverged(pair));
      const target = found.length < goal ? this.betterShift(open, wanted) : undefined;
      const hasMoved = target !== undefined && (yield* this.move(target));
      if (isSpoilt && !hasMoved) factor.refines = true;
      idle = found.length > before ? 0 : hasMoved ? idle : idle + 1;
      if (idle < WORST_ERRORS.length) continue;
      const advice = 'Ask for fewer, or give a sigma near them. If M is singular, there may be no more.';
      throw new TaskfrontError(
        'INACCURATE',
        `Only ${found.length / this.pencil.copies} eigenpairs converged. ${advice}`,
      );
    }
  }

  /** Returns nothing if the locked vectors span all that M can see. */
  private *round(wanted: number, worstError: number): Steps<Outcome | undefined> {
    const { pencil, factor, found } = this;
    const { backend, signal, report } = this.setting;
    const block = blockFor(wanted, backend.strip);
    const locked = roundUp(found.length, block);
    const capacity = locked + rowsFor(wanted, block);
    this.checkRoom(capacity);
    const vectors = new Vectors(backend, pencil.n, pencil.hasMass ? pencil.M : undefined, capacity, signal);
    const basis = new Basis(vectors, block);
    const work = Array.from({ length: block }, () => allocate(Float64Array, pencil.n));
    const watch = (outcome: Outcome, restarts: number): 'go on' | 'stop' => {
      report(found.length + candidatesOf(outcome).length);
      const isCrowded =
        restarts >= this.patience &&
        this.betterShift(
          outcome.pairs.filter((pair) => !hasConverged(pair)),
          wanted,
        ) !== undefined;
      return isCrowded || restarts >= MOST_RESTARTS ? 'stop' : 'go on';
    };
    const run = { basis, factor, work, wanted, signal, watch };
    try {
      for (let k = 0; k < locked; k += block) yield* basis.load(found.slice(k, k + block).map(({ vector }) => vector));
      if (!(yield* this.start(run))) return undefined;
      const outcome = yield* lanczos(run);
      yield* this.accept(run, locked, candidatesOf(outcome), worstError);
      return outcome;
    } finally {
      vectors.release();
    }
  }

  private checkRoom(capacity: number): void {
    const bytes = 8 * Vectors.doublesFor(this.pencil.n, this.pencil.hasMass, capacity);
    if (bytes <= Math.min(this.setting.maxMemory, physicalMemory())) return;
    const limit = bytes > this.setting.maxMemory ? 'maxMemory allows' : 'this host has';
    const message = `The Lanczos basis needs ${formatBytes(bytes)}, which is more than ${limit}. Ask for fewer pairs at a time, with sigma.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }

  /** Adds a random block. The operator takes from it what lies in the null space of M. */
  private *start(run: Run): Steps<boolean> {
    const { basis, work } = run;
    const locked = basis.size;
    for (const vector of work) for (let i = 0; i < vector.length; i++) vector[i] = uniform(this.random);
    yield* basis.append(work, { floor: NOTHING_NEW });
    if (this.pencil.hasMass) {
      yield* image(run, locked);
      basis.truncate(locked);
      yield* basis.append(work, { floor: NOTHING_NEW });
    }
    return basis.alive.includes(true, locked);
  }

  /** One more step of inverse iteration cleans the Ritz vectors in the same way. Those that then pass are locked. */
  private *accept(run: Run, locked: number, pairs: Ritz[], worstError: number): Steps<void> {
    const { pencil, found } = this;
    const { basis, signal } = run;
    const { block } = basis;
    const factors = Array.from(
      { length: roundUp(pairs.length, block) },
      (_, k) => pairs[k]?.coordinates ?? new Float64Array(0),
    );
    if (pairs.length > 0) yield* basis.compress(locked, factors);
    const cleaned: Float64Array[] = [];
    for (let k = 0; k < pairs.length; k += block) {
      for (const [c, y] of (yield* image(run, locked + k)).slice(0, pairs.length - k).entries()) {
        const x = y.map((value) => value / pairs[k + c].theta);
        cleaned.push(x, ...(pencil.copies === 2 ? [timesI(x)] : []));
      }
    }
    basis.truncate(locked);
    for (let k = 0; k < cleaned.length; k += block) {
      const batch = cleaned.slice(k, k + block) as Float64Array<ArrayBuffer>[];
      yield* basis.append(batch, { floor: NEW_ENOUGH, slack: SLACK });
      basis.vectors.take(locked + k, batch, 'plain');
      for (let c = 0; c < batch.length; c += pencil.copies) {
        const measured = basis.alive[locked + k + c] ? pencil.measure(batch[c]) : undefined;
        if (!measured || !(measured.backwardError <= worstError)) continue;
        for (let copy = 0; copy < pencil.copies; copy++)
          found.push({ ...measured, vector: batch[c + copy], isCopy: copy > 0 });
        yield* breathe(signal);
      }
    }
  }

  /** If the next values are crowded: the nearest of them, and how far short of it a shift would serve well. */
  private betterShift(open: Ritz[], wanted: number): { value: number; margin: number } | undefined {
    const side = open.filter(({ theta }) => theta * open[0].theta > 0).slice(0, wanted + blockFor(wanted, 1));
    if (side.length === 0) return undefined;
    const distance = 1 / Math.abs(side[0].theta);
    const spread = 1 / Math.abs((side.at(-1) as Ritz).theta) - distance;
    const value = this.factor.shift + 1 / side[0].theta;
    const margin = Math.max(spread / 4, distance * side[0].residual, NEAR * Math.max(1, Math.abs(value), distance));
    return distance > CROWDED * Math.max(spread, margin) ? { value, margin } : undefined;
  }

  /** The shift may pass only eigenvalues that have been found. Returns whether it moved. */
  private *move({ value, margin }: { value: number; margin: number }): Steps<boolean> {
    const { factor, found } = this;
    const { shift, count } = factor;
    const below = (point: number): number => found.filter((pair) => pair.value < point).length;
    for (let short = margin; 2 * short < Math.abs(value - shift); short *= 4) {
      const target = value - Math.sign(value - shift) * short;
      const expected = count + below(target) - below(shift);
      if ((yield* factor.factorizeAt(target, expected === 0)) && factor.count === expected) return true;
    }
    this.patience *= 2;
    if (!(yield* factor.factorizeAt(shift, count === 0))) yield* factor.factorizeNear(shift, count === 0);
    return false;
  }
}
