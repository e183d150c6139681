import { invalid, TaskfrontError } from '@taskfront/errors';
import { type Factor, type FactorOptions, factorizeSync, type Inertia } from '@taskfront/multifrontal';
import { RealForm } from './real-form';

/** What the caller's options say of any factorization. */
export type Means = Pick<FactorOptions, 'backend' | 'deterministic' | 'maxMemory'>;

/** Of a real form whose factor does not show it, from an LDLᵀ of the Hermitian form. */
function countAnew(real: Factor, form: RealForm, means: Means): Inertia {
  // This refuses a factor that is busy, unfinished or disposed.
  real.determinantSign();
  const hermitian = new RealForm(1, 'ldl').of(form.complexOf(real.solver.matrix));
  let factor: Factor | undefined;
  try {
    factor = factorizeSync(hermitian, { ...means, kind: 'ldl', allowSingular: true, expectedFactorizations: 1 });
    return factor.inertia();
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code !== 'NOT_SYMMETRIC') throw error;
    throw invalid('Only a Hermitian matrix has an inertia, and this one is not Hermitian, even to round-off.');
  } finally {
    factor?.dispose();
  }
}

/** The Hermitian form has each eigenvalue twice. A matrix that is real to round-off may have been factorized in the other. */
export function complexInertia(real: Factor, form: RealForm, order: number, means: Means): Inertia {
  const { positive, negative } =
    form.sign > 0 && real.stats.kind !== 'lu' ? real.inertia() : countAnew(real, form, means);
  const counts = { positive: positive >> 1, negative: negative >> 1 };
  return { ...counts, zero: order - counts.positive - counts.negative };
}
