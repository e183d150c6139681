// LU of any square matrix: by columns if it is very sparse, and otherwise on fronts with two sides.
import type { Steps } from '@taskfront/runtime';
import { checkFinite, findEntry, type Matching, type Scaling, weightedMatching } from '@taskfront/sparse';
import type { Kind, MethodOptions, RefactorizeOptions } from '../../analysis/options';
import { analyzeUnsymmetric, type UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Setup } from '../../fronts/setup';
import { pivotingScheme } from '../pivoting/program';
import { PivotingSolver } from '../pivoting/solver';
import { isNoWeaker, type Survey } from '../pivoting/survey';
import type { Job, Outcome, Verdict } from '../solver';
import { ColumnLu, columnBytes, suitsColumns } from './column-lu';
import { findCoupling } from './coupling';

/** The partner's row becomes the pivot row. */
export const LU = pivotingScheme('lu', 2, (search, c, partner) => {
  search.interchange(0, c, partner);
  return true;
});

/** New values are analyzed afresh when more than this share of the matched entries have fallen under that size. */
const MOST_WEAK = 0.01;
const WEAK = 0.01;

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
  private readonly request: Pick<MethodOptions, 'ordering' | 'maxZeros'>;
  private columns: ColumnLu | undefined;
  /** The columns' pivots when they last went to the test of singularity. Had they failed, they would not be replayed. */
  private tested: Survey | undefined;
  /** Set once columns have failed for this solver's matrices. */
  private needsFronts = false;
  /** Of the values that were last scaled. */
  private matching: Pick<Matching, 'rowOf' | 'unmatched'>;
  /** Where A stores each column's matched entry, or -1. */
  private matchedEntries: Int32Array | undefined;

  constructor(
    job: Job<UnsymmetricSymbolic>,
    readonly kind: Kind,
  ) {
    super(job, LU);
    const { tree, matched, unmatched } = job.analysis;
    // A caller's order, or 'natural', holds for new values too.
    this.request = {
      ordering: tree.ordering === 'amd' || tree.ordering === 'nd' ? 'auto' : tree.perm,
      maxZeros: job.options.maxZeros,
    };
    this.matching = { rowOf: matched.rowOf, unmatched };
  }

  *factorize(options: RefactorizeOptions): Steps<Verdict> {
    this.needsFronts ||= this.seeksRank || Boolean(options.trace || options.profile);
    this.failed = -1;
    if (this.columns && this.replays && !this.needsFronts) {
      this.replays = false;
      if (yield* this.columns.replay(options)) return this.judgeBlocks(false);
      this.scaleAfresh();
    }
    const fresh = !this.replays;
    if (this.kind !== 'lu') checkFinite(this.matrix);
    else this.checkScaling();
    if (this.fit === 'serves' && this.isPoorlyMatched()) this.scaleAfresh();
    if (this.fit === 'made' && this.matching.unmatched >= 0 && !this.seeksRank) {
      this.failed = this.matching.unmatched;
      return 'singular';
    }
    if (this.seeksRank ? this.analysis.matched.blocks > 1 : this.isMatchedAnew()) yield* this.reanalyze(options);
    if (!this.needsFronts && !this.storage && byColumns(this.analysis, this.setup, options)) {
      if (!this.columns) this.keepValues();
      this.columns ??= new ColumnLu(this.analysis);
      this.factors = this.columns;
      const { matrix, threshold, setup } = this;
      const done = yield* this.columns.factorize(
        matrix.values,
        this.equilibration(),
        threshold,
        setup.request.memoryLimit,
        options,
      );
      if (done) return this.judgeBlocks(true);
      this.needsFronts = true;
    }
    this.columns = undefined;
    const verdict = yield* this.factorizeFronts(options);
    const { pattern, matched } = this.analysis;
    if (this.storage && matched.coupled > 0) this.coupling ??= findCoupling(pattern, matched, this.storage.fronts);
    return verdict === 'sound' && fresh ? 'doubtful' : verdict;
  }

  override tighten(singular: boolean): boolean {
    if (this.failed >= 0 && this.failed === this.matching.unmatched && !this.allowSingular) return false;
    return super.tighten(singular);
  }

  override solveByColumns(vectors: Float64Array[], transposed: boolean): boolean {
    for (const vector of vectors) this.columns?.solve(vector, transposed);
    return this.columns !== undefined;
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

  protected rescale(): Scaling {
    // A triangle has no choice of pivots to be scaled for, until its rank is sought.
    if (this.kind !== 'lu' && !this.seeksRank) return this.analysis.scaling;
    const matching = weightedMatching(this.matrix, { asGiven: this.asGiven });
    this.matching = matching;
    return matching.scaling;
  }

  /**
   * Unlike a symmetric one, a singular matrix here need have no small pivot, so new pivots are always doubtful. A
   * triangle is singular only with a zero on its diagonal.
   */
  private judgeBlocks(fresh: boolean): Verdict {
    const verdict = this.judge();
    this.proven = this.analysis.matched.blocks === this.matrix.cols;
    if (verdict === 'singular') return verdict;
    if (fresh) this.tested = undefined;
    if (this.proven || (!fresh && (verdict === 'sound' || (this.tested && isNoWeaker(this.survey, this.tested)))))
      return 'sound';
    this.tested = this.survey;
    return 'doubtful';
  }

  private isMatchedAnew(): boolean {
    const { matched, unmatched } = this.analysis;
    if (this.matching.rowOf === matched.rowOf || this.fit !== 'made') return false;
    return unmatched >= 0 || this.isPoorlyMatched();
  }

  private isPoorlyMatched(): boolean {
    const { matrix } = this;
    const { rowOf } = this.analysis.matched;
    const { rows, cols, sums } = this.equilibration();
    this.matchedEntries ??= rowOf.map((i, j) => findEntry(matrix, i, j));
    let weak = 0;
    for (let j = 0; j < cols.length; j++) {
      const p = this.matchedEntries[j];
      if (p < 0 || Math.abs(matrix.values[p]) * rows[rowOf[j]] * cols[j] < WEAK) weak++;
    }
    // Dense lines are scaled down on purpose, but are too few to count.
    return weak > MOST_WEAK * cols.length + 2 * Math.sqrt(sums.length);
  }

  private *reanalyze({ signal }: RefactorizeOptions): Steps<void> {
    const { setup } = this;
    this.dropStorage();
    this.columns = this.coupling = this.matchedEntries = undefined;
    const input = { pattern: this.analysis.pattern, values: this.matrix.values };
    const request = { ...this.request, threads: setup.request.threads, runtime: setup.runtime, signal };
    this.analysis = yield* analyzeUnsymmetric(input, request, this.seeksRank);
    this.scaling = this.analysis.scaling;
    this.matching = { rowOf: this.analysis.matched.rowOf, unmatched: this.analysis.unmatched };
    this.fit = 'made';
  }
}
