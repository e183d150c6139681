import { DEFAULT_PANEL_WIDTH } from '@taskfront/dense';
import { compiled, type real } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import { checkFinite, firstNotFinite } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../../analysis/options';
import type { Storage } from '../../fronts/storage';
import type { Workspace } from '../../fronts/workspace';
import { explain, isFailedPivot, singularMessage } from '../diagnosis';
import { type Job, Solver, type Verdict } from '../solver';
import { DOUBTFUL } from './elimination';
import { CHOLESKY, type FixedSettings } from './program';
import { Simplicial } from './simplicial';

/** A root's last pivot is doubtful below this share of its tree's sum: a Laplacian's round-off all gathers there. */
const DOUBTFUL_LAST = 1e-14;
const CODE = 'NOT_POSITIVE_DEFINITE';

/** -1 if there is none. `total` is at least the sum of all pivots, and mostly spares the pass over them. */
function doubtfulPivot({ doubles, integers, arena, fronts }: Workspace, total: real): number {
  const { first, lowest } = fronts;
  const { pivots } = arena;
  if (integers[arena.signal] > 0) return integers[arena.signal] - 1;
  for (let root = fronts.supernodes - 1; root >= 0; root = lowest[root] - 1) {
    const last = first[root + 1] - 1;
    if (doubles[pivots + 2 * last] >= DOUBTFUL_LAST * total) continue;
    let sum: real = 0;
    for (let k = first[lowest[root]]; k < last; k++) sum += doubles[pivots + 2 * k];
    if (root !== fronts.schur && doubles[pivots + 2 * last] < DOUBTFUL_LAST * sum) return last;
  }
  return -1;
}

const LOOPS = compiled({ doubtfulPivot });

export class CholeskySolver extends Solver {
  readonly kind = 'cholesky';
  override readonly refines = false;
  declare storage: Storage<FixedSettings>;
  private readonly settings: FixedSettings;
  private simplicial: Simplicial | undefined;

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
    this.sums.fill(0);
    // Only tasks can be traced.
    if (options.trace || options.profile) this.simplicial = undefined;
    try {
      this.simplicial?.factorize();
      this.run = this.simplicial ? undefined : yield* storage.factorize(this.settings, options);
    } catch (error) {
      if (!isFailedPivot(error)) throw error;
      const index = storage.fronts.perm[error.index];
      throw explain(matrix, { code: CODE, index, message: this.describe(index), exempt });
    }
    return this.doubtful() < 0 ? 'sound' : 'doubtful';
  }

  refusal(): Error {
    const { perm } = this.analysis.tree;
    const index = perm.at(this.doubtful()) as number;
    return explain(this.matrix, { code: CODE, index, message: singularMessage(CODE, index), exempt: this.exempt });
  }

  equilibration(): undefined {}

  override solveByColumns(vectors: Float64Array[]): boolean | undefined {
    if (!this.simplicial || vectors.length !== 1) return undefined;
    this.simplicial.solve(vectors[0]);
    return firstNotFinite(vectors[0]) < 0;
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

  private doubtful(): number {
    const [loops, space] = this.storage.open();
    // Twice, so that the order of the sum cannot decide.
    const total = this.simplicial ? Number.POSITIVE_INFINITY : 2 * this.sums.reduce((a, b) => a + b);
    return loops.call(LOOPS.doubtfulPivot, space, total);
  }

  private get sums(): Float64Array {
    const { view, arena } = this.storage;
    return view.doubles.subarray(arena.sums, arena.guards);
  }
}
