import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { distance, eigenvalues, grid, times } from '../../multifrontal/src/matrices.fixture';
import { eigsSync } from './eigs/eigs';
import { factorizeSync } from './factorize';
import { solveSync } from './solve';

const { fromDense } = SparseMatrix;
const complex = (re, im, symmetry) => ComplexMatrix.fromParts(fromDense(re), fromDense(im), { symmetry });
const NOT_SYMMETRIC = expect.objectContaining({ code: 'NOT_SYMMETRIC' });

function inertiaOf(values) {
  const count = (test) => values.filter(test).length;
  return { positive: count((value) => value > 0), negative: count((value) => value < 0), zero: 0 };
}

// biome-ignore format: matrices
describe.each([
  [3e-320, 2.9e-320],
  [5e-324, 0],
  [0, -1e-309],
  [1.00001e-305, 1e-305],
])('mirror entries %d and %d', (upper, lower) => {
  const withCorners = (last, a, b) => [[2, 1, a], [1, 2, 1], [b, 1, last]];

  test.each([[2, 'cholesky'], [0, 'ldl']])('are equal beside a diagonal entry %d, for every call', (last, kind) => {
    const [rows, exact] = [withCorners(last, upper, lower), withCorners(last, 0, 0)];
    const [A, spectrum] = [fromDense(rows), [...eigenvalues(exact)].sort((a, b) => a - b)];
    const factor = factorizeSync(A, { kind: 'auto' });
    expect([factor.stats.kind, factor.inertia()]).toEqual([kind, inertiaOf(spectrum)]);
    factor.refactorizeSync(A.transpose());
    expect(factor.stats.kind).toBe(kind);
    expect(distance(solveSync(A, times(exact, [1, 2, 3]), { kind }), [1, 2, 3])).toBeLessThan(1e-14);
    expect(distance(eigsSync(A).values, spectrum)).toBeLessThan(1e-14);
    expect(fromDense(rows, { symmetric: true }).get(0, 2)).toBe(lower + (upper - lower) / 2);
    const none = exact.map((row) => row.map(() => 0));
    for (const Z of [complex(rows, none, 'hermitian'), complex(rows, [[0, 0, upper], [0, 0, 0], [-lower, 0, 0]])]) {
      expect(factorizeSync(Z).inertia()).toEqual(inertiaOf(spectrum));
      expect(distance(eigsSync(Z).values, spectrum)).toBeLessThan(1e-14);
    }
  });

  test('are equal in the compiled loops too', () => {
    const K = grid(70, 70, 1);
    const corners = SparseMatrix.fromEntries({ rows: K.rows, cols: K.cols, entries: [[0, 99, upper], [99, 0, lower]] });
    expect(factorizeSync(K.add(corners), { kind: 'auto' }).stats.kind).toBe('cholesky');
  });
});

// biome-ignore format: matrices
test.each([
  ['all entries are tiny', [[2e-310, 1e-310], [5e-311, 2e-310]], [1, 1]],
  ['one block is tiny', [[1, 0, 0], [0, 2e-310, 1e-310], [0, 5e-311, 2e-310]], [1, 1, 1]],
  ['one line is tiny', [[1e-20, 3e-310], [2e-310, 0]], [1e10, 1e300]],
  ['the tiny entries make the determinant', [[0, 1e-280, 3e-310], [1e-280, 0, 1e-280], [2e-310, 1e-280, 0]], [1e155, 1e125, 1e155]],
])('a matrix stays unsymmetric where %s', (_, rows, x) => {
  const A = fromDense(rows);
  expect(factorizeSync(A, { kind: 'auto' }).stats.kind).toBe('lu');
  for (const [k, value] of solveSync(A, times(rows, x)).entries()) expect(value / x[k]).toBeCloseTo(1, 10);
  const none = rows.map((row) => row.map(() => 0));
  expect(() => factorizeSync(A, { kind: 'ldl' })).toThrow(NOT_SYMMETRIC);
  expect(() => eigsSync(A)).toThrow(NOT_SYMMETRIC);
  expect(() => fromDense(rows, { symmetric: true })).toThrow(NOT_SYMMETRIC);
  expect(() => complex(none, rows, 'symmetric')).toThrow(NOT_SYMMETRIC);
});

