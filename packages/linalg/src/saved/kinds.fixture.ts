// A small problem for each kind of factor, and all that its factor can be asked. The files in samples/ hold these matrices.
import { ComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { expect } from 'vitest';
import {
  assembled,
  distance,
  dominant,
  dot,
  general,
  generator,
  grid,
  indefinite,
  largestOf,
  randomSymmetric,
  randomVector,
  sparse,
  unsymmetric,
} from '../../../multifrontal/src/matrices.fixture';
import { factorize } from '../factorize';
import { gradient, range, stack, withSingularValues } from '../problems.fixture';

const saddle = () => sparse(indefinite(44, 4, generator(1)));
const SIGNS = range(30).map((i) => (i % 3 ? 1 : -1));
const scaledRows = (A, scale) => SparseMatrix.fromDiagonal(range(A.rows).map(scale)).multiply(A);

/** Dense blocks and single entries along the diagonal, in no order, with entries above them. */
function reducible() {
  const random = generator(2);
  const sizes = [1, 20, 2, 1, 1, 14, 3, 1];
  const blockOf = sizes.flatMap((size, block) => range(size).map(() => block));
  const M = blockOf.map((row) =>
    blockOf.map((col) => (row <= col && random() < (row < col ? 0.1 : 0.2) ? random() - 0.5 : 0)),
  );
  for (const [i, row] of M.entries()) row[i] += 0.3;
  const mixed = (k) => (7 * k) % M.length;
  return general(M.map((row, i) => row.map((_, j) => M[mixed(i)][mixed(j)])));
}

/** Leaves under a dense corner, so many that collectors sum them. Without a diagonal they delay their pivots. */
export function star(weak, leaves = 110, hub = 24) {
  return assembled(
    leaves + hub,
    (add) => {
      for (let j = 0; j < leaves + hub; j++) {
        add(j, j, j < leaves ? (j % 9 === 0 ? weak : 2) : leaves + 40);
        for (let i = Math.max(leaves, j + 1); i < leaves + hub; i++) add(i, j, Math.sin(i * j + 1));
      }
    },
    true,
  );
}

/** Pairs of columns that nearly repeat each other. */
function twins() {
  const entries = range(8).flatMap((k) =>
    range(3).flatMap((i) => [
      [3 * k + i, 2 * k, 1 + i],
      [3 * k + i, 2 * k + 1, 1 + i + (i === 0 ? 1e-7 : 0)],
    ]),
  );
  return SparseMatrix.fromEntries({ rows: 24, cols: 16, entries });
}

/** The rows (1, 4, 1), less two: its pivots do not show its rank. */
const spline = () =>
  assembled(60, (add) => {
    for (let i = 0; i < 58; i++) for (const [k, value] of [1, 4, 1].entries()) add(i, i + k, value);
  });

/** A product in wild units, whose rank no choice of pivots shows. */
function unclear() {
  const [a, b] = [10 ** -4, 10 ** -8];
  // biome-ignore format: two tables
  const [U, V] = [
    [[0, 2 * a, 0, 0, 0], [2 * b, 0, 3 * b, 3, 0], [0, 2 * a, 3 * b, 3, a], [0, 0, 0, 2 * a, 0], [1, b, 2, a, 2 * b], [0, 3, 0, 0, a], [0, 2, 0, 3, 3]],
    [[3 * b, 0, 3 * a, 2, 0], [0, 0, 0, 0, 0], [0, a, 0, 3 * a, 0], [3 * a, 0, 3 * b, 2 * a, 2], [0, 0, 0, 2 * b, 3], [2 * a, 0, b, 0, 3], [1, 3 * a, 0, 0, 0]],
  ];
  return general(U.map((u) => V.map((v) => dot(u, v))));
}

function hermitian() {
  const im = sparse(randomSymmetric(16, 3, generator(5)));
  const lower = SparseMatrix.wrap({ ...im, symmetric: false }).scale(0.2);
  return ComplexMatrix.fromParts(grid(4, 4, 1).add(SparseMatrix.identity(16)), lower.subtract(lower.transpose()));
}

const weakly = (values) => general(withSingularValues(14, values, generator(6)));

/** For each name: the matrix, the options, and what the factor must be for the case to be worth its name. */
export const KINDS = {
  empty: [() => SparseMatrix.identity(0), {}, { kind: 'cholesky' }],
  cholesky: [() => grid(5, 4, 3), {}, { kind: 'cholesky' }],
  'cholesky-sparse': [() => grid(30, 1, 1), { kind: 'auto' }, { kind: 'cholesky' }],
  'cholesky-collectors': [() => star(2), { maxZeros: 0 }, { kind: 'cholesky' }],
  'cholesky-schur': [() => grid(5, 4, 2), { schur: [7, 0, 31, 12, 5] }, { rank: 35 }],
  'quasi-definite': [
    () => sparse(dominant(randomSymmetric(30, 4, generator(3)), SIGNS)),
    {
      kind: 'ldl',
      signs: SIGNS,
      regularization: { static: 1e-9, threshold: range(30).map((i) => (i === 15 ? 9 : 0)), replacement: 0.101 },
    },
    { regularized: 1 },
  ],
  ldl: [saddle, { kind: 'ldl', maxZeros: 0, ordering: 'natural' }, { delayed: expect.toSatisfy((count) => count > 0) }],
  'ldl-collectors': [
    () => star(1e-7),
    { kind: 'ldl', maxZeros: 0, ordering: 'natural' },
    { delayed: expect.toSatisfy((count) => count > 0) },
  ],
  'ldl-schur': [saddle, { kind: 'ldl', schur: [3, 25, 40, 18] }, { rank: 40 }],
  lu: [
    () => general(unsymmetric(40, 5, generator(4))),
    { kind: 'lu', blockSize: 8, maxZeros: 0 },
    { tasks: expect.toSatisfy((count) => count > 0) },
  ],
  'lu-blocks': [
    reducible,
    { kind: 'lu', blockSize: 8, maxZeros: 0 },
    { tasks: expect.toSatisfy((count) => count > 0) },
  ],
  'lu-columns': [reducible, { kind: 'lu' }, { tasks: 0 }],
  triangular: [
    () => SparseMatrix.wrap({ ...grid(6, 5, 1), symmetric: false }),
    { kind: 'auto' },
    { kind: 'triangular' },
  ],
  diagonal: [() => SparseMatrix.fromDiagonal([2, -3, 5, 7]), { kind: 'auto' }, { kind: 'diagonal' }],
  'singular-ldl': [() => gradient([5, 4]).gram(), { kind: 'ldl', allowSingular: true }, { rank: 19 }],
  'singular-lu': [
    () => scaledRows(gradient([5, 4]).gram(), (i) => 1 + i),
    { kind: 'lu', allowSingular: true },
    { rank: 19 },
  ],
  'singular-regular': [saddle, { kind: 'auto', allowSingular: true }, { rank: 44 }],
  'singular-spline': [spline, { kind: 'auto', allowSingular: true }, { rank: 58 }],
  'singular-unclear': [unclear, { kind: 'auto', allowSingular: true }, { rank: 4, leastSquares: 'normal' }],
  'least-squares': [() => gradient([5, 4], true), {}, { leastSquares: 'normal' }],
  'least-squares-wide': [() => gradient([5, 4], true).transpose(), {}, { leastSquares: 'normal' }],
  'least-squares-deficient': [() => gradient([5, 4]), { allowSingular: true }, { rank: 19 }],
  'least-squares-weighted': [
    () => scaledRows(stack(gradient([5, 4], true)), (i) => (i % 7 ? 1 : 1e9)),
    {},
    { leastSquares: 'augmented' },
  ],
  'least-squares-weak': [() => weakly([1, 1, 0.5, 0.1, 1e-7]), {}, { leastSquares: 'augmented' }],
  'least-squares-twins': [twins, {}, { leastSquares: 'normal' }],
  complex: [hermitian, {}, { kind: 'cholesky' }],
  'complex-tall': [
    () => ComplexMatrix.fromParts(gradient([3, 3], true), scaledRows(gradient([3, 3], true), Math.sin)),
    {},
    { rank: 9 },
  ],
};

export const NAMES = Object.keys(KINDS);
export const matrixOf = (name) => KINDS[name][0]();
export const factorOf = (name, options = {}) => factorize(matrixOf(name), { ...KINDS[name][1], ...options });

/** Other values on the same pattern, with the same rank and symmetry. */
export function otherValues(A) {
  const scale = (k) => 1 + (k % 3) / 4;
  const scaled = (values) => {
    const copy = values.slice();
    for (let j = 0; j < A.cols; j++)
      for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) copy[p] *= scale(j) * scale(A.rowIdx[p]);
    return copy;
  };
  if (A instanceof ComplexMatrix)
    return ComplexMatrix.fromColumns({ ...A, re: scaled(A.re), im: scaled(A.im) }, A.symmetry);
  return SparseMatrix.wrap({ ...A, values: scaled(A.values) });
}

