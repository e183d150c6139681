import { SparseMatrix } from '@taskfront/sparse';
import { expect } from 'vitest';
import { assembled, dot } from '../../../multifrontal/src/matrices.fixture';
import { gradient, length, minus, scaledBy } from '../problems.fixture';
import { eigsSync } from './eigs';

export const IS_FULL = Boolean(process.env.TASKFRONT_FULL);
export const chain = (n, own, coupling) =>
  assembled(
    n,
    (add) => {
      for (let k = 0; k < n; k++) add(k, k, own(k));
      for (let k = 1; k < n; k++) add(k, k - 1, coupling);
    },
    true,
  );
export const laplacian = (sides, fixed) => gradient(sides, fixed).gram();
export const ascending = (list) => [...list].sort((a, b) => a - b);

export function wanted(spectrum, k, sigma) {
  const order = (value) => (sigma === undefined ? value : Math.abs(value - sigma));
  return ascending([...spectrum].sort((a, b) => order(a) - order(b)).slice(0, k));
}

/** Values to 1e-10 of themselves, or to round-off in A where they are tiny; and the vectors' residuals and angles. */
export function expectPairs(
  { values, vectors },
  expected,
  A,
  M = SparseMatrix.identity(A.cols),
  size = A.norm(1) / M.norm(1),
) {
  expect(values.length).toBe(expected.length);
  for (const [k, x] of vectors.entries()) {
    expect(Math.abs(values[k] - expected[k])).toBeLessThanOrEqual(1e-10 * Math.abs(expected[k]) + 1e-15 * size);
    const mx = M.multiply(x);
    const bound = 1e-11 * (size + Math.abs(values[k])) * M.norm(1) * length(x);
    expect(length(minus(A.multiply(x), scaledBy(mx, values[k])))).toBeLessThanOrEqual(bound);
    const angles = vectors.slice(0, k + 1).map((y, j) => Math.abs(dot(y, mx) - (j === k ? 1 : 0)));
    expect(Math.max(...angles)).toBeLessThan(1e-11);
  }
}

export function check(A, spectrum, k, options = {}) {
  expectPairs(eigsSync(A, { k, ...options }), wanted(spectrum, k, options.sigma), A, options.M);
}
