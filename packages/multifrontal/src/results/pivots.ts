// What D tells about A.

import { invalid } from '@taskfront/errors';
import { LogProduct } from '@taskfront/sparse';
import { eigenvalueOf } from '../numeric/diagonal';
import type { Factorization } from '../solve/factorization';

/** How many eigenvalues of the matrix are of each sign. */
export interface Inertia {
  positive: number;
  negative: number;
  zero: number;
}

function signsOf({ engine, factorized }: Factorization): Inertia {
  const signs = { positive: 0, negative: 0, zero: 0 };
  const d = engine.diagonal();
  for (let k = 0; k < factorized; k++) {
    const pivot = eigenvalueOf(d, k);
    signs[pivot > 0 ? 'positive' : pivot < 0 ? 'negative' : 'zero']++;
  }
  return signs;
}

export function inertiaOf(factor: Factorization): Inertia {
  if (factor.matrix.symmetric || factor.kind === 'diagonal') return signsOf(factor);
  throw invalid(
    "An LU has no inertia. Use kind: 'ldl' for a symmetric matrix; stats.rank and determinantSign() serve an LU.",
  );
}

export function logDeterminantOf({ engine, factorized, scaling, analysis }: Factorization): number {
  const { perm } = analysis.tree;
  const product = new LogProduct();
  const d = engine.diagonal();
  for (let k = 0; k < factorized; k++) {
    product.times(eigenvalueOf(d, k));
    if (!scaling) continue;
    product.times(1 / scaling.rows[perm[k]]);
    product.times(1 / scaling.cols[perm[k]]);
  }
  return product.value;
}

/** Consumes the permutation. */
function isOdd(permutation: Int32Array): boolean {
  let odd = false;
  for (let k = 0; k < permutation.length; k++) {
    for (let other = permutation[k]; other !== k; other = permutation[k]) {
      permutation[k] = permutation[other];
      permutation[other] = other;
      odd = !odd;
    }
  }
  return odd;
}

export function determinantSignOf(factor: Factorization): number {
  const { negative, zero } = signsOf(factor);
  const { engine, matrix } = factor;
  if (zero > 0) return 0;
  const exchanged = !matrix.symmetric && isOdd(engine.order(0)) !== isOdd(engine.order(1));
  return (negative % 2 === 1) === exchanged ? 1 : -1;
}