export const numbersOf = (value) =>
  typeof value === 'object' ? Object.values(value).flatMap(numbersOf) : value === undefined ? [] : [Number(value)];

/** A right-hand side in the range of A, which makes every kind's residual small. */
export function sideFor(A, seed = 1) {
  const random = generator(seed);
  const x = randomVector(A.cols, random);
  return A.multiply(A instanceof ComplexMatrix ? { re: x, im: randomVector(A.cols, random) } : x);
}

/** That the factor solves with A, by products with A alone. A Schur complement is given the true y. */
export async function expectToSolve(factor, name, A) {
  const { schur } = KINDS[name][1];
  const sides = range(9).map((seed) => sideFor(A, seed));
  const yFor = (seed) => schur.map((i) => randomVector(A.cols, generator(seed))[i]);
  const solutions = schur
    ? await Promise.all(sides.map((b, seed) => factor.expand(b, yFor(seed))))
    : [factor.solveSync(sides[0]), ...(await factor.solve(sides.slice(1)))];
  for (const [c, x] of solutions.entries()) {
    if (A.cols > 0) expect(distance(numbersOf(A.multiply(x)), numbersOf(sides[c]))).toBeLessThan(1e-10);
  }
}

const denseOf = (A) => A?.toDense();

/** The numbers that each method gives, or the code of its error. */
export async function answersOf(factor, A) {
  const b = sideFor(A);
  const transposed = A instanceof ComplexMatrix ? b : sideFor(A.transpose());
  const calls = {
    solve: () => factor.solve(b, { leastNorm: true }),
    transposed: () => factor.solve(transposed, { transpose: true, leastNorm: true }),
    forward: () => factor.solve(b, { system: 'L' }),
    backward: () => factor.solve(b, { system: 'Lt' }),
    nullity: async () => (await factor.nullSpace()).length,
    inertia: () => factor.inertia(),
    determinant: () => [factor.logDeterminant(), factor.determinantSign?.()],
    condition: async () => Math.log(await factor.conditionEstimate()),
    shifts: () => factor.shifts(),
    inverse: async () => (await factor.selectedInverse()).diagonal,
    schur: () => factor.schurComplement(),
    reduced: () => factor.reduce(b),
    parts: () => {
      const { L, D, U, ...rest } = factor.parts();
      return [denseOf(L), denseOf(D), denseOf(U), rest];
    },
    stats: () =>
      ['rank', 'nnzL', 'nnzU', 'flops', 'supernodes', 'delayed', 'regularized'].map((key) => factor.stats[key]),
  };
  const answers = { kind: ['kind', 'ordering', 'leastSquares'].map((key) => factor.stats[key]).join() };
  for (const [name, call] of Object.entries(calls)) {
    try {
      answers[name] = numbersOf(await call());
    } catch (error) {
      // A complex factor lacks some methods.
      if (!error.code && !(A instanceof ComplexMatrix)) throw error;
      answers[name] = error.code ?? 'none';
    }
  }
  return answers;
}

/** To round-off: the kernels of another back end, or other tiles, sum in another order. */
export function expectSameAnswers(actual, expected, tolerance = 1e-9) {
  for (const [name, numbers] of Object.entries(expected)) {
    if (typeof numbers === 'string' || !numbers.every(Number.isFinite) || largestOf(numbers) === 0)
      expect(actual[name], name).toEqual(numbers);
    else expect(distance(actual[name], numbers), name).toBeLessThan(tolerance);
  }
}

export async function bytesOf(factor, options) {
  const chunks = [];
  await factor.save(new WritableStream({ write: (chunk) => void chunks.push(chunk) }), options);
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}
