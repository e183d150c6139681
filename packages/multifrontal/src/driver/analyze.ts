// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public

import { warnOfExtraArguments, warnOfIgnored } from '@taskfront/errors';
import { beginCall, expectWork, runAsync, runSync, type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { BlockMatrix, ownMatrix } from '@taskfront/sparse';
import { checked, copyMatrix, type Matrix, stored, unchecked } from '../analysis/input';
import { type AnalyzeOptions, checkFactorOptions, warnOfThreads } from '../analysis/options';
import { analysisMilliseconds, type Input, type Symbolic, workspaceOf } from '../analysis/symbolic';
import { analysisTooLarge } from '../plan/limits';
import { fitAnalysis, type Setup, setUp } from '../plan/setup';
import { chooseMethod, type Method } from './choice';

export interface AnalysisStats {
  /** The entries of the exact factor, diagonal included, without the zeros that supernodes add. For an LU, those of L. */
  nnzL: number;
  /** The sum of the exact factor's squared column counts. */
  flops: number;
  supernodes: number;
  /** The most memory that the analysis and a factorization with these options take, threads included and the caller's matrix aside. */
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

/** From this many columns and entries, checking a matrix would hold up the event loop. */
const LONG_INPUT = 2 ** 20;

/** A copy of an option that is a list. Its own check comes later. */
const copyOf = <Value>(value: Value): Value =>
  typeof value === 'object' && value !== null && 'length' in value ? (Array.from(value as unknown[]) as Value) : value;

/**
 * Checks the caller's matrix, and chooses its method. The caller may change any array once an async call has yielded, so
 * that takes copies first, and also puts them into `options`.
 */
export function* takeIn(given: Matrix, options: AnalyzeOptions, setup: Setup, sync: boolean): Steps<[Method, Input]> {
  let A = unchecked(given);
  const { request } = setup;
  // No analysis takes less than this one, which is enough to say how many threads may start.
  const mayFit = fitAnalysis(setup, workspaceOf('triangular', A.cols, A.nnz / 2));
  if (mayFit) yield* expectWork(analysisMilliseconds(A.cols, A.nnz), request.threads, setup.runtime);
  const isLong = mayFit && !sync && A.cols + A.nnz >= LONG_INPUT;
  if (isLong) {
    A = copyMatrix(A, request.threads);
    Object.assign(options, { ordering: copyOf(options.ordering), schur: copyOf(options.schur) });
    yield* yieldToEventLoop(options.signal);
  }
  if (!(given instanceof BlockMatrix)) checked(A);
  if (isLong) yield* yieldToEventLoop(options.signal);
  const method = chooseMethod(A, options);
  if (isLong) yield* yieldToEventLoop(options.signal);
  const matrix = stored(A, method.symmetric);
  const workspace = workspaceOf(method.analysis, matrix.cols, matrix.nnz);
  if (!fitAnalysis(setup, workspace)) throw analysisTooLarge(workspace, setup);
  const { cols, colPtr, rowIdx, symmetric, values, groups } =
    isLong && matrix === A ? A : copyMatrix(matrix, request.threads, sync);
  return [method, { pattern: { cols, colPtr, rowIdx, symmetric }, values, groups }];
}

export function* analysisSteps(method: Method, input: Input, options: AnalyzeOptions, setup: Setup): Steps<Analysis> {
  const { signal, onProgress } = options;
  onProgress?.({ phase: 'analyze', fraction: 0 });
  const symbolic = yield* method.analyze(input, {
    ...options,
    threads: setup.request.threads,
    threadsWanted: setup.threadsWanted,
  });
  const analysis = new Analysis(symbolic, method, yield* method.peakBytes(symbolic, setup, options));
  signal?.throwIfAborted();
  onProgress?.({ phase: 'analyze', fraction: 1 });
  return analysis;
}

/** The public call, as steps. */
export function* beginAnalysis(A: Matrix, given: AnalyzeOptions, sync: boolean): Steps<Analysis> {
  checkFactorOptions(given);
  if ('analysis' in given && given.analysis) warnOfIgnored('analyze', "'analysis'", 'it makes a new one');
  const options = { ...given };
  const setup = setUp(options, sync);
  const [method, input] = yield* takeIn(ownMatrix(A), options, setup, sync);
  return yield* analysisSteps(method, input, options, setup);
}

/** Orders a square matrix and finds the structure of its factor. */
export async function analyze(A: Matrix, options: AnalyzeOptions = {}): Promise<Analysis> {
  warnOfExtraArguments('analyze', arguments, 2);
  return await beginCall(options?.runtime, () => runAsync(beginAnalysis(A, options, false)));
}

/** `analyze` on the calling thread. */
export function analyzeSync(A: Matrix, options: AnalyzeOptions = {}): Analysis {
  warnOfExtraArguments('analyzeSync', arguments, 2);
  warnOfThreads(options);
  return runSync(beginAnalysis(A, options, true));
}
