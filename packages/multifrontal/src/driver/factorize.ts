import { runAsync, runSync, type Steps } from '@taskfront/runtime';
import { checked, type Matrix } from '../analysis/input';
import { checkFactorOptions } from '../analysis/options';
import { Factor } from './factor';
import { copyRegularization, copySigns } from './methods/quasi-definite';
import type { FactorOptions } from './start';
import { SquareSystem } from './system';

function* factorSteps(A: Matrix, given: FactorOptions, sync: boolean): Steps<Factor> {
  checkFactorOptions(given);
  const options = { ...given };
  if (given.signs) {
    const n = checked(A).cols;
    options.signs = copySigns(given.signs, n);
    options.regularization = given.regularization && copyRegularization(given.regularization, n);
  }
  return new Factor(yield* SquareSystem.start(A, options, sync));
}

/** Factorizes a square matrix on the pool's threads. */
export async function factorize(A: Matrix, options: FactorOptions = {}): Promise<Factor> {
  return await runAsync(factorSteps(A, options, false));
}

/** `factorize` on the calling thread. It starts no thread. */
export function factorizeSync(A: Matrix, options: FactorOptions = {}): Factor {
  return runSync(factorSteps(A, options, true));
}
