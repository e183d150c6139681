// What LDLᵀ and LU share: the scaling, the runs of the graph, and the judgement of the pivots.
import { KERNEL_SCRATCH } from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { checkFinite, type Scaling, stillServes } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../../analysis/options';
import { scaleByMatching } from '../../analysis/rescale';
import { pivotCount } from '../../analysis/tree';
import { doublesNeeded, doublesTaken, OUT_OF_ROOM } from '../../fronts/allocator';
import { WIDEST_BATCH } from '../../fronts/arena';
import { clearRecords, createRecords, growLabels, LABELS_TAKEN, NEEDED, type Records } from '../../fronts/records';
import type { Scheme } from '../../fronts/scheme';
import type { Storage } from '../../fronts/storage';
import { explain, isFailedPivot, singularMessage } from '../diagnosis';
import { type Job, type Outcome, Solver, type Verdict } from '../solver';
import type { PivotSettings } from './panel';
import { DOUBTFUL, NO_SURVEY, quickSurvey, type Survey, surveyPivots } from './survey';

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
  declare storage: Storage<PivotSettings> | undefined;
  protected readonly allowSingular: boolean;
  protected threshold: number;
  protected zero = UNDERFLOW;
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
  private readonly tolerance: number;
  /** The records before the last, which the next run writes over. */
  private older: Records | undefined;
  private loadedScaling: Scaling | undefined;
  private sums: Float64Array | undefined;

  constructor(
    job: Job,
    private readonly scheme: Scheme<PivotSettings>,
  ) {
    super(job);
    const { allowSingular = false, pivoting } = job.options;
    this.allowSingular = allowSingular;
    this.threshold = pivoting?.pivotThreshold ?? THRESHOLD;
    this.tolerance = pivoting?.singularTolerance ?? 0;
    this.scaling = job.analysis.scaling;
    this.unmatched = job.analysis.unmatched ?? -1;
    this.fit = job.analyzed && this.scaling?.sums.length ? 'made' : 'unknown';
    if (this.fit === 'made') checkFinite(this.matrix);
  }

  override load(values: Float64Array): void {
    super.load(values);
    this.fit = 'unknown';
    this.replays = this.finished;
    this.zero = UNDERFLOW;
  }

  equilibration(): Scaling {
    return this.scaling as Scaling;
  }

  override scaledSums(): Float64Array | undefined {
    const sums = { made: this.scaling?.sums, serves: this.sums, unknown: undefined }[this.fit];
    return sums?.length ? sums : undefined;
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
    const { fronts } = storage;
    const front = storage.createFront();
    let { nnzL, flops } = fronts;
    let delayed = 0;
    for (let s = 0; s < fronts.supernodes; s++) {
      const { candidates, pivots, updates } = front.open(s);
      const own = pivotCount(fronts, s);
      if (candidates === own && pivots === own) continue;
      const below = updates + candidates - pivots;
      delayed += candidates - pivots;
      nnzL += entriesOf(pivots, below) - entriesOf(own, updates);
      flops += flopsOf(pivots, below) - flopsOf(own, updates);
    }
    const { plan, tall, memory } = storage;
    const used = doublesTaken(memory.records as Records) + plan.threads * (tall?.size ?? 0);
    const peakBytes = storage.bytesWith(Math.max(plan.room, used));
    return { nnzL, flops: fronts.sides * flops, peakBytes, delayed, regularized: 0 };
  }

  protected get seeksRank(): boolean {
    return this.zero > UNDERFLOW;
  }

  /** Keeps the scaling if it serves, so that the last pivots can pass again. */
  protected checkScaling(): void {
    const { scaling, matrix } = this;
    if (this.fit !== 'unknown') return;
    this.sums ??= new Float64Array(matrix.symmetric ? matrix.cols : 2 * matrix.cols);
    if (scaling?.sums.length && stillServes(scaling, matrix, this.sums)) this.fit = 'serves';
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
    checkFinite(this.matrix);
    const { scaling: after, unmatched } = scaleByMatching(this.matrix, this.asGiven);
    this.unmatched = unmatched;
    this.scaling = after;
    this.fit = 'made';
    return !before || !after.rows.every((scale, i) => scale === before.rows[i] && after.cols[i] === before.cols[i]);
  }

  protected *factorizeFronts(options: RefactorizeOptions): Steps<Verdict> {
    const storage = this.storage ?? (yield* this.allocate(this.scheme));
    this.loadScaling(storage);
    const last = storage.memory.records;
    const records = this.older ?? createRecords(storage.fronts, storage.graphs.factorization.args.length);
    const previous = this.replays ? last : undefined;
    this.older = last;
    this.replays = false;
    this.failed = -1;
    storage.memory.records = records;
    clearRecords(records);
    try {
      let wasted = false;
      while (!(yield* this.runGraph(storage, previous, options))) wasted = this.makeRoom(storage, records, wasted);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      this.failed = error.index;
      this.survey = NO_SURVEY;
      return 'singular';
    }
    this.makeRoomToSolve(storage, records);
    const verdict = this.judge();
    return this.survey.largest > MOST_GROWTH &&
      this.threshold < STRICT_THRESHOLD &&
      !this.matrix.symmetric &&
      this.tighten(false)
      ? yield* this.factorize(options)
      : verdict;
  }

  /** Looks at the pivots of a factorization that ran to its end. */
  protected judge(): Verdict {
    const records = this.storage?.memory.records;
    this.survey = (records && quickSurvey(records)) ?? surveyPivots(this.factors.diagonal(), this.factorized);
    const { zeros, least } = this.survey;
    if ((zeros.length > 0 && !this.seeksRank) || least <= this.tolerance) return 'singular';
    return least < DOUBTFUL ? 'doubtful' : 'sound';
  }

  override dropStorage(): void {
    super.dropStorage();
    this.older = this.loadedScaling = undefined;
    this.replays = false;
  }

  private loadScaling({ view, arena, fronts }: Storage): void {
    const { rows, cols } = this.equilibration();
    const { n, perm, sides } = fronts;
    const rowOf = this.analysis.matched?.rowOf;
    if (this.loadedScaling === this.scaling) return;
    for (let k = 0; k < n; k++) {
      view.doubles[arena.scales + k] = rows[rowOf ? rowOf[perm[k]] : perm[k]];
      view.doubles[arena.scales + (sides - 1) * n + k] = cols[perm[k]];
    }
    this.loadedScaling = this.scaling;
  }

  /** Returns false if the run stopped for lack of room. The next takes up the tasks that have not finished. */
  private *runGraph(
    storage: Storage<PivotSettings>,
    previous: Records | undefined,
    options: RefactorizeOptions,
  ): Steps<boolean> {
    const threshold = Math.min(this.threshold, STRICT_THRESHOLD);
    try {
      this.run = yield* storage.factorize({ threshold, zero: this.zero, room: storage.room, previous }, options);
      return true;
    } catch (error) {
      if (error instanceof TaskfrontError && error.message === OUT_OF_ROOM) return false;
      throw error;
    }
  }

  /**
   * What a stopped task had taken stays unused. If only that waste may be what passes the limit, the work starts over in
   * all the room that there is. Returns whether the heap holds such waste.
   */
  private makeRoom(storage: Storage, records: Records, wasted: boolean): boolean {
    if (records.heaps[LABELS_TAKEN + NEEDED] > records.labels.length) growLabels(records);
    const startsOver = wasted && doublesNeeded(records) > storage.mostRoom;
    if (startsOver) clearRecords(records);
    this.grow(storage, startsOver ? storage.mostRoom : doublesNeeded(records), doublesTaken(records));
    return !startsOver;
  }

  /** A solve keeps a batch of right-hand sides for each row of a front. */
  private makeRoomToSolve(storage: Storage, records: Records): void {
    const { fronts, arena, plan } = storage;
    const front = storage.createFront();
    let size = 0;
    for (let s = 0; s < fronts.supernodes; s++) size = Math.max(size, WIDEST_BATCH * front.open(s).height);
    const at = doublesTaken(records);
    storage.tall = size > arena.scratchSize - KERNEL_SCRATCH ? { at, size } : undefined;
    if (storage.tall) this.grow(storage, at + plan.threads * size, at);
  }

  private grow(storage: Storage, needed: number, used: number): void {
    if (needed <= storage.room) return;
    storage.grow(needed, used);
    this.findValues(storage);
  }
}

const entriesOf = (k: number, m: number): number => k * ((k + 1) / 2 + m);
const flopsOf = (k: number, m: number): number => k * m * (m + k + 1) + (k * (k + 1) * (2 * k + 1)) / 6;
