// What LDLᵀ and LU share: the scaling, the choice of threshold, and the judgement of the pivots.

import type { Steps } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import { checkValues } from '../../analysis/input';
import type { RefactorizeOptions } from '../../analysis/options';
import { scaleByMatching, serves } from '../../analysis/rescale';
import { doublesTaken } from '../../fronts/allocator';
import type { Scheme } from '../../fronts/scheme';
import { giveUpThreads } from '../../fronts/setup';
import type { Storage } from '../../fronts/storage';
import { putVectors } from '../../fronts/vectors';
import { explain, isFailedPivot, singularMessage } from '../diagnosis';
import { type Job, type Outcome, Solver, type Verdict } from '../solver';
import type { PivotRun } from './program';
import { type Finished, runInRoom } from './room';
import { DOUBTFUL, type Extremes, NO_SURVEY, quickSurvey, type Summary, type Survey, surveyPivots } from './survey';

/**
 * Multipliers stay within its inverse. A looser one would save delays, and refinement would repair the solves, but not
 * a determinant, a Schur complement or an inverse.
 */
const THRESHOLD = 0.01;
/** Pivots near the largest allow little growth, and show a rank. Past 0.5, a symmetric matrix might have none. */
export const STRICT_THRESHOLD = 0.4;
/** Whether a small pivot is round-off is for the test of singularity to say. This only keeps its square a double. */
const UNDERFLOW = 1e-140;
/** In the search for a rank: round-off alone is this large in the scaled matrix. */
const ROUND_OFF = 4 * Number.EPSILON;
/** A larger pivot of the scaled matrix may make a sound one look singular; and one larger still has cost half the digits. */
const SOME_GROWTH = 1e4;
const MOST_GROWTH = 1e8;

export abstract class PivotingSolver extends Solver {
  declare storage: Storage<PivotRun> | undefined;
  protected threshold: number;
  protected zero: number;
  /** Whether the scaling was made for these values, has been seen to serve them, or neither. */
  protected fit: 'made' | 'serves' | 'unknown';
  /** Whether scaling starts from the caller's units, as a last resort for a residual that is large in those. */
  protected asGiven = false;
  /** Whether the last pivots were accepted, and may be tried first, once. */
  protected replays = false;
  /** See Symbolic. It is of the values that the scaling was made for. */
  protected unmatched: number;
  /** The caller's index of a pivot that could not be found at all. */
  protected failed = -1;
  protected survey: Survey = NO_SURVEY;
  private readonly firstThreshold: number;
  private readonly tolerance: number;
  private readonly dropBelow: number | undefined;
  private summary!: Summary;
  private loadedScaling: Scaling | undefined;

  constructor(
    job: Job,
    private readonly scheme: Scheme<PivotRun>,
  ) {
    super(job);
    const { allowSingular = false, pivoting } = job.options;
    this.allowSingular = allowSingular;
    this.threshold = this.firstThreshold = pivoting?.pivotThreshold ?? THRESHOLD;
    this.tolerance = pivoting?.singularTolerance ?? 0;
    this.dropBelow = pivoting?.dropBelow;
    this.zero = this.dropBelow ?? UNDERFLOW;
    this.scaling = job.analysis.scaling;
    this.unmatched = job.analysis.unmatched ?? -1;
    this.fit = job.analyzed && this.scaling?.sums.length ? 'made' : 'unknown';
    if (this.fit === 'made') checkValues(this.matrix);
  }

  override load(values: Float64Array): void {
    super.load(values);
    this.fit = 'unknown';
    this.replays = this.finished;
    this.zero = this.dropBelow ?? UNDERFLOW;
  }

  equilibration(): Scaling {
    return this.scaling as Scaling;
  }

  override tighten(singular: boolean): boolean {
    const { least, largest } = this.survey;
    const lax = this.threshold < STRICT_THRESHOLD;
    if (this.fit !== 'made' && this.scaleAfresh()) {
      // The scaling of other values may be all that was wrong.
    } else if (singular && this.allowSingular) {
      if (this.zero >= DOUBTFUL) return false;
      this.zero = this.seeksRank ? Math.min(DOUBTFUL, 4 * Math.max(this.zero, least)) : ROUND_OFF;
      if (lax) this.threshold = STRICT_THRESHOLD;
    } else if (lax && (!singular || this.threshold < THRESHOLD || largest > SOME_GROWTH)) {
      this.threshold = STRICT_THRESHOLD;
    } else {
      if (singular || this.asGiven) return false;
      this.asGiven = true;
      if (!this.scaleAfresh()) return false;
    }
    return true;
  }

  override forget(): boolean {
    this.dropStorage();
    this.threshold = this.firstThreshold;
    this.zero = this.dropBelow ?? UNDERFLOW;
    this.asGiven = false;
    this.scaleAfresh();
    return true;
  }

  override zeros(side: number): ArrayLike<number> {
    const { zeros } = this.survey;
    const order = zeros.length > 0 ? this.factors.order(side) : [];
    return zeros.map((k) => order[k]);
  }

