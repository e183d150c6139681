// One Lanczos run on (A − σM)⁻¹M, from a random block, with all the pairs that were found locked. The operator has the
// eigenvalues θ = 1 / (λ − σ), so the largest in magnitude belong to the λ nearest σ. In buckling it is symmetric in the
// inner product of A, and has the Krylov spaces of (A − σM)⁻¹A without the round-off of a product with A.
import { type Backend, roundUp } from '@taskfront/dense';
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { physicalMemory, type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addProduct, allocate, type Random } from '@taskfront/sparse';
import { uniform } from '../random';
import { Basis } from './basis';
import { keptOf, lanczos, NOTHING_NEW, type Ritz, TOLERANCE, type Verdict } from './lanczos';
import { addByMending, SLACK } from './mend';
import { type Pair, pairsOf, timesI } from './pencil';
import type { ShiftedFactor } from './shifted-factor';
import { Vectors } from './vectors';

/** Round-off goes by the largest θ, so a run yields only those within this factor of it. The next has it locked. */
const RANGE = 1e4;
/** Blocks in the basis, beside twice the wanted vectors. More save restarts, and cost memory and orthogonalization. */
const SPARE_BLOCKS = 8;
/** The time of the small eigenproblem for each cube of its order, in units of a step's time for each element and row. */
const DENSE_COST = 10;
/** In the real form, a Ritz vector may be i x for an x that was just taken. It counts if this share of it is new. */
export const NEW_ENOUGH = 0.05;
/**
 * No shift tells apart eigenvalues that differ by round-off, and any mix of their vectors serves. So a pair has also
 * converged if its residual in A − λM is this share of λ; or, after so many restarts in vain, of a soft row.
 */
const ROUND_OFF = 2e-15;
const RESTARTS_IN_VAIN = 2;

export interface Setting {
  backend: Backend;
  maxMemory: number;
  signal: AbortSignal | undefined;
  /** Gets the number of pairs that have converged so far. */
  report(count: number): void;
}

export interface Outcome extends Verdict {
  /** The wanted pairs that have converged, and the others of the window, each from the nearest to the shift on. */
  converged: Ritz[];
  open: Ritz[];
  /** Since the last time that a pair converged. */
  restartsInVain: number;
}

export interface Result extends Outcome {
  /** Those that converged, and failed their check. */
  spoilt: Ritz[];
}

export interface Request {
  wanted: number;
  /** Only the eigenvalues between these are wanted. */
  window: [low: number, high: number];
  /** A pair with a larger backward error is not taken. */
  worstError: number;
  /**
   * Whether the run should end as soon as round-off is all that is left. If it goes on in a cluster, each new vector is
   * magnified round-off, which grows in the null space of M until the inner products are lost.
   */
  isWary: boolean;
  /** See Basis. */
  swamped: number;
  random: Random;
  shouldStop(outcome: Omit<Outcome, 'isOver'>, restarts: number): boolean;
}

/** A solve takes little longer for a block than for one vector, but a wider block needs more vectors in all. */
export const blockFor = (wanted: number, strip: number): number =>
  roundUp(wanted <= 4 ? 4 : wanted <= 48 ? 8 : 16, strip);

export const fits = (doubles: number, { maxMemory }: Setting): boolean =>
  8 * doubles <= Math.min(maxMemory, physicalMemory());

export function checkRoom(doubles: number, setting: Setting): void {
  if (fits(doubles, setting)) return;
  const bytes = 8 * doubles;
  const limit = bytes > setting.maxMemory ? 'maxMemory allows' : 'this host has';
  const message = `The Lanczos basis needs ${formatBytes(bytes)}, which is more than ${limit}. Ask for fewer pairs at a time, with sigma or a shorter interval.`;
  throw new TaskfrontError('TOO_LARGE', message, { bytes });
}

export class Round {
  private readonly basis: Basis;
  private readonly work: Float64Array[];
  /** Rows: those of the locked vectors, and those of the run. */
  private readonly locked: number;
  private readonly room: number;
  /** The most pairs that had converged at once, and the restart at which they first did. */
  private best = { converged: 0, restarts: 0 };

  constructor(
    private readonly factor: ShiftedFactor,
    private readonly found: Pair[],
    private readonly request: Request,
    private readonly setting: Setting,
  ) {
    const { n, metric } = factor.pencil;
    const block = blockFor(request.wanted, setting.backend.strip);
    this.locked = roundUp(found.length, block);
    this.room = roundUp(2 * request.wanted, block) + (SPARE_BLOCKS + 1) * block;
    const capacity = this.locked + this.room;
    checkRoom(Vectors.doublesFor(n, Boolean(metric), capacity), setting);
    this.work = Array.from({ length: block }, () => allocate(Float64Array, n));
    this.basis = new Basis(new Vectors(setting.backend, n, metric, capacity, setting.signal), block, request.swamped);
  }

  /** Adds to the pairs found. Returns nothing if they span all that M can see. */
  *run(): Steps<Result | undefined> {
    const { basis, found, locked, room } = this;
    const { block } = basis;
    try {
      for (let k = 0; k < locked; k += block) yield* basis.load(found.slice(k, k + block).map(({ vector }) => vector));
      if (!(yield* this.start())) return undefined;
      const outcome = yield* lanczos({
        basis,
        room,
        kept: keptOf(this.request.wanted, room, block),
        credit: this.request.isWary ? Number.POSITIVE_INFINITY : (this.factor.pencil.n * block * room) / DENSE_COST,
        signal: this.setting.signal,
        image: () => this.image(basis.size - block),
        judge: (pairs, restarts) => this.judge(pairs, restarts),
      });
      return { ...outcome, spoilt: yield* this.accept(outcome.converged) };
    } finally {
      basis.vectors.release();
    }
  }

