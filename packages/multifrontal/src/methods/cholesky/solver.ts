import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import type { Steps } from '@taskfront/runtime';
import { checkFinite, type Scaling } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../../analysis/options';
import type { Storage } from '../../fronts/storage';
import { explain, isFailedPivot, singularMessage } from '../diagnosis';
import { type Job, Solver, type Verdict } from '../solver';
import { DOUBTFUL } from './elimination';
import { CHOLESKY, type FixedSettings } from './program';
import { Simplicial } from './simplicial';

/** A root's last pivot is doubtful below this share of its tree's sum: a Laplacian's round-off all gathers there. */
const DOUBTFUL_LAST = 1e-14;
const CODE = 'NOT_POSITIVE_DEFINITE';

export class CholeskySolver extends Solver {
  readonly kind = 'cholesky';
  override readonly refines = false;
  declare storage: Storage<FixedSettings>;
  private readonly settings: FixedSettings;
  private simplicial: Simplicial | undefined;
  private unitDiagonal: Float64Array | undefined;

  constructor(job: Job) {
    super(job);
    this.settings = { panelWidth: job.options.panelWidth ?? DEFAULT_PANEL_WIDTH, shift: 0 };
  }

  *factorize(options: RefactorizeOptions): Steps<Verdict> {
    if (!this.storage && (yield* this.allocate(CHOLESKY)).plan.simplicial) {
      this.simplicial = new Simplicial(this.storage, this.analysis.pattern);
    }
    const { storage, matrix, exempt } = this;
    if (exempt.length > 0) checkFinite(matrix);
    storage.view.integers[storage.arena.signal] = 0;
    this.unitDiagonal = undefined;
    // Only tasks can be traced.
    if (options.trace || options.profile) this.simplicial = undefined;
    try {
      this.simplicial?.factorize();
      this.run = this.simplicial ? undefined : yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      throw explain(matrix, { code: CODE, index: error.index, message: this.describe(error.index), exempt });
    }
    return this.doubtful() < 0 ? 'sound' : 'doubtful';
  }

  refusal(): Error {
    const { perm } = this.analysis.tree;
    const index = this.doubtful() < 0 ? perm[perm.length - 1] : this.doubtful();
    return explain(this.matrix, { code: CODE, index, message: singularMessage(CODE, index), exempt: this.exempt });
  }

  equilibration(): Pick<Scaling, 'rows' | 'cols'> {
    const { pivotOf } = this.storage;
    if (!this.unitDiagonal) {
      this.unitDiagonal = new Float64Array(pivotOf.length);
      for (let i = 0; i < pivotOf.length; i++)
        this.unitDiagonal[i] = 1 / Math.sqrt(Math.abs(this.diagonalOf(pivotOf[i])) || 1);
    }
    return { rows: this.unitDiagonal, cols: this.unitDiagonal };
  }

  override solveByColumns(vectors: Float64Array[]): boolean {
    if (!this.simplicial || vectors.length !== 1) return false;
    this.simplicial.solve(vectors[0]);
    return true;
  }

  private diagonalOf(k: number): number {
    const { view, arena } = this.storage;
    const at = view.integers[arena.diagonal + k];
    return at < 0 ? 0 : view.doubles[arena.values + at];
  }

  private describe(index: number): string {
    const { view, arena, pivotOf } = this.storage;
    const pivot = view.doubles[arena.pivots + 2 * pivotOf[index]];
    const diagonal = this.diagonalOf(pivotOf[index]);
    if (diagonal > 0 && Math.abs(pivot) <= DOUBTFUL * diagonal) return singularMessage(CODE, index);
    const found = diagonal <= 0 ? `its diagonal entry is ${diagonal}` : `its pivot is ${pivot.toPrecision(3)}`;
    return `The matrix is not positive definite: at row ${index}, counting from 0, ${found}. For an indefinite matrix, use kind: 'ldl', or kind: 'auto' for any matrix.`;
  }

  /** The caller's index of a doubtful pivot, or -1. */
  private doubtful(): number {
    const { view, arena, fronts } = this.storage;
    const { first, lowest, perm } = fronts;
    const noted = view.integers[arena.signal];
    if (noted > 0) return perm[noted - 1];
    const pivots = view.doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n);
    for (let root = fronts.supernodes - 1; root >= 0; root = lowest[root] - 1) {
      const last = first[root + 1] - 1;
      let sum = 0;
      for (let k = first[lowest[root]]; k < last; k++) sum += pivots[2 * k];
      if (root !== fronts.schur && pivots[2 * last] < DOUBTFUL_LAST * sum) return perm[last];
    }
    return -1;
  }
}