  refusal(): Error {
    const { zeros, weakest } =
      this.survey.weakest < 0 ? surveyPivots(this.factors.diagonal(), this.factorized) : this.survey;
    const index = this.failed >= 0 ? this.failed : this.factors.order(1)[zeros[0] ?? weakest];
    const line = this.matrix.symmetric ? 'row' : 'column';
    const unclear = `The matrix is nearly singular at ${line} ${index}, counting from 0, and has no clear rank. Regularize it.`;
    const message = this.allowSingular ? unclear : singularMessage('SINGULAR', index, line);
    return explain(this.matrix, { code: 'SINGULAR', index, message, exempt: this.exempt });
  }

  override outcome(): Outcome {
    const storage = this.storage as Storage;
    const { fronts, plan, tall } = storage;
    const { delayed, entries, flops } = this.summary;
    const used = doublesTaken(storage.records) + plan.threads * (tall?.size ?? 0);
    const peakBytes = storage.bytesWith(Math.max(plan.room, used));
    return {
      nnzL: fronts.nnzL + entries,
      flops: fronts.sides * (fronts.flops + flops),
      peakBytes,
      delayed,
      regularized: 0,
    };
  }

  protected get seeksRank(): boolean {
    return this.zero > UNDERFLOW;
  }

  /** Keeps the scaling if it serves, so that the last pivots can pass again. */
  protected checkScaling(): void {
    const { scaling, matrix } = this;
    if (this.fit !== 'unknown') return;
    if (scaling?.sums.length && serves(scaling, matrix)) this.fit = 'serves';
    else this.scaleAfresh();
  }

  /** Whether the pattern of the nonzero entries alone shows the matrix to be singular. Factorizing it might fill in without end. */
  protected isStructurallySingular(): boolean {
    if (this.unmatched < 0 || this.seeksRank || this.exempt.length > 0) return false;
    if (this.fit !== 'made') this.scaleAfresh();
    this.failed = this.unmatched;
    this.survey = { ...NO_SURVEY, largest: 0 };
    return this.unmatched >= 0;
  }

  /** Returns whether that changed the scaling. */
  protected scaleAfresh(): boolean {
    const before = this.scaling;
    checkValues(this.matrix);
    const { scaling: after, unmatched } = scaleByMatching(this.matrix, this.asGiven);
    this.unmatched = unmatched;
    this.scaling = after;
    this.fit = 'made';
    return !before || !after.rows.every((scale, i) => scale === before.rows[i] && after.cols[i] === before.cols[i]);
  }

  protected *factorizeFronts(options: RefactorizeOptions): Steps<Verdict> {
    const replays = this.replays && this.storage !== undefined;
    const storage = this.storage ?? (yield* this.allocate(this.scheme));
    yield* this.loadScaling(storage);
    this.replays = false;
    this.failed = -1;
    storage.memory.set = 1 - storage.memory.set;
    const settings = { threshold: Math.min(this.threshold, STRICT_THRESHOLD), zero: this.zero, replays };
    let outcome: Finished | number;
    try {
      outcome = yield* runInRoom(storage, settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      this.failed = storage.fronts.perm[error.index];
      this.survey = NO_SURVEY;
      return 'singular';
    } finally {
      this.findValues(storage);
    }
    if (typeof outcome === 'number') {
      if (storage.plan.threads === 1) throw storage.refusal(outcome);
      // The plan gave memory to threads that the delays now need.
      this.dropStorage();
      yield* giveUpThreads(this.setup);
      return yield* this.factorizeFronts(options);
    }
    [this.run, this.summary] = outcome;
    const verdict = this.judge(this.summary);
    return this.survey.largest > MOST_GROWTH &&
      this.threshold < STRICT_THRESHOLD &&
      !this.matrix.symmetric &&
      this.tighten(false)
      ? yield* this.factorize(options)
      : verdict;
  }

  /** Looks at the pivots of a factorization that ran to its end. */
  protected judge(extremes: Extremes): Verdict {
    this.survey = quickSurvey(extremes) ?? surveyPivots(this.factors.diagonal(), this.factorized);
    const { zeros, least } = this.survey;
    if (this.dropBelow !== undefined) return 'sound';
    if ((zeros.length > 0 && !this.seeksRank) || least <= this.tolerance) return 'singular';
    return least < DOUBTFUL ? 'doubtful' : 'sound';
  }

  override dropStorage(): void {
    super.dropStorage();
    this.loadedScaling = undefined;
    this.replays = false;
  }

  private *loadScaling(storage: Storage): Steps<void> {
    const { rows, cols } = this.equilibration();
    const { n, sides } = storage.fronts;
    if (this.loadedScaling === this.scaling) return;
    for (let side = 0; side < sides; side++) {
      const placement = { rows: this.pivotsOf(side), scale: undefined };
      yield* putVectors(
        storage,
        [side === 0 ? rows : cols],
        { at: storage.arena.scales + side * n, width: 1 },
        placement,
      );
    }
    this.loadedScaling = this.scaling;
  }
}
