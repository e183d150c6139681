// What LDLᵀ and LU share: the scaling, the choice of threshold, and the judgement of the pivots.

import type { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { Description, Fields, Scaling } from '@taskfront/sparse';
import { checkValues } from '../../analysis/input';
import type { RefactorizeOptions } from '../../analysis/options';
import { scaleByMatching, stillEquilibrates } from '../../analysis/rescale';
import { DOUBTFUL, type Extremes, THRESHOLD } from '../../numeric/diagonal';
import type { Ending, Engine, Figures, PivotedSettings } from '../../numeric/engine';
import { STRICT_THRESHOLD } from '../../numeric/pivoted/factorize';
import { explain, singularMessage } from './diagnosis';
import { type Job, Solver, type Verdict } from './solver';
import { NO_SURVEY, quickSurvey, type Survey, surveyPivots } from './survey';

/** Whether a small pivot is round-off is for the test of singularity to say. This only keeps its square a double. */
const UNDERFLOW = 1e-140;
/** In the search for a rank: round-off alone is this large in the scaled matrix. */
const ROUND_OFF = 4 * Number.EPSILON;
/** A larger pivot of the scaled matrix may make a sound one look singular. */
const SOME_GROWTH = 1e4;

export abstract class PivotingSolver extends Solver<PivotedSettings, Extremes> {
  protected threshold: number;
  protected zero: number;
  /** Whether the scaling was made for these values, has been checked against them, or neither. */
  protected fit: 'made' | 'checked' | 'unchecked';
  /** Whether scaling starts from the caller's units, as a last resort for a residual that is large in those. */
  protected asGiven = false;
  /** Whether the last pivots were accepted, and may be tried first, once. */
  protected replays = false;
  /** See Symbolic. It is of the values that the scaling was made for. */
  protected unmatched: number;
  protected survey: Survey = NO_SURVEY;
  private readonly firstThreshold: number;
  private readonly tolerance: number;
  private readonly dropBelow: number | undefined;

  constructor(job: Job) {
    super(job);
    const { allowSingular = false, pivoting } = job.options;
    this.allowSingular = allowSingular;
    this.threshold = this.firstThreshold = pivoting?.pivotThreshold ?? THRESHOLD;
    this.tolerance = pivoting?.singularTolerance ?? 0;
    this.dropBelow = pivoting?.dropBelow;
    this.zero = this.dropBelow ?? UNDERFLOW;
    this.scaling = job.analysis.scaling;
    this.unmatched = job.analysis.unmatched ?? -1;
    this.fit = job.analyzed && this.scaling?.sums.length ? 'made' : 'unchecked';
    if (this.fit === 'made') checkValues(this.matrix);
  }

  override load(values: Float64Array): void {
    super.load(values);
    this.fit = 'unchecked';
    this.replays = this.finished && this.opened !== undefined;
    this.zero = this.dropBelow ?? UNDERFLOW;
  }

  equilibration(): Scaling {
    return this.scaling as Scaling;
  }

  override increaseQuality(singular: boolean): boolean {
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

  override mayIncreaseQuality(singular: boolean): boolean {
    if (this.fit !== 'made') return true;
    if (singular && this.allowSingular) return this.zero < DOUBTFUL;
    const isLax = this.threshold < STRICT_THRESHOLD;
    return singular
      ? isLax && (this.threshold < THRESHOLD || this.survey.largest > SOME_GROWTH)
      : isLax || !this.asGiven;
  }

  override describe(): Description {
    const { threshold, zero, fit, asGiven, unmatched } = this;
    const { rows, cols, sums } = this.equilibration();
    const scaling = {
      rows,
      cols: this.matrix.symmetric ? undefined : cols,
      sums,
      fresh: fit === 'made',
      asGiven,
      unmatched,
    };
    return { ...super.describe(), threshold, zero: this.seeksRank ? zero : undefined, scaling };
  }

  override restore(fields: Fields): void {
    super.restore(fields);
    const { cols: n, symmetric } = this.matrix;
    const part = fields.part('scaling');
    const [rows, sums] = [part.positives('rows', n), part.reals('sums')];
    // Only a triangle does without them.
    part.check('sums', sums.length === (symmetric ? n : 2 * n) || (sums.length === 0 && !symmetric));
    this.scaling = { rows, cols: symmetric ? rows : part.positives('cols', n), sums };
    this.fit = part.flag('fresh') ? 'made' : 'unchecked';
    this.asGiven = part.flag('asGiven');
    this.unmatched = part.integer('unmatched', -1, n - 1);
    this.threshold = fields.number('threshold', Number.MIN_VALUE, 1);
    this.zero = fields.has('zero') ? fields.number('zero', UNDERFLOW, 1) : UNDERFLOW;
    this.analysis = { ...this.analysis, scaling: this.scaling, unmatched: this.unmatched };
  }

  override resume(engine: Engine, figures: Figures): void {
    super.resume(engine, figures);
    this.survey = surveyPivots(engine.diagonal(), this.factorized);
  }

  override startAfresh(): boolean {
    this.closeEngine();
    this.threshold = this.firstThreshold;
    this.zero = this.dropBelow ?? UNDERFLOW;
    this.asGiven = false;
    this.scaleAfresh();
    return true;
  }

  override zeros(side: number): ArrayLike<number> {
    const { zeros } = this.survey;
    const order = zeros.length > 0 ? this.engine.order(side) : [];
    return zeros.map((k) => order[k]);
  }

  refusal(failed?: number): TaskfrontError {
    const { zeros, weakest } =
      this.survey.weakest < 0 ? surveyPivots(this.engine.diagonal(), this.factorized) : this.survey;
    const index = failed ?? this.engine.order(1)[zeros[0] ?? weakest];
    const line = this.matrix.symmetric ? 'row' : 'column';
    const unclear = `The matrix is nearly singular at ${line} ${index}, counting from 0, and has no clear rank. Regularize it.`;
    const message = this.allowSingular ? unclear : singularMessage('SINGULAR', index, line);
    return explain(this.matrix, { code: 'SINGULAR', index, message, exempt: this.exempt });
  }

  /** Looks at the pivots of a factorization that ran to its end. */
  judge(extremes: Extremes): Verdict {
    this.survey = quickSurvey(extremes) ?? surveyPivots(this.engine.diagonal(), this.factorized);
    const { zeros, least } = this.survey;
    if (this.dropBelow !== undefined) return 'sound';
    if ((zeros.length > 0 && !this.seeksRank) || least <= this.tolerance) return 'singular';
    return least < DOUBTFUL ? 'doubtful' : 'sound';
  }

  override closeEngine(): void {
    super.closeEngine();
    this.replays = false;
  }

  protected get seeksRank(): boolean {
    return this.zero > UNDERFLOW;
  }

  /** Keeps the scaling if it still equilibrates, so that the last pivots can pass again. */
  protected checkScaling(): void {
    const { scaling, matrix } = this;
    if (this.fit !== 'unchecked') return;
    if (scaling?.sums.length && stillEquilibrates(scaling, matrix)) this.fit = 'checked';
    else this.scaleAfresh();
  }

  /** Whether the pattern of the nonzero entries alone shows the matrix to be singular. Factorizing it might fill in without end. */
  protected isStructurallySingular(): boolean {
    if (this.unmatched < 0 || this.seeksRank || this.exempt.length > 0) return false;
    if (this.fit !== 'made') this.scaleAfresh();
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

  protected runEngine(options: RefactorizeOptions): Steps<Ending<Extremes>> {
    const { threshold, zero, replays } = this;
    this.replays = false;
    this.survey = NO_SURVEY;
    return this.engine.factorize({ scaling: this.equilibration(), threshold, zero, replays }, options);
  }
}
