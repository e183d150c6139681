// The methods, and the choice among them.
import type { Steps } from '@taskfront/runtime';
import { findEntry, isSymmetric, type SparseMatrix, triangleOf } from '@taskfront/sparse';
import type { Kind, MethodOptions } from '../analysis/options';
import {
  analyzeDefinite,
  analyzeIndefinite,
  analyzeTriangular,
  analyzeUnsymmetric,
  type Input,
  type Request,
  type Symbolic,
  type UnsymmetricSymbolic,
} from '../analysis/symbolic';
import type { Scheme } from '../fronts/scheme';
import { planFor, type Setup } from '../fronts/setup';
import { CHOLESKY } from './cholesky/program';
import { CholeskySolver } from './cholesky/solver';
import { LDL, LdlSolver } from './ldl/pivoted';
import { QuasiDefiniteSolver, SIGNED } from './ldl/quasi-definite';
import { columnBytes } from './lu/column-lu';
import { byColumns, LU, LuSolver } from './lu/solver';
import type { Job, Solver } from './solver';

export interface Method {
  /** Whether it takes a lower triangle. Any analysis of the same storage serves it. */
  symmetric: boolean;
  analyze(input: Input, request: Request): Steps<Symbolic>;
  peakBytes(analysis: Symbolic, setup: Setup, options: MethodOptions): Steps<number>;
  create(job: Job): Solver;
}

function onFronts(scheme: Scheme, analyze: Method['analyze'], Type: new (job: Job) => Solver): Method {
  return {
    symmetric: true,
    analyze,
    *peakBytes(analysis, setup) {
      return (yield* planFor(analysis, scheme, setup)).peakBytes;
    },
    create: (job) => new Type(job),
  };
}

function byLu(kind: Kind, analyze: Method['analyze']): Method {
  return {
    symmetric: false,
    analyze,
    *peakBytes(analysis: UnsymmetricSymbolic, setup, options) {
      if (byColumns(analysis, setup, options)) return columnBytes(analysis, analysis.tree.nnzL);
      return (yield* planFor(analysis, LU, setup)).peakBytes;
    },
    create: (job: Job<UnsymmetricSymbolic>) => new LuSolver(job, kind),
  };
}

export const SCHEMES = { cholesky: CHOLESKY, signed: SIGNED, ldl: LDL, lu: LU };

export const METHODS: Record<Kind | 'signed', Method> = {
  cholesky: onFronts(CHOLESKY, analyzeDefinite, CholeskySolver),
  signed: onFronts(SIGNED, analyzeDefinite, QuasiDefiniteSolver),
  ldl: onFronts(LDL, analyzeIndefinite, LdlSolver),
  lu: byLu('lu', analyzeUnsymmetric),
  triangular: byLu('triangular', analyzeTriangular),
  diagonal: byLu('diagonal', analyzeTriangular),
};

function hasPositiveDiagonal(A: SparseMatrix, exempt: ArrayLike<number> = []): boolean {
  const skipped = new Set(Array.from(exempt));
  for (let j = 0; j < A.cols; j++) {
    const p = findEntry(A, j, j);
    if (!(p >= 0 && A.values[p] > 0) && !skipped.has(j)) return false;
  }
  return true;
}

/** The first method to try for a symmetric matrix. */
export function chooseSymmetric(A: SparseMatrix, { schur }: MethodOptions): Method {
  return hasPositiveDiagonal(A, schur) ? METHODS.cholesky : METHODS.ldl;
}

/** The method that the options name; for 'auto', the first to try. */
export function chooseMethod(A: SparseMatrix, options: MethodOptions): Method {
  const { kind = 'cholesky', signs, schur } = options;
  if (kind !== 'auto') return METHODS[signs ? 'signed' : kind];
  if (schur?.length) return chooseSymmetric(A, options);
  const triangle = A.rows === A.cols && triangleOf(A);
  if (triangle === 'diagonal') return METHODS.diagonal;
  if (triangle && !A.symmetric) return METHODS.triangular;
  return isSymmetric(A) ? chooseSymmetric(A, options) : METHODS.lu;
}