  /** The operator's image of the block at row `first`. */
  private *image(first: number): Steps<Float64Array[]> {
    const { factor, work } = this;
    const { isBuckling, M } = factor.pencil;
    this.basis.vectors.take(first, work, isBuckling ? 'plain' : 'mass');
    if (isBuckling) {
      const product = new Float64Array(M.cols);
      for (const vector of work) {
        vector.set(addProduct(M, vector, 1, product.fill(0)));
        yield* yieldToEventLoop(this.setting.signal);
      }
    }
    yield* factor.solve(work);
    return work;
  }

  /** Adds a random block. The operator takes from it what lies in the null space of M. */
  private *start(): Steps<boolean> {
    const { basis, work, locked } = this;
    const { spans, metric } = this.factor.pencil;
    for (const vector of work)
      for (let i = 0; i < vector.length; i++) vector[i] = spans[i] * uniform(this.request.random);
    yield* basis.append(work, { floor: NOTHING_NEW });
    if (metric) {
      yield* this.image(locked);
      basis.truncate(locked);
      yield* basis.append(work, { floor: NOTHING_NEW });
    }
    return basis.alive.includes(true, locked);
  }

  private *judge(all: Ritz[], restarts: number): Steps<Outcome> {
    const { wanted, window, shouldStop } = this.request;
    const { shift } = this.factor;
    const sorted = all.filter(({ theta }) => theta !== 0).sort((a, b) => Math.abs(b.theta) - Math.abs(a.theta));
    const inside = sorted.filter(({ theta }) => window[0] - shift < 1 / theta && 1 / theta < window[1] - shift);
    const ready = inside.slice(0, wanted).filter(({ theta }) => RANGE * Math.abs(theta) >= Math.abs(sorted[0].theta));
    const isSlow = restarts - this.best.restarts > RESTARTS_IN_VAIN;
    const softRow = isSlow || this.request.isWary ? 1 : 0;
    const converged = ready.filter(({ theta, residual }) => {
      const roundOff = ROUND_OFF * (Math.abs(shift + 1 / theta) + softRow) * Math.abs(theta);
      return residual <= Math.max(TOLERANCE, roundOff) * Math.abs(theta);
    });
    if (converged.length > this.best.converged && !isSlow) this.best = { converged: converged.length, restarts };
    this.setting.report(this.found.length + converged.length);
    yield* yieldToEventLoop(this.setting.signal);

    const leading = inside.slice(0, wanted + this.basis.block);
    const outcome = {
      pairs: [...leading, ...sorted.filter((pair) => !leading.includes(pair))],
      converged,
      open: inside.filter((pair) => !converged.includes(pair)),
      restartsInVain: restarts - this.best.restarts,
    };
    // A Ritz value comes to its eigenvalue from afar, so more may enter the window at first.
    const isAll = ready.length === wanted || restarts > 0 || (ready.length > 0 && ready.length < inside.length);
    return { ...outcome, isOver: (isAll && converged.length === ready.length) || shouldStop(outcome, restarts) };
  }

  /** One more step of inverse iteration cleans the Ritz vectors as it did the first block. Returns those that then fail. */
  private *accept(pairs: Ritz[]): Steps<Ritz[]> {
    const { basis, found, locked } = this;
    const { pencil } = this.factor;
    const { block } = basis;
    const factors = Array.from(
      { length: roundUp(pairs.length, block) },
      (_, k) => pairs[k]?.coordinates ?? new Float64Array(0),
    );
    if (pairs.length > 0) yield* basis.compress(locked, factors);
    const cleaned: Float64Array<ArrayBuffer>[] = [];
    for (let k = 0; k < pairs.length; k += block) {
      for (const [c, y] of (yield* this.image(locked + k)).slice(0, pairs.length - k).entries()) {
        const x = y.map((value) => value / pairs[k + c].theta);
        cleaned.push(x, ...(pencil.copies === 2 ? [timesI(x)] : []));
      }
    }
    basis.truncate(locked);
    const { copies } = pencil;
    const [{ worstError }, { signal }] = [this.request, this.setting];
    const before = found.length;
    const failed: number[] = [];
    for (let k = 0; k < cleaned.length; k += block) {
      const batch = cleaned.slice(k, k + block);
      yield* basis.append(batch, { floor: NEW_ENOUGH, slack: SLACK });
      const rows = basis.vectors.take(locked + k, this.work, 'plain');
      for (let c = 0; c < batch.length; c += copies) {
        const added = basis.alive[locked + k + c] ? pairsOf(pencil, new Float64Array(rows[c])) : undefined;
        if (added && added[0].backwardError <= worstError) found.push(...added);
        // A dropped vector is i x for an x that was taken, if any was.
        else if (added || found.length === before) failed.push(k + c);
        yield* yieldToEventLoop(signal);
      }
    }
    const spoilt: Ritz[] = [];
    for (const k of failed) {
      if (!(yield* addByMending(pencil, found, cleaned[k], worstError, signal))) spoilt.push(pairs[k / copies]);
    }
    return spoilt;
  }
}
