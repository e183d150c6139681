import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { backwardError } from './backward-error';
import { BlockMatrix } from './block-matrix';
import { ComplexMatrix } from './complex-matrix';
import { SparseMatrix } from './sparse-matrix';

const require = createRequire(new URL('../../../../apps/bench/', import.meta.url));
const { matrix, sparse } = require('mathjs/lib/browser/math.js');

// biome-ignore format: a matrix
const ROWS = [[2, 1], [1, 3]];
const A = SparseMatrix.fromDense(ROWS);
const K = new BlockMatrix([2]);
K.set(0, 0, ROWS);

test.each([
  ['a SparseMatrix', A],
  ['a symmetric one', K.toSparse()],
  ['a structured clone', structuredClone(A)],
  ['a BlockMatrix', K],
  ['a ComplexMatrix', ComplexMatrix.fromParts(A, A.scale(0))],
  ['a dense mathjs matrix', matrix(ROWS)],
  ['a sparse mathjs matrix', sparse(ROWS)],
  ['its JSON form', sparse(ROWS).toJSON()],
])('it takes %s, with every form of vector', (_, given) => {
  const column = (vector) => vector.map((value) => [value]);
  const imaginary = (im) => ({ re: [0, 0], im });
  // A (1, 2) = (4, 7), and ‖A‖∞ = 4.
  for (const form of [(vector) => vector, (vector) => Float64Array.from(vector), matrix, sparse, column, imaginary])
    expect(backwardError(given, form([1, 2]), form([4, 8]))).toBe(1 / 16);
  // biome-ignore format: lists
  expect(backwardError(given, [[1, 2], matrix([1, 2]), [0, 0]], [[4, 7], [4, 8], imaginary([0, 0])])).toBe(1 / 16);
  expect(backwardError(given, [], [])).toBe(0);
  expect(backwardError(given, [1, 2], { re: [4, 7], im: [3, 0] })).toBe(3 / 15);
  expect(backwardError(given, { re: [1, 2], im: [0, 0] }, [4, 8])).toBe(1 / 16);
  expect(backwardError(given, [Number.NaN, 2], [4, 7])).toBeNaN();
});

test('it takes `transpose`, as solve does', () => {
  const wide = SparseMatrix.fromDense([[1, 2]]);
  expect(backwardError(wide, [3], [3, 8], { transpose: true })).toBe(2 / 14);
  const Z = ComplexMatrix.fromParts(wide.scale(0), wide);
  expect(backwardError(Z, [3], { re: [0, 0], im: [3, 8] }, { transpose: true })).toBe(2 / 14);
});

test.each([
  [ROWS, [1, 2], [4, 7], /Expected a SparseMatrix/],
  [undefined, [1, 2], [4, 7], /Expected a SparseMatrix/],
  [K, [1], [4, 7], /x has 1 elements/],
  [A, [1, 2], { re: [4, 7] }, /b must be an array/],
  [A, [[1, 2]], ROWS, /as many/],
])('bad input %# is refused', (given, x, b, message) => {
  expect(() => backwardError(given, x, b)).toThrow(message);
});
