// LDLᵀ of any symmetric matrix: it runs the graph, and mends the tree, until no pivot is delayed.
import { checkFinite } from '@taskfront/sparse';
import type { Analysis } from '../analysis';
import { explain, singularMessage } from '../driver/diagnosis';
import { planFor } from '../driver/setup';
import { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import { Storage } from '../driver/storage';
import type { FactorOptions, RefactorizeOptions } from '../options';
import type { Tree } from '../plan/tree';
import { finalOrder, forEachPivot } from '../results/pivots';
import { isSound } from '../solve/probe';
import { alignPairs, delayPivots } from './delays';
import { equilibrate } from './scaling';

/**
 * Entries of L stay within its inverse. A looser one would save delays, and refinement would repair the solves, but not
 * a determinant, a Schur complement or an inverse.
 */
const THRESHOLD = 0.01;
/** A rank shows only if L is well conditioned, which takes pivots near the largest. */
const RANK_THRESHOLD = 0.4;
/** In the equilibrated matrix, round-off alone is this large. */
const ZERO = 4 * Number.EPSILON;
/** A smaller pivot calls for the probe. In the search for a rank, no larger one is taken for zero. */
const DOUBTFUL = 1e-7;
/** After this many rounds of delays in one call, those that still fail go to the tail, where none can. */
const PATIENCE = 4;
/** Delays made for earlier values are forgotten once they have multiplied the factor's size by this. */
const MOST_SWELLING = 1.5;

export class PivotedSolver extends Solver {
  private readonly allowSingular: boolean;
  private threshold = THRESHOLD;

  constructor(analysis: Analysis, storage: Storage, options: FactorOptions) {
    super(analysis, storage, options, new Float64Array(analysis.pattern.rowIdx.length));
    this.allowSingular = options.allowSingular ?? false;
  }

  *factorize(options: RefactorizeOptions): Steps<void> {
    const { settings, analysis } = this;
    checkFinite(this.matrix);
    this.scale = equilibrate(this.matrix);
    settings.threshold = this.threshold;
    settings.zero = ZERO;
    // A failed allocation, or an abort, may have ended the last call between two plans.
    if (!this.storage.ready) yield* this.replan(analysis.tree, 0);
    for (let round = 0; ; ) {
      const { view, arena, fronts } = this.storage;
      const delays = view.integers.subarray(arena.delays, arena.delays + fronts.n).fill(0);
      view.integers[arena.signal] = 0;
      this.loadScaled(this.scale);
      this.run = yield* this.storage.factorize(settings, options);
      if (view.integers[arena.signal]) {
        yield* this.delay(delays, round++);
        continue;
      }
      const { zeros, least, weakest } = this.survey();
      const credible = zeros.length === 0 || (this.allowSingular && settings.threshold === RANK_THRESHOLD);
      const skipped = zeros.concat(Array.from(fronts.perm.subarray(this.factorized)));
      if (credible && (least >= DOUBTFUL || (yield* isSound(this, skipped, options.signal)))) break;
      if (this.allowSingular && settings.threshold < RANK_THRESHOLD) settings.threshold = RANK_THRESHOLD;
      else if (!this.allowSingular || settings.zero >= DOUBTFUL) throw this.singular(zeros[0] ?? weakest);
      else settings.zero = Math.min(DOUBTFUL, 4 * Math.max(settings.zero, least));
    }
    this.threshold = settings.threshold;
  }

  private loadScaled(scale: Float64Array): void {
    const { cols, colPtr, rowIdx, values } = this.matrix;
    const { view, arena } = this.storage;
    const scaled = view.doubles.subarray(arena.values, arena.values + values.length);
    for (let j = 0; j < cols; j++) {
      const own = scale[j];
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) scaled[p] = values[p] * own * scale[rowIdx[p]];
    }
  }

  private *delay(delays: Int32Array, round: number): Steps<void> {
    const { tree, mates } = this.analysis;
    const { fronts } = this.storage;
    if (round === 0 && fronts.nnzL > MOST_SWELLING * tree.nnzL) return yield* this.replan(tree, 0);
    for (let k = fronts.first[fronts.tail]; fronts.tail >= 0 && k < fronts.first[fronts.tail + 1]; k++) {
      if (delays[k] > 0) throw this.singular(fronts.perm[k]);
    }
    const moved = delayPivots(fronts, delays, round >= PATIENCE);
    const count = delays.reduce((sum, awaited) => sum + Math.sign(awaited), 0);
    yield* this.replan(mates ? alignPairs(moved, mates) : moved, this.delayed + count);
  }

  private *replan(tree: Tree, delayed: number): Steps<void> {
    const { setup } = this.storage;
    const plan = yield* planFor(tree, setup);
    this.storage.release();
    this.storage = new Storage(plan, setup);
    this.delayed = delayed;
    yield* this.storage.prepare(this.analysis.pattern);
  }

  /** The zero pivots, and the smallest other one, in the caller's numbering. */
  private survey(): { zeros: number[]; least: number; weakest: number } {
    const zeros: number[] = [];
    let least = Number.POSITIVE_INFINITY;
    let weakest = 0;
    forEachPivot(this, (k, eigenvalue) => {
      if (eigenvalue === 0) zeros.push(k);
      else if (!(Math.abs(eigenvalue) >= least)) [least, weakest] = [Math.abs(eigenvalue) || 0, k];
    });
    if (zeros.length === 0 && least >= DOUBTFUL) return { zeros, least, weakest: this.storage.fronts.perm[weakest] };
    const order = finalOrder(this.storage);
    const indexOf = (k: number): number => this.storage.fronts.perm[order[k]];
    return { zeros: zeros.map(indexOf), least, weakest: indexOf(weakest) };
  }

  private singular(index: number): Error {
    const exempt = this.storage.fronts.perm.subarray(this.factorized);
    const unclear = `The matrix is nearly singular at row ${index}, counting from 0, and has no clear rank. Regularize it.`;
    const message = this.allowSingular ? unclear : singularMessage(index);
    return explain(this.matrix, { code: 'SINGULAR', index, message, exempt });
  }
}