// biome-ignore format: matrices
describe.each([
  ['on the diagonal', [[2, 1], [1, 3]], [[1e-17, -1], [1, 0]], [1, 4], 'cholesky'],
  ['on a diagonal of both signs', [[2, 1], [1, -1]], [[1e-17, -3 - 4e-16], [3, -2e-17]], [-3, 4], 'ldl'],
  ['on a diagonal of zeros', [[0, 3], [3, 0]], [[1e-17, -4], [4, -2e-17]], [-5, 5], 'lu'],
  ['in the smaller part', [[5, 1e-17], [-2e-17, 5]], [[0, -4], [4, 0]], [1, 9], 'cholesky'],
  ['as all its imaginary part', [[2, 1], [1, 2]], [[1e-17, 0], [0, 0]], [1, 3], 'ldl'],
  ['as all its imaginary part, off the diagonal too', [[1, 2], [2, 1]], [[1e-17, 3e-17], [0, 0]], [-1, 3], 'lu'],
])('a Hermitian matrix with round-off %s', (_, re, im, spectrum, kind) => {
  const Z = complex(re, im);

  test('has its inertia and its eigenvalues, marked or not', () => {
    const overwritten = complex(re, im, 'hermitian');
    overwritten.im[0] = 1e-17;
    for (const matrix of [Z, complex(re, im, 'hermitian'), overwritten]) {
      for (const named of ['auto', 'ldl', ...(spectrum[0] > 0 ? ['cholesky'] : [])]) {
        const factor = factorizeSync(matrix, { kind: named });
        expect(factor.inertia()).toEqual(inertiaOf(spectrum));
        const x = factor.solveSync(Z.multiply({ re: [1, 2], im: [3, 4] }));
        expect(distance([...x.re, ...x.im], [1, 2, 3, 4])).toBeLessThan(1e-14);
      }
      expect(distance(eigsSync(matrix).values, spectrum)).toBeLessThan(1e-14);
    }
  });

  test(`is factorized by ${kind}, and again`, () => {
    const factor = factorizeSync(Z);
    expect(factor.stats.kind).toBe(kind);
    factor.refactorizeSync(Z);
    expect([factor.stats.kind, factor.inertia()]).toEqual([kind, inertiaOf(spectrum)]);
  });
});

// biome-ignore format: matrices
test('a complex symmetric matrix with round-off in its smaller part is factorized as one', () => {
  const Z = complex([[2, 1], [1, 3]], [[1, 1e-17], [0, 1]]);
  for (const kind of ['auto', 'ldl']) expect(factorizeSync(Z, { kind }).stats.kind).toBe('ldl');
  expect(() => factorizeSync(Z).inertia()).toThrow(/Only a Hermitian/);
});

// biome-ignore format: matrices
test('a tiny imaginary part that is meant reaches the solution', () => {
  // A complex step: Im x is −h A⁻¹ A′ A⁻¹ b.
  for (const [slope, derivative] of [[[1e-20, 0], [-0.24, 0.08]], [[1e-20, 1e-20], [-0.36, 0.12]]]) {
    const { im } = solveSync(complex([[2, 1], [1, 3]], [slope, [0, 0]]), [1, 1]);
    expect(distance(im.map((value) => value / 1e-20), derivative)).toBeLessThan(1e-14);
  }
  // A source that drives a capacitor of 1e-17 through a phase shift: its current is 1e-17, and not 0.
  const current = solveSync(complex([[0, 0], [0, 0]], [[1e-17, 1], [-1, 0]]), [0, 1]).im[1];
  expect(current / 1e-17).toBeCloseTo(-1, 14);
});

// biome-ignore format: matrices
test('the inertia is that of the values last factorized, and of no matrix that is not Hermitian', () => {
  const real = (rows) => complex(rows, [[0, 0], [0, 0]]);
  const factor = factorizeSync(real([[2, 1], [1, 2]]));
  factor.refactorizeSync(real([[1, 2], [2, 1]]));
  expect(() => factor.refactorizeSync(real([[Number.NaN, 1], [1, 2]]))).toThrow(/finite/);
  expect(factor.inertia()).toEqual({ positive: 1, negative: 1, zero: 0 });
  for (const unit of [1e-300, 1]) {
    factor.refactorizeSync(complex([[2 * unit, unit], [unit, 2 * unit]], [[1e-9 * unit, 0], [0, 0]]));
    expect(() => factor.inertia()).toThrow(/Only a Hermitian/);
  }
  factor.dispose();
  expect(() => factor.inertia()).toThrow(/disposed/);
});
