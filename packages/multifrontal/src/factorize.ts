import { invalid } from '@taskfront/errors';
import { SparseMatrix } from '@taskfront/sparse';
import { Analysis, analysisSteps } from './analysis';
import { CholeskySolver } from './driver/cholesky';
import { lowerOf, type Matrix, valuesOn } from './driver/input';
import { type Setup, setUp } from './driver/setup';
import type { Solver } from './driver/solver';
import { runAsync, runSync, type Steps } from './driver/steps';
import { Storage } from './driver/storage';
import { Factor } from './factor';
import { PivotedSolver } from './ldl/pivoted';
import { copyRegularization, copySigns, QuasiDefiniteSolver } from './ldl/quasi-definite';
import { checkFactorOptions, type FactorOptions } from './options';

const SOLVERS = { cholesky: CholeskySolver, signed: QuasiDefiniteSolver, pivoted: PivotedSolver };

function checkAnalysis(analysis: Analysis, schur: ArrayLike<number> | undefined): void {
  if (!(analysis instanceof Analysis)) throw invalid('analysis must be the awaited result of analyze.');
  const { tree } = analysis;
  const planned = tree.perm.subarray(tree.schur < 0 ? tree.n : tree.first[tree.schur]);
  if (schur && (schur.length !== planned.length || planned.some((index, k) => index !== schur[k]))) {
    throw invalid('The analysis was made for other schur indices. Pass these to analyze too.');
  }
}

interface Start {
  analysis: Analysis;
  setup: Setup;
  /** Safe from the caller until the next step that is sent. */
  values: Float64Array;
}

function* start(A: Matrix, options: FactorOptions, sync: boolean): Steps<Start> {
  if (options.analysis === undefined) {
    const lower = lowerOf(A);
    const setup = setUp(options, lower.nnz, sync);
    const given = lower.values.subarray(0, lower.nnz);
    const values = sync ? given : given.slice();
    return { analysis: yield* analysisSteps(lower, options, setup), setup, values };
  }
  const { analysis } = options;
  checkAnalysis(analysis, options.schur);
  const values = valuesOn(analysis.pattern, A);
  const setup = setUp(options, values.length, sync);
  return { analysis, setup, values: sync || analysis.knownPlan(setup) ? values : values.slice() };
}

function* factorSteps(A: Matrix, given: FactorOptions, sync: boolean): Steps<Factor> {
  checkFactorOptions(given);
  const options = { ...given };
  if (given.signs) {
    const n = A instanceof SparseMatrix ? A.cols : lowerOf(A).cols;
    options.signs = copySigns(given.signs, n);
    options.regularization = given.regularization && copyRegularization(given.regularization, n);
  }
  const { analysis, setup, values } = yield* start(A, options, sync);
  const storage = new Storage(yield* analysis.plan(setup), setup);
  let solver: Solver | undefined;
  try {
    solver = new SOLVERS[setup.request.method](analysis, storage, options);
    solver.load(values);
    options.onProgress?.({ phase: 'factorize', fraction: 0 });
    yield* storage.prepare(analysis.pattern);
    yield* solver.factorize(options);
    options.onProgress?.({ phase: 'factorize', fraction: 1 });
    return new Factor(solver);
  } catch (error) {
    (solver?.storage ?? storage).release();
    throw error;
  }
}

/** Factorizes a symmetric matrix on the pool's threads. */
export async function factorize(A: Matrix, options: FactorOptions = {}): Promise<Factor> {
  return await runAsync(factorSteps(A, options, false));
}

/** `factorize` on the calling thread. It starts no thread. */
export function factorizeSync(A: Matrix, options: FactorOptions = {}): Factor {
  return runSync(factorSteps(A, options, true));
}
