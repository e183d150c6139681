// LU of any square matrix: by columns if it is very sparse, and otherwise on fronts with two sides.

import type { Steps } from '@taskfront/runtime';
import { type Description, type Fields, findEntry } from '@taskfront/sparse';
import { checkValues } from '../../analysis/input';
import type { Kind, MethodOptions, RefactorizeOptions } from '../../analysis/options';
import { analyzeUnsymmetric, type UnsymmetricSymbolic } from '../../analysis/symbolic';
import { ColumnLu, columnBytes, suitsColumns } from '../../numeric/columns/column-lu';
import type { Extremes } from '../../numeric/diagonal';
import type { Ending, Engine, Figures } from '../../numeric/engine';
import { STRICT_THRESHOLD } from '../../numeric/pivoted/factorize';
import { SHAPES } from '../../plan/layout';
import type { Setup } from '../../plan/setup';
import { PivotingSolver } from './pivoting';
import type { Job, Verdict } from './solver';
import { isNoWeaker, type Survey } from './survey';

/** A larger pivot of the scaled matrix has cost half the digits. */
const MOST_GROWTH = 1e8;
/** New values are analyzed afresh when more than this share of the matched entries have fallen under that size. */
const MOST_WEAK = 0.01;
const WEAK = 0.01;
/** So they are when the analysis has this many times the flops of an earlier one, whose entries are that strong again. */
const COSTLY = 1.5;
const STRONG = 0.25;

/** A block size asks for tiles, and only tasks can be traced. */
export function byColumns(
  analysis: UnsymmetricSymbolic,
  { request }: Setup,
  { trace, profile }: RefactorizeOptions,
): boolean {
  const fits = columnBytes(analysis, analysis.tree.nnzL) <= request.memoryLimit;
  // A triangle is its own factor, so a file would save nothing.
  const isPaged = request.isPaged && analysis.matched.blocks < analysis.tree.n;
  return fits && !isPaged && request.blockSize === undefined && !trace && !profile && suitsColumns(analysis);
}

const MOST_DRIFT = 4;

export class LuSolver extends PivotingSolver {
  readonly shape = SHAPES.lu;
  declare analysis: UnsymmetricSymbolic;
  private readonly request: Pick<MethodOptions, 'ordering' | 'maxZeros' | 'expectedFactorizations'>;
  /** Whether the engine keeps columns, and whether the last try started from the pivots before it. */
  private hasColumns = false;
  private hasReplayed = false;
  /** The columns' pivots when they last went to the test of singularity. Had they failed, they would not be replayed. */
  private tested: Survey | undefined;
  /** Of the pivots that were last taken for new. */
  private range: Extremes = { least: 0, largest: Number.POSITIVE_INFINITY };
  /** Set once columns have failed for this solver's matrices. */
  private needsFronts = false;
  /** Where A stores each column's matched entry, or -1. */
  private matchedEntries: Int32Array | undefined;
  /** Of the analyses so far. */
  private cheapest: { rowOf: Int32Array; flops: number };
  private wantsAnalysis = false;

  constructor(
    job: Job<UnsymmetricSymbolic>,
    readonly kind: Kind,
  ) {
    super(job);
    const { tree, matched } = job.analysis;
    const { ordering, maxZeros, expectedFactorizations } = job.options;
    // A caller's method holds for new values too, and so does a caller's order, or 'natural'.
    const method = ordering === tree.ordering ? ordering : 'auto';
    const isFound = tree.ordering === 'amd' || tree.ordering === 'nd';
    this.request = { ordering: isFound ? method : tree.perm, maxZeros, expectedFactorizations };
    this.cheapest = { rowOf: matched.rowOf, flops: tree.flops };
  }

  *factorize(options: RefactorizeOptions): Steps<Ending<Extremes>> {
    this.needsFronts ||= this.seeksRank || Boolean(options.trace || options.profile);
    if (this.hasColumns && this.replays && !this.needsFronts) {
      const ending = yield* this.runEngine(options);
      if (ending.is === 'finished') return ending;
      this.scaleAfresh();
    }
    this.checkScaling();
    if (this.fit === 'checked' && this.isPoorlyMatched()) this.scaleAfresh();
    if (this.isStructurallySingular()) return { is: 'failed', index: this.unmatched };
    if (this.needsAnalysis()) yield* this.reanalyze(options);
    if (!this.needsFronts && (this.hasColumns || !this.opened) && byColumns(this.analysis, this.setup, options)) {
      if (!this.opened) this.adopt(new ColumnLu(this.analysis, this.setup, this.matrix.values));
      this.hasColumns = true;
      const ending = yield* this.runEngine(options);
      if (ending.is === 'finished') return ending;
      this.needsFronts = true;
    }
    if (this.hasColumns) this.closeEngine();
    if (!this.opened) yield* this.openEngine();
    return yield* this.runEngine(options);
  }

