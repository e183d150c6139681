import { copyInto, discardPages } from '@taskfront/dense';
import { compiled, scratch } from '@taskfront/loops';
import type { RunStats, Steps } from '@taskfront/runtime';
import type { Scaling, SparseMatrix } from '@taskfront/sparse';
import { withValues } from '../analysis/input';
import type { Kind, MethodOptions, RefactorizeOptions } from '../analysis/options';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { type Factors, FrontFactors } from '../fronts/factors';
import type { Scheme } from '../fronts/scheme';
import { isPlanned, planFor, type Setup } from '../fronts/setup';
import { Storage } from '../fronts/storage';

/** What a solver starts from. */
export interface Job<Analyzed extends Symbolic = Symbolic> {
  analysis: Analyzed;
  setup: Setup;
  options: MethodOptions;
  values: Float64Array;
  /** Whether those are the caller's, which may change once a step is sent; and whether they are the ones analyzed. */
  borrowed: boolean;
  analyzed: boolean;
}

/** What a factorization makes of its own pivots. A doubtful one is for the test of singularity to judge. */
export type Verdict = 'sound' | 'doubtful' | 'singular';

/** Figures of the last factorization. */
export interface Outcome {
  nnzL: number;
  nnzU?: number;
  flops: number;
  peakBytes: number;
  delayed: number;
  regularized: number;
}

/** Values. The allocator would soon use the pages of fewer again, and then have to fault them in. */
const WORTH_DISCARDING = 2 ** 21;
const NOTHING = new Int32Array(0);

function pivotsOfRows(rowOf: Int32Array, pivotOf: Int32Array): Int32Array {
  const pivots = scratch(rowOf.length);
  for (let j = 0; j < rowOf.length; j++) pivots[rowOf[j]] = pivotOf[j];
  return pivots;
}

const LOOPS = compiled({ pivotsOfRows });

/** A matrix and its factor: the one interface that each method implements, and all that the rest knows of it. */
export abstract class Solver {
  abstract readonly kind: Kind;
  analysis: Symbolic;
  /** As the caller gave it. */
  matrix: SparseMatrix;
  /** The fronts, unless the factor is kept by columns alone. */
  storage: Storage | undefined;
  factors!: Factors;
  /** The factor is that of the scaled matrix. */
  scaling: Scaling | undefined;
  run: RunStats | undefined;
  /** Whether a solve is refined unless the caller says otherwise. */
  readonly refines: boolean = true;
  /** The way out when refinement fails. */
  readonly advice: string = 'The matrix is too close to singular: regularize it.';
  /** Whether the factor is finished and has been accepted, and whether it needs no test for singularity any more. */
  finished = false;
  proven = false;
  /** Whether the last test for singularity had to look closely. */
  isNearlySingular = false;
  /** Whether zero pivots are accepted. */
  allowSingular = false;
  factorizations = 0;
  readonly setup: Setup;
  private borrowed: boolean;
  private rowPivots: Int32Array | undefined;

  constructor({ analysis, setup, values, borrowed }: Job) {
    this.analysis = analysis;
    this.setup = setup;
    this.matrix = withValues(analysis.pattern, values);
    this.borrowed = borrowed;
  }

  /** The first call also takes the memory. */
  abstract factorize(options: RefactorizeOptions): Steps<Verdict>;

  /** The error for a matrix that was found singular. */
  abstract refusal(): Error;

  /** A scaling under which no entry of A is much above 1, and each row and column has one near it; unless a unit diagonal is one. */
  abstract equilibration(): Pick<Scaling, 'rows' | 'cols'> | undefined;

  load(values: Float64Array): void {
    copyInto(this.matrix.values, values, 0, this.setup.request.threads);
  }

  /** Makes the next factorization more careful, after a test for singularity or a refinement failed. Returns whether it can. */
  tighten(_singular: boolean): boolean {
    return false;
  }

  /** Drops what earlier values have left, after a refactorization lacked memory. Returns whether to try again. */
  forget(): boolean {
    return false;
  }

  /** Solves in place, where the factor is also kept by columns. Returns whether the solutions are finite, if it did. */
  solveByColumns(_vectors: Float64Array[], _transposed: boolean): boolean | undefined {
    return undefined;
  }

  /** The caller's indices of the zero pivots: their rows, or, on side 1, their columns. */
  zeros(_side: number): ArrayLike<number> {
    return NOTHING;
  }

  /** What was added to each diagonal entry. */
  shifts(): Float64Array<ArrayBuffer> {
    return new Float64Array(this.matrix.cols);
  }

  outcome(): Outcome {
    const { fronts, plan } = this.storage as Storage;
    return { nnzL: fronts.nnzL, flops: fronts.flops, peakBytes: plan.peakBytes, delayed: 0, regularized: 0 };
  }

  /** The pivots before a Schur complement. */
  get factorized(): number {
    const { schur, first, n } = this.analysis.tree;
    return schur < 0 ? n : first[schur];
  }

  /** The indices of a Schur complement. */
  get exempt(): Int32Array {
    return this.analysis.tree.perm.subarray(this.factorized);
  }

  /** For each row of A, or on side 1 each column, its planned pivot among the fronts. */
  pivotsOf(side: number): Int32Array {
    const { pivotOf } = this.storage as Storage;
    const { matched } = this.analysis;
    if (side === 1 || !matched) return pivotOf;
    this.rowPivots ??= withLoopsNow(pivotOf.length, (loops) =>
      loops.call(LOOPS.pivotsOfRows, matched.rowOf, pivotOf).slice(),
    );
    return this.rowPivots;
  }

  release(): void {
    this.storage?.release();
  }

  /** Frees the fronts, and keeps the values. The next factorization takes new memory. */
  dropStorage(): void {
    this.keepValues();
    this.release();
    this.storage = this.rowPivots = undefined;
  }

  /** Makes the values safe from the caller, and from the release of the storage. */
  protected keepValues(): void {
    if (this.borrowed || this.storage) this.matrix = withValues(this.analysis.pattern, this.matrix.values.slice());
    this.borrowed = false;
  }

  /** Takes the fronts' memory, moves the values there, and fills its tables. */
  protected *allocate<Settings>(scheme: Scheme<Settings>): Steps<Storage<Settings>> {
    const { analysis, setup } = this;
    if (!isPlanned(analysis, scheme, setup)) this.keepValues();
    const storage = new Storage(yield* planFor(analysis, scheme, setup), setup, scheme);
    try {
      copyInto(storage.view.doubles, this.matrix.values, storage.arena.values, setup.request.threads);
      yield* storage.prepare(analysis);
    } catch (error) {
      storage.release();
      throw error;
    }
    this.storage = storage;
    this.factors = new FrontFactors(storage, analysis.matched?.rowOf);
    // A copy of its own would otherwise wait for the collector, beside the factor.
    if (!this.borrowed && this.matrix.nnz >= WORTH_DISCARDING) discardPages(this.matrix.values);
    this.findValues(storage);
    return storage;
  }

  /** After the storage was made, or has moved. */
  protected findValues({ view, arena }: Storage): void {
    const { pattern } = this.analysis;
    this.matrix = withValues(pattern, view.doubles.subarray(arena.values, arena.values + pattern.rowIdx.length));
    this.borrowed = false;
  }
}
