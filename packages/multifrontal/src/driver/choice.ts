// The methods, and the choice among them.

import { compiled, scratch } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import { ABOVE, BELOW, findEntry, isSymmetric, type Scalable, type SparseMatrix, sidesOf } from '@taskfront/sparse';
import type { Kind, MethodOptions } from '../analysis/options';
import { pass } from '../analysis/pooled-loops';
import {
  type AnalysisKind,
  analyzeDefinite,
  analyzeIndefinite,
  analyzeTriangular,
  analyzeUnsymmetric,
  type Input,
  type Request,
  type Symbolic,
  type UnsymmetricSymbolic,
} from '../analysis/symbolic';
import { columnBytes } from '../numeric/columns/column-lu';
import { planFor } from '../plan/cache';
import { SHAPES, type Shape } from '../plan/layout';
import type { Setup } from '../plan/setup';
import { CholeskySolver } from './methods/cholesky';
import { LdlSolver } from './methods/ldl';
import { byColumns, LuSolver } from './methods/lu';
import { QuasiDefiniteSolver } from './methods/quasi-definite';
import type { Job, Solver } from './methods/solver';

export interface Method {
  /** Whether it takes a lower triangle. It can use any analysis of the same storage. */
  symmetric: boolean;
  analysis: AnalysisKind;
  analyze(input: Input, request: Request): Steps<Symbolic>;
  peakBytes(analysis: Symbolic, setup: Setup, options: MethodOptions): Steps<number>;
  create(job: Job): Solver;
}

function onFronts(shape: Shape, analysis: 'definite' | 'indefinite', Type: new (job: Job) => Solver): Method {
  return {
    symmetric: true,
    analysis,
    analyze: analysis === 'definite' ? analyzeDefinite : analyzeIndefinite,
    *peakBytes(analysis, setup) {
      return (yield* planFor(analysis, shape, setup)).peakBytes;
    },
    create: (job) => new Type(job),
  };
}

function byLu(kind: Kind): Method {
  return {
    symmetric: false,
    analysis: kind === 'lu' ? 'unsymmetric' : 'triangular',
    analyze: kind === 'lu' ? analyzeUnsymmetric : analyzeTriangular,
    *peakBytes(analysis: UnsymmetricSymbolic, setup, options) {
      if (byColumns(analysis, setup, options)) return columnBytes(analysis, analysis.tree.nnzL);
      return (yield* planFor(analysis, SHAPES.lu, setup)).peakBytes;
    },
    create: (job: Job<UnsymmetricSymbolic>) => new LuSolver(job, kind),
  };
}

export const METHODS: Record<Kind | 'signed', Method> = {
  cholesky: onFronts(SHAPES.cholesky, 'definite', CholeskySolver),
  signed: onFronts(SHAPES.signed, 'definite', QuasiDefiniteSolver),
  ldl: onFronts(SHAPES.ldl, 'indefinite', LdlSolver),
  lu: byLu('lu'),
  triangular: byLu('triangular'),
  diagonal: byLu('diagonal'),
};

/** But for the rows in `exempt`. */
function hasPositiveDiagonal(A: Scalable, exempt: Int32Array): boolean {
  const skipped = new Uint8Array(A.cols);
  for (let k = 0; k < exempt.length; k++) if (exempt[k] >= 0 && exempt[k] < A.cols) skipped[exempt[k]] = 1;
  for (let j = 0; j < A.cols; j++) {
    const p = A.symmetric ? A.colPtr[j] : findEntry(A, j, j);
    const stored = p >= 0 && p < A.colPtr[j + 1] && A.rowIdx[p] === j;
    if (!(stored && A.values[p] > 0) && skipped[j] === 0) return false;
  }
  return true;
}

/** The first method to try, by its place here. */
const KINDS = ['cholesky', 'ldl', 'lu', 'triangular', 'diagonal'] as const;

// biome-ignore format: a list
enum Guess { Cholesky, Ldl, Lu, Triangular, Diagonal }

const guessSymmetric = (A: Scalable, exempt: Int32Array): Guess =>
  hasPositiveDiagonal(A, exempt) ? Guess.Cholesky : Guess.Ldl;

function guessKind(A: Scalable): Guess {
  const sides = A.rows === A.cols ? sidesOf(A) : BELOW + ABOVE;
  if (sides === 0) return Guess.Diagonal;
  if (sides !== BELOW + ABOVE && !A.symmetric) return Guess.Triangular;
  return isSymmetric(A) ? guessSymmetric(A, scratch(0)) : Guess.Lu;
}

const LOOPS = compiled({ guessSymmetric, guessKind });

/** The first method to try for a symmetric matrix. */
export function chooseSymmetric(A: SparseMatrix, { schur = [] }: MethodOptions): Method {
  return METHODS[KINDS[pass(A.cols + A.nnz, LOOPS.guessSymmetric, A, Int32Array.from(schur, Number))]];
}

/** The method that the options name; for 'auto', the first to try. */
export function chooseMethod(A: SparseMatrix, options: MethodOptions): Method {
  const { kind = 'cholesky', signs, schur } = options;
  if (kind !== 'auto') return METHODS[signs ? 'signed' : kind];
  return schur?.length ? chooseSymmetric(A, options) : METHODS[KINDS[pass(A.cols + A.nnz, LOOPS.guessKind, A)]];
}
