// From a matrix to a solver whose factor has been accepted. Under kind 'auto', the method may change on the way.

import { invalid, warnOfIgnored } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { expandSymmetric, isSymmetric, lowerTriangle, type SparseMatrix } from '@taskfront/sparse';
import { isPlainlyIndefinite } from '../analysis/curvature';
import { checked, type Matrix, valuesOn, withValues } from '../analysis/input';
import type { MethodOptions } from '../analysis/options';
import { countFactorized } from '../analysis/tree';
import type { Setup } from '../plan/setup';
import { Analysis, analysisSteps, takeIn } from './analyze';
import { chooseSymmetric, METHODS, type Method } from './choice';
import { factorizeUntilAccepted, refactorizeUntilAccepted } from './loop';
import type { Job, Solver } from './methods/solver';

export interface FactorOptions extends MethodOptions {
  /** Of a matrix with this pattern. It fixes `ordering`, `maxZeros` and `schur`. */
  analysis?: Analysis;
}

function checkAnalysis(analysis: Analysis, { schur, ordering = 'auto', maxZeros }: FactorOptions): void {
  if (!(analysis instanceof Analysis)) throw invalid('analysis must be the awaited result of analyze.');
  const { tree } = analysis.symbolic;
  const planned = tree.perm.subarray(countFactorized(tree));
  if (schur && (schur.length !== planned.length || planned.some((index, k) => index !== schur[k]))) {
    throw invalid('The analysis was made for other schur indices. Pass these to analyze too.');
  }
  // A triangle has nothing to order or merge.
  if (analysis.method.analysis === 'triangular') return;
  const ignore = (name: string): void => warnOfIgnored('With an analysis', name, 'that was made with another');
  const method = typeof ordering === 'string' ? ordering : 'given';
  if (method !== 'auto' && method !== tree.ordering) ignore("'ordering'");
  if (maxZeros !== undefined && maxZeros !== analysis.symbolic.maxZeros) ignore("'maxZeros'");
}

/** The method that goes on from an analysis; or none, if these values or this kind need another, and may have it. */
function methodAfter({ method, symbolic }: Analysis, A: Matrix, options: FactorOptions): Method | undefined {
  const { kind, signs } = options;
  if (!method.symmetric) {
    if (kind === undefined || kind === 'lu' || kind === 'auto') return method;
    if (method === METHODS.diagonal) return undefined;
    throw invalid(`This analysis is for an LU, and cannot serve kind: '${kind}'. Pass that kind to analyze too.`);
  }
  if (kind === 'lu') throw invalid("This analysis is for a symmetric factor. Pass kind: 'lu' to analyze too.");
  if (kind !== 'auto') return METHODS[signs ? 'signed' : (kind ?? 'cholesky')];
  const matrix = checked(A);
  const { tree } = symbolic;
  if (tree.schur >= 0) return chooseSymmetric(matrix, { schur: tree.perm.subarray(countFactorized(tree)) });
  return isSymmetric(matrix) ? chooseSymmetric(matrix, {}) : undefined;
}

function* runMethod(method: Method, job: Job): Steps<Solver> {
  const solver = method.create(job);
  try {
    return yield* factorizeUntilAccepted(solver, job.options);
  } catch (error) {
    solver.release();
    throw error;
  }
}

function* prepare(given: Matrix, options: FactorOptions, setup: Setup, sync: boolean): Steps<[Method, Job]> {
  const { analysis } = options;
  if (analysis !== undefined) checkAnalysis(analysis, options);
  const known = analysis && methodAfter(analysis, given, options);
  if (analysis && known) {
    const values = valuesOn(analysis.symbolic.pattern, given, setup.request.threads);
    return [known, { analysis: analysis.symbolic, setup, options, values, borrowed: true, analyzed: false }];
  }
  const [method, input] = yield* takeIn(given, options, setup, sync);
  const { symbolic } = yield* analysisSteps(method, input, options, setup);
  const job = { analysis: symbolic, setup, options, values: input.values, borrowed: sync, analyzed: true };
  if (options.kind !== 'auto' || method !== METHODS.cholesky || symbolic.tree.schur >= 0) return [method, job];
  const call = { runtime: setup.runtime, threads: setup.request.threads, signal: options.signal };
  const isIndefinite = yield* isPlainlyIndefinite(
    withValues(symbolic.pattern, input.values),
    symbolic.tree.flops,
    call,
  );
  return isIndefinite ? [METHODS.ldl, { ...job, analyzed: false }] : [method, job];
}

/** Under 'auto', the method that ran may have had no use for an option. */
function warnOfUnused({ kind }: Solver, { ordering, panelWidth }: FactorOptions): void {
  const ignore = (name: string): void => warnOfIgnored("kind: 'auto'", name, `the factor is of kind '${kind}'`);
  if (panelWidth !== undefined && kind !== 'cholesky') ignore("'panelWidth'");
  if (typeof ordering === 'object' && (kind === 'triangular' || kind === 'diagonal')) ignore("'ordering'");
}

export function* startSolver(A: Matrix, options: FactorOptions, setup: Setup, sync: boolean): Steps<Solver> {
  const [method, job] = yield* prepare(A, options, setup, sync);
  options.onProgress?.({ phase: 'factorize', fraction: 0 });
  const solver = yield* runMethod(method, job);
  if (options.kind === 'auto') warnOfUnused(solver, options);
  try {
    options.onProgress?.({ phase: 'factorize', fraction: 1 });
  } catch (error) {
    solver.release();
    throw error;
  }
  return solver;
}

/** Calls `use` with a factor that has an LDLᵀ's fronts. A diagonal one has none, and gets a twin for the call. */
export function* asSymmetric<Result>(solver: Solver, use: (solver: Solver) => Steps<Result>): Steps<Result> {
  if (solver.kind !== 'diagonal') return yield* use(solver);
  const options = { kind: 'ldl', ordering: 'natural', allowSingular: true } as const;
  const twin = yield* startSolver(lowerTriangle(solver.matrix), options, solver.setup, false);
  try {
    return yield* use(twin);
  } finally {
    twin.release();
  }
}

/**
 * Under 'auto', new values may have lost the symmetry that the solver's method needs. Returns them with both triangles
 * of its pattern if so.
 */
export function withoutSymmetry({ matrix, factorized }: Solver, given: Matrix): SparseMatrix | undefined {
  if (!matrix.symmetric || factorized < matrix.cols || isSymmetric(checked(given))) return undefined;
  const full = expandSymmetric(matrix);
  return withValues(full, valuesOn(full, given).slice());
}

/** Factorizes the values that the solver has loaded, or else the unsymmetric matrix. Returns the solver that holds the factor. */
export function* refactorizeSolver(
  solver: Solver,
  unsymmetric: SparseMatrix | undefined,
  options: MethodOptions,
): Steps<Solver> {
  if (!unsymmetric) return yield* refactorizeUntilAccepted(solver, options);
  solver.closeEngine();
  const [method, job] = yield* prepare(
    unsymmetric,
    { ...options, kind: 'lu', onProgress: undefined },
    solver.setup,
    false,
  );
  return yield* runMethod(method, { ...job, options });
}
