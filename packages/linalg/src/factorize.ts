// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
// The public `factorize`: a square matrix goes to the multifrontal solver as it is, and any other in a form that it takes.
import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import {
  checkFactorOptions,
  Factor,
  type FactorOptions,
  factorize as factorizeSquare,
  factorizeSync as factorizeSquareSync,
  type Matrix,
  unchecked,
  warnOfThreads,
} from '@taskfront/multifrontal';
import { beginCall, runAsync, runSync, type Steps } from '@taskfront/runtime';
import {
  ComplexMatrix,
  checkOrderingOptions,
  type MathjsMatrix,
  ownMatrix,
  type SparseMatrix,
} from '@taskfront/sparse';
import { ComplexFactor, translated, translatedLater } from './complex/factor';
import { RealForm, signFor } from './complex/real-form';
import { LeastSquaresSystem } from './least-squares/system';
import { SingularSystem } from './singular/system';

/** Where Cholesky cannot be meant, the default is 'auto'. */
function withAuto(given: FactorOptions): FactorOptions {
  const options = typeof given === 'object' && given !== null ? { ...given, kind: given.kind ?? 'auto' } : given;
  checkFactorOptions(options);
  return options;
}

function* leastSquares(A: Matrix, options: FactorOptions, sync: boolean): Steps<Factor> {
  return new Factor(yield* LeastSquaresSystem.start(A, withAuto(options), sync));
}

function* singular(A: Matrix, options: FactorOptions, sync: boolean): Steps<Factor> {
  checkFactorOptions(options);
  return new Factor(yield* SingularSystem.start(A, options, sync));
}

/** For a matrix whose rank must be found. A method that is named is left to refuse one that is not square. */
function withRank(A: Matrix, options: FactorOptions, sync: boolean): Steps<Factor> | undefined {
  const { rows, cols } = unchecked(A);
  if (rows !== cols) return (options?.kind ?? 'auto') === 'auto' ? leastSquares(A, options, sync) : undefined;
  const isPartial = options?.schur?.length || (options?.analysis?.symbolic?.tree.schur ?? -1) >= 0;
  return options?.allowSingular && !isPartial ? singular(A, options, sync) : undefined;
}

/** The real form of Z, its options, and what makes its factor a complex one. */
function inRealForm(
  Z: ComplexMatrix,
  given: FactorOptions,
): [SparseMatrix, FactorOptions, (real: Factor) => ComplexFactor] {
  for (const name of ['schur', 'signs', 'analysis'] as const)
    if (given?.[name]) throw invalid(`${name} needs a real matrix.`);
  const options = withAuto(given);
  const { ordering } = options;
  if (typeof ordering === 'object' && Z.rows === Z.cols) {
    checkOrderingOptions(Z.cols, { ordering });
    options.ordering = Int32Array.from({ length: 2 * Z.cols }, (_, k) => 2 * ordering[k >> 1] + (k & 1));
  }
  const form = new RealForm(signFor(Z, options.kind), options.kind);
  const { backend, deterministic, maxMemory } = options;
  const shape = [Z.rows, Z.cols] as const;
  return [form.of(Z), options, (real) => new ComplexFactor(real, form, shape, { backend, deterministic, maxMemory })];
}

/** Factorizes a matrix on the pool's threads. The factor of one that is not square solves least-squares problems. */
export function factorize(A: ComplexMatrix, options?: FactorOptions): Promise<ComplexFactor>;
export function factorize(A: Matrix | MathjsMatrix, options?: FactorOptions): Promise<Factor>;
export function factorize(A: Matrix | ComplexMatrix, options?: FactorOptions): Promise<Factor | ComplexFactor>;
export async function factorize(
  given: Matrix | MathjsMatrix | ComplexMatrix,
  options: FactorOptions = {},
): Promise<Factor | ComplexFactor> {
  warnOfExtraArguments('factorize', arguments, 2);
  if (given instanceof ComplexMatrix) {
    const [real, realOptions, wrap] = inRealForm(given, options);
    return wrap(await translatedLater(factorize(real, realOptions)));
  }
  const A = ownMatrix(given);
  return await beginCall(options?.runtime, () => {
    const steps = withRank(A, options, false);
    return steps ? runAsync(steps) : factorizeSquare(A, options);
  });
}

/** `factorize` on the calling thread. It starts no thread. */
export function factorizeSync(A: ComplexMatrix, options?: FactorOptions): ComplexFactor;
export function factorizeSync(A: Matrix | MathjsMatrix, options?: FactorOptions): Factor;
export function factorizeSync(
  given: Matrix | MathjsMatrix | ComplexMatrix,
  options: FactorOptions = {},
): Factor | ComplexFactor {
  warnOfExtraArguments('factorizeSync', arguments, 2);
  warnOfThreads(options, true);
  if (given instanceof ComplexMatrix) {
    const [real, realOptions, wrap] = inRealForm(given, options);
    return wrap(translated(() => factorizeSync(real, realOptions)));
  }
  const A = ownMatrix(given);
  const steps = withRank(A, options, true);
  return steps ? runSync(steps) : factorizeSquareSync(A, options);
}
