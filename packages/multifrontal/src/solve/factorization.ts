import { sweepUp } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { Scaling, SparseMatrix } from '@taskfront/sparse';
import type { Kind } from '../analysis/options';
import { PooledLoops, withLoops } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { ALL_PASSES, type Engine, type Figures, type SolveCall } from '../numeric/engine';
import type { Setup } from '../plan/setup';
import type { Known } from './measures';

/** A matrix with its finished factor: all that solves and results know of the method that made it. */
export interface Factorization {
  readonly kind: Kind;
  /** As the caller gave it. */
  readonly matrix: SparseMatrix;
  readonly analysis: Symbolic;
  readonly setup: Setup;
  readonly engine: Engine;
  readonly figures: Figures;
  /** The factor is that of the scaled matrix. */
  readonly scaling: Scaling | undefined;
  /** The number of pivots before a Schur complement, and the indices of that. */
  readonly factorized: number;
  readonly exempt: Int32Array;
  /** Whether zero pivots are accepted. */
  readonly allowSingular: boolean;
  /** Whether the last test for singularity had to look closely. */
  isNearlySingular: boolean;
  /** Of A and of Aᵀ. */
  readonly known: Known[];
  /** The caller's indices of the zero pivots: their rows, or, on side 1, their columns. */
  zeros(side: number): ArrayLike<number>;
  /** A scaling under which no entry of A is much above 1, and each row and column has one near it; unless a unit diagonal is one. */
  equilibration(): Pick<Scaling, 'rows' | 'cols'> | undefined;
}

/** In place. Returns whether all results are finite. */
export function* applyInverse(
  { engine }: Factorization,
  vectors: Float64Array[],
  call: SolveCall = {},
): Steps<boolean> {
  call.signal?.throwIfAborted();
  return yield* engine.substitute(vectors, ALL_PASSES, call);
}

/** From this order on, the vectors of a refinement are worth a garbage collection. */
const WORTH_COLLECTING = 2 ** 15;

/**
 * Work that passes over the matrix between solves; `size` is as for `withLoops`. The loops' heap would hold a copy of A, so
 * out-of-core they run as their source, and their vectors take the place of the write buffers.
 */
export function* overMatrix<Result>(
  { setup, matrix, engine }: Factorization,
  size: number,
  work: (loops: PooledLoops) => Steps<Result>,
): Steps<Result> {
  if (!setup.outOfCore) return yield* withLoops(size, work, { recurs: true });
  engine.store?.discardBuffers();
  const result = yield* work(new PooledLoops(undefined));
  if (matrix.cols >= WORTH_COLLECTING) sweepUp();
  return result;
}
