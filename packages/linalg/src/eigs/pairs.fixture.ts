import { Assembler, SparseMatrix } from '@taskfront/sparse';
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

/** K and M of a beam of cubic elements, with L = EI = ρA = 1, and without its first `held` unknowns. */
export function beam(count, held) {
  const h = 1 / count;
  const stiffness = [
    [12, 6, -12, 6],
    [6, 4, -6, 2],
    [-12, -6, 12, -6],
    [6, 2, -6, 4],
  ];
  const mass = [
    [156, 22, 54, -13],
    [22, 4, 13, -3],
    [54, 13, 156, -22],
    [-13, -3, -22, 4],
  ];
  return [
    [stiffness, h ** -3],
    [mass, h / 420],
  ].map(([rows, factor]) => {
    const element = rows.map((row, i) => row.map((entry, j) => entry * h ** ((i % 2) + (j % 2)) * factor));
    const sum = new Assembler({ order: 2 * count + 2 - held, symmetric: true });
    for (let e = 0; e < count; e++)
      sum.add(
        [0, 1, 2, 3].map((c) => Math.max(-1, 2 * e + c - held)),
        element,
      );
    return sum.toSparse();
  });
}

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
