import { runAsync, runSync, type Steps } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import { checked, copyPattern, type Matrix, stored } from './analysis/input';
import { type AnalyzeOptions, checkFactorOptions } from './analysis/options';
import type { Input, Symbolic } from './analysis/symbolic';
import { keep } from './compiled/keep';
import { type Setup, setUp } from './fronts/setup';
import { chooseMethod, type Method } from './methods/choice';

export interface AnalysisStats {
  /** The entries of the exact factor, diagonal included, without the zeros that supernodes add. For an LU, those of L. */
  nnzL: number;
  /** The sum of the exact factor's squared column counts. */
  flops: number;
  supernodes: number;
  /** The memory that a factorization with these options takes, the caller's matrix aside. */
  peakBytes: number;
  ordering: 'amd' | 'nd' | 'rcm' | 'natural' | 'given';
}

/** The ordering and the structure of the factor. Any number of factors may share one. */
export class Analysis {
  readonly stats: AnalysisStats;
  /** @internal */
  readonly symbolic: Symbolic;
  /** @internal */
  readonly method: Method;

  /** @internal */
  constructor(symbolic: Symbolic, method: Method, peakBytes: number) {
    const { nnzL, flops, supernodes, ordering } = symbolic.tree;
    this.stats = { nnzL, flops: symbolic.matched ? 2 * flops : flops, supernodes, peakBytes, ordering };
    this.symbolic = symbolic;
    this.method = method;
  }

  /** @internal */
  get tree(): Symbolic['tree'] {
    return this.symbolic.tree;
  }
}

/** With `copiesValues`, nothing of it is the caller's. */
export function inputFor(method: Method, A: SparseMatrix, copiesValues: boolean): Input {
  const matrix = stored(A, method.symmetric);
  const values = matrix.values.subarray(0, matrix.nnz);
  return {
    pattern: copyPattern(matrix),
    values: copiesValues ? keep(values) : values,
    groups: matrix.groups,
  };
}

export function* analysisSteps(method: Method, input: Input, options: AnalyzeOptions, setup: Setup): Steps<Analysis> {
  const { signal, onProgress } = options;
  onProgress?.({ phase: 'analyze', fraction: 0 });
  const symbolic = yield* method.analyze(input, { ...options, threads: setup.request.threads });
  const analysis = new Analysis(symbolic, method, yield* method.peakBytes(symbolic, setup, options));
  signal?.throwIfAborted();
  onProgress?.({ phase: 'analyze', fraction: 1 });
  return analysis;
}

function begin(given: Matrix, options: AnalyzeOptions, sync: boolean): Steps<Analysis> {
  checkFactorOptions(options);
  const A = checked(given);
  const method = chooseMethod(A, options);
  return analysisSteps(method, inputFor(method, A, false), { ...options }, setUp(options, sync));
}

/** Orders a square matrix and finds the structure of its factor. */
export async function analyze(A: Matrix, options: AnalyzeOptions = {}): Promise<Analysis> {
  return await runAsync(begin(A, options, false));
}

/** `analyze` on the calling thread. */
export function analyzeSync(A: Matrix, options: AnalyzeOptions = {}): Analysis {
  return runSync(begin(A, options, true));
}
