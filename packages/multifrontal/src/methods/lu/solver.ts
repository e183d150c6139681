// LU of any square matrix: by columns if it is very sparse, and otherwise on fronts with two sides.

import type { Steps } from '@taskfront/runtime';
import { findEntry } from '@taskfront/sparse';
import { checkValues } from '../../analysis/input';
import type { Kind, MethodOptions, RefactorizeOptions } from '../../analysis/options';
import { analyzeUnsymmetric, type UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Setup } from '../../fronts/setup';
import { pivotingScheme } from '../pivoting/program';
import { PivotingSolver } from '../pivoting/solver';
import { isNoWeaker, type Survey } from '../pivoting/survey';
import type { Job, Outcome, Verdict } from '../solver';
import { ColumnLu, columnBytes, suitsColumns } from './column-lu';

export const LU = pivotingScheme('lu', 2);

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
  return fits && request.blockSize === undefined && !trace && !profile && suitsColumns(analysis);
}

export class LuSolver extends PivotingSolver {
  declare analysis: UnsymmetricSymbolic;
  private readonly request: Pick<MethodOptions, 'ordering' | 'maxZeros' | 'expectedFactorizations'>;
  private columns: ColumnLu | undefined;
  /** The columns' pivots when they last went to the test of singularity. Had they failed, they would not be replayed. */
  private tested: Survey | undefined;
  /** Set once columns have failed for this solver's matrices. */
  private needsFronts = false;
  /** Where A stores each column's matched entry, or -1. */
  private matchedEntries: Int32Array | undefined;
  /** Of the analyses so far. */
  private cheapest: { rowOf: Int32Array; flops: number };
  private isForgotten = false;

  constructor(
    job: Job<UnsymmetricSymbolic>,
    readonly kind: Kind,
  ) {
    super(job, LU);
    const { tree, matched } = job.analysis;
    const { ordering, maxZeros, expectedFactorizations } = job.options;
    // A caller's method holds for new values too, and so does a caller's order, or 'natural'.
    const method = ordering === tree.ordering ? ordering : 'auto';
    const isFound = tree.ordering === 'amd' || tree.ordering === 'nd';
    this.request = { ordering: isFound ? method : tree.perm, maxZeros, expectedFactorizations };
    this.cheapest = { rowOf: matched.rowOf, flops: tree.flops };
  }

  *factorize(options: RefactorizeOptions): Steps<Verdict> {
    this.needsFronts ||= this.seeksRank || Boolean(options.trace || options.profile);
    this.failed = -1;
    if (this.columns && this.replays && !this.needsFronts) {
      this.replays = false;
      if (yield* this.columns.replay(this.matrix.values, options)) return this.judgeColumns(false);
      this.scaleAfresh();
    }
    this.checkScaling();
    if (this.fit === 'serves' && this.isPoorlyMatched()) this.scaleAfresh();
    if (this.isStructurallySingular()) return 'singular';
    if (this.needsAnalysis()) yield* this.reanalyze(options);
    if (!this.needsFronts && !this.storage && byColumns(this.analysis, this.setup, options)) {
      if (yield* this.factorizeColumns(options)) return this.judgeColumns(true);
      this.needsFronts = true;
    }
    this.dropColumns();
    const fresh = !this.replays;
    const verdict = yield* this.factorizeFronts(options);
    // Unlike a symmetric one, a singular matrix here need have no small pivot, so new pivots are always doubtful.
    return verdict === 'sound' && fresh ? 'doubtful' : verdict;
  }

  override solveByColumns(vectors: Float64Array[], transposed: boolean): boolean | undefined {
    const { columns } = this;
    return columns && vectors.map((vector) => columns.solve(vector, transposed)).every(Boolean);
  }

  override forget(): boolean {
    this.needsFronts = false;
    this.isForgotten = true;
    return super.forget();
  }

  override release(): void {
    super.release();
    this.dropColumns();
  }

  override outcome(): Outcome {
    const { columns, analysis } = this;
    const { coupled } = analysis.matched;
    if (!columns) {
      const outcome = super.outcome();
      return { ...outcome, nnzU: outcome.nnzL + coupled };
    }
    const { nnzL, nnzU, flops } = columns.size;
    const peakBytes = columnBytes(analysis, Math.max(analysis.tree.nnzL, nnzL, nnzU));
    return { nnzL, nnzU: nnzU + coupled, flops, peakBytes, delayed: 0, regularized: 0 };
  }

  protected override checkScaling(): void {
    // By columns, a triangle has no choice of pivots to be scaled for.
    if (this.equilibration().sums.length > 0 || !byColumns(this.analysis, this.setup, {}) || this.needsFronts)
      super.checkScaling();
    else checkValues(this.matrix);
  }

  private dropColumns(): void {
    this.columns?.release();
    this.columns = undefined;
  }

  private *factorizeColumns(options: RefactorizeOptions): Steps<boolean> {
    if (!this.columns) this.keepValues();
    this.columns ??= new ColumnLu(this.analysis, this.setup.backend);
    this.factors = this.columns;
    const { matrix, threshold, setup } = this;
    return yield* this.columns.factorize(
      matrix.values,
      this.equilibration(),
      threshold,
      setup.request.memoryLimit,
      options,
    );
  }

  /** A triangle is singular only with a zero on its diagonal. */
  private judgeColumns(fresh: boolean): Verdict {
    const verdict = this.judge((this.columns as ColumnLu).extremes());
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
    if (this.isForgotten) return true;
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
    this.dropStorage();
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
    this.isForgotten = false;
    const { matched, tree } = this.analysis;
    if (tree.flops < this.cheapest.flops) this.cheapest = { rowOf: matched.rowOf, flops: tree.flops };
  }
}