  override judge(extremes: Extremes): Verdict {
    const verdict = super.judge(extremes);
    // Pivots that have changed much are as good as new.
    const { least, largest } = this.survey;
    const fresh =
      !this.hasReplayed || this.range.least > MOST_DRIFT * least || largest > MOST_DRIFT * this.range.largest;
    if (fresh) this.range = { least, largest };
    if (this.hasColumns) return this.judgeColumns(verdict, fresh);
    if (this.survey.largest > MOST_GROWTH && this.threshold < STRICT_THRESHOLD) return 'unstable';
    // Unlike a symmetric one, a singular matrix here need have no small pivot, so new pivots are always doubtful.
    return verdict === 'sound' && fresh ? 'doubtful' : verdict;
  }

  override startAfresh(): boolean {
    this.needsFronts = false;
    this.wantsAnalysis = true;
    return super.startAfresh();
  }

  override describe(): Description {
    return { ...super.describe(), needsFronts: this.needsFronts };
  }

  override restore(fields: Fields): void {
    super.restore(fields);
    this.needsFronts = fields.flag('needsFronts');
  }

  override resume(engine: Engine, figures: Figures): void {
    super.resume(engine, figures);
    this.hasColumns = !engine.store;
  }

  override closeEngine(): void {
    super.closeEngine();
    this.hasColumns = false;
  }

  protected override runEngine(options: RefactorizeOptions): Steps<Ending<Extremes>> {
    this.hasReplayed = this.replays;
    return super.runEngine(options);
  }

  protected override checkScaling(): void {
    // By columns, a triangle has no choice of pivots to be scaled for.
    if (this.equilibration().sums.length > 0 || !byColumns(this.analysis, this.setup, {}) || this.needsFronts)
      super.checkScaling();
    else checkValues(this.matrix);
  }

  /** A triangle is singular only with a zero on its diagonal. */
  private judgeColumns(verdict: Verdict, fresh: boolean): Verdict {
    this.proven = this.analysis.matched.blocks === this.matrix.cols;
    if (verdict === 'singular') return verdict;
    if (fresh) this.tested = undefined;
    if (this.proven || (!fresh && (verdict === 'sound' || (this.tested && isNoWeaker(this.survey, this.tested)))))
      return 'sound';
    this.tested = this.survey;
    return 'doubtful';
  }

  /** A rank needs all of A as one block, and new values may need another matching. */
  private needsAnalysis(): boolean {
    const { matched, unmatched, scaling, tree } = this.analysis;
    if (this.wantsAnalysis) return true;
    if (this.seeksRank) return matched.blocks > 1;
    if (this.scaling === scaling || this.fit !== 'made') return false;
    if (unmatched >= 0 || this.isPoorlyMatched()) return true;
    const { rowOf, flops } = this.cheapest;
    return tree.flops > COSTLY * flops && !this.hasManyUnder(STRONG, rowOf, this.entriesOf(rowOf));
  }

  private isPoorlyMatched(): boolean {
    const { rowOf } = this.analysis.matched;
    this.matchedEntries ??= this.entriesOf(rowOf);
    return this.hasManyUnder(WEAK, rowOf, this.matchedEntries);
  }

  private entriesOf(rowOf: Int32Array): Int32Array {
    return rowOf.map((i, j) => findEntry(this.matrix, i, j));
  }

  private hasManyUnder(size: number, rowOf: Int32Array, entries: Int32Array): boolean {
    const { values } = this.matrix;
    const { rows, cols, sums } = this.equilibration();
    let weak = 0;
    for (let j = 0; j < cols.length; j++) {
      const p = entries[j];
      if (p < 0 || Math.abs(values[p]) * rows[rowOf[j]] * cols[j] < size) weak++;
    }
    // Dense lines are scaled down on purpose, but are too few to count.
    return weak > MOST_WEAK * cols.length + 2 * Math.sqrt(sums.length);
  }

  private *reanalyze({ signal }: RefactorizeOptions): Steps<void> {
    const { setup } = this;
    this.closeEngine();
    this.matchedEntries = undefined;
    const input = { pattern: this.analysis.pattern, values: this.matrix.values };
    const request = {
      ...this.request,
      threads: setup.request.threads,
      threadsWanted: setup.threadsWanted,
      deterministic: setup.request.deterministic,
      runtime: setup.runtime,
      signal,
    };
    this.analysis = yield* analyzeUnsymmetric(input, request, this.seeksRank);
    this.scaling = this.analysis.scaling;
    this.unmatched = this.analysis.unmatched;
    this.fit = 'made';
    this.wantsAnalysis = false;
    const { matched, tree } = this.analysis;
    if (tree.flops < this.cheapest.flops) this.cheapest = { rowOf: matched.rowOf, flops: tree.flops };
  }
}
