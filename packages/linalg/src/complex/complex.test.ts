import { ComplexMatrix, backwardError as ownMeasure, readComplexMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { BACKENDS, failure, generator, grid, randomVector, shuffled } from '../../../multifrontal/src/matrices.fixture';
import { factorize, factorizeSync } from '../factorize';
import { dataFiles, length, minus, range } from '../problems.fixture';
import { solve, solveSync } from '../solve';

const vectorOf = (n, random) => ({ re: randomVector(n, random), im: randomVector(n, random) });
const largest = ({ re, im }) => re.reduce((most, a, k) => Math.max(most, Math.hypot(a, im[k])), 0);
const difference = (x, y) => ({ re: minus(x.re, y.re), im: minus(x.im, y.im) });

function fromList(rows, cols, list, symmetry) {
  const [i, j, re, im] = range(4).map((field) => list.map((entry) => entry[field]));
  return ComplexMatrix.fromTriplets({ rows, cols, i, j, re, im, symmetry });
}

/** Every entry, as [row, column, re, im]. */
function listOf({ cols, colPtr, rowIdx, re, im, symmetry }) {
  return range(cols).flatMap((j) =>
    range(colPtr[j + 1] - colPtr[j]).flatMap((k) => {
      const p = colPtr[j] + k;
      const mirror = [j, rowIdx[p], re[p], symmetry === 'hermitian' ? -im[p] : im[p]];
      return [[rowIdx[p], j, re[p], im[p]], ...(symmetry === 'general' || rowIdx[p] === j ? [] : [mirror])];
    }),
  );
}

const unmarked = (Z) => fromList(Z.rows, Z.cols, listOf(Z));
const turned = (Z, sign = 1) =>
  fromList(
    Z.cols,
    Z.rows,
    listOf(Z).map(([i, j, a, b]) => [j, i, a, sign * b]),
  );

function backwardError(Z, x, b) {
  const sums = new Float64Array(Z.rows);
  const r = { re: b.re.slice(), im: b.im.slice() };
  for (const [i, j, re, im] of listOf(Z)) {
    sums[i] += Math.hypot(re, im);
    r.re[i] -= re * x.re[j] - im * x.im[j];
    r.im[i] -= re * x.im[j] + im * x.re[j];
  }
  return largest(r) / (sums.reduce((a, b) => Math.max(a, b)) * largest(x) + largest(b));
}

function randomMatrix(n, symmetry, diagonal, random) {
  const list = range(n).map((k) => [k, k, diagonal + random() - 0.5, symmetry === 'hermitian' ? 0 : random()]);
  for (let k = 0; k < 3 * n; k++) {
    const [i, j] = [Math.floor(random() * n), Math.floor(random() * n)];
    if (symmetry === 'general' || i > j) list.push([i, j, random() - 0.5, random() - 0.5]);
  }
  return fromList(n, n, list, symmetry);
}

test.each([
  ['hermitian', 10, 'cholesky'],
  ['hermitian', 0, 'ldl'],
  ['symmetric', 0, 'ldl'],
  ['general', 0, 'lu'],
])('a %s matrix with a diagonal near %d is solved by %s, marked or not', async (symmetry, diagonal, kind) => {
  const random = generator(1);
  for (const n of [1, 2, 3, 10, 97]) {
    const marked = randomMatrix(n, symmetry, diagonal, random);
    const b = vectorOf(n, random);
    for (const [k, Z] of [marked, unmarked(marked)].entries()) {
      expect(ownMeasure(Z, b, b) / backwardError(Z, b, b)).toBeCloseTo(1, 12);
      expect(largest(difference(Z.multiply(solveSync(Z, b)), b))).toBeLessThan(1e-11);
      const factor = await factorize(Z, {
        backend: BACKENDS[k],
        threads: 5,
        ordering: n === 10 ? shuffled(n, random) : 'auto',
      });
      if (n >= 10) expect(factor.stats).toMatchObject({ kind, rank: n });
      expect(backwardError(Z, await factor.solve(b), b)).toBeLessThan(1e-14);
      expect(backwardError(turned(Z), factor.solveSync([b], { transpose: true })[0], b)).toBeLessThan(1e-14);
      expect(backwardError(Z, solveSync(Z, b, { kind: 'lu' }), b)).toBeLessThan(1e-14);
      factor.dispose();
    }
  }
});

test('a frequency sweep refactorizes, from the real matrix at rest to one that has lost its symmetry', async () => {
  const K = grid(9, 8, 1);
  const I = SparseMatrix.identity(72);
  const at = (omega) => ComplexMatrix.fromParts(K.subtract(I, omega ** 2), K.scale(0.01 * omega));
  const b = vectorOf(72, generator(2));
  for (const stored of [(Z) => Z, unmarked]) {
    const factor = await factorize(stored(at(0)));
    const matrices = [1, 2, 3].map((omega) => stored(at(omega)));
    const calls = matrices.flatMap((Z) => [factor.refactorize(Z), factor.solve(b)]);
    const results = await Promise.all(calls);
    for (const [k, Z] of matrices.entries()) expect(backwardError(Z, results[2 * k + 1], b)).toBeLessThan(1e-14);
    expect(factor.stats.kind).toBe('ldl');
    for (const Z of [
      ComplexMatrix.fromParts(K, K.lower(-1)),
      ComplexMatrix.fromParts(K, K.lower(-1).subtract(K.upper(1)), { symmetry: 'hermitian' }),
      at(1),
    ]) {
      factor.refactorizeSync(Z);
      expect(backwardError(Z, factor.solveSync(b), b)).toBeLessThan(1e-14);
    }
    factor.dispose();
  }
});

test('the inertia, determinant and rank are the complex matrix’s', async () => {
  const factor = factorizeSync(
    fromList(
      3,
      3,
      [
        [0, 0, 1, 0],
        [1, 0, 0, 2],
        [1, 1, 1, 0],
        [2, 2, 5, 0],
      ],
      'hermitian',
    ),
  );
  expect(factor.inertia()).toEqual({ positive: 2, negative: 1, zero: 0 });
  expect(factor.logDeterminant()).toBeCloseTo(Math.log(15), 13);
  const singular = fromList(
    3,
    3,
    [
      [0, 0, 1, 1],
      [1, 1, 1, 0],
      [2, 1, 0, 1],
      [2, 2, -1, 0],
    ],
    'symmetric',
  );
  const error = await failure(() => factorize(singular));
  expect([error.code, [1, 2].includes(error.index)]).toEqual(['SINGULAR', true]);
  expect(error.message).toContain(`column ${error.index},`);
  const deficient = factorizeSync(singular, { allowSingular: true });
  expect(deficient.stats.rank).toBe(2);
  expect((await failure(() => deficient.inertia())).message).toMatch(/Only a Hermitian/);
});

test('least squares, and real and complex arguments mixed', () => {
  const random = generator(3);
  const Z = fromList(
    12,
    5,
    range(40).map((k) => [k % 12, k % 5, random() - 0.5, random() - 0.5]),
  );
  const b = vectorOf(12, random);
  expect(largest(turned(Z, -1).multiply(difference(b, Z.multiply(solveSync(Z, b)))))).toBeLessThan(1e-14);
  const c = vectorOf(5, random);
  expect(largest(difference(turned(Z).multiply(solveSync(Z, c, { transpose: true })), c))).toBeLessThan(1e-14);
  const K = grid(4, 3, 1);
  const x = solveSync(K, b);
  expect(length(minus(K.multiply(x.re), b.re)) + length(minus(K.multiply(x.im), b.im))).toBeLessThan(1e-14);
  const [y] = solveSync(ComplexMatrix.fromParts(K.scale(0), K), [b.re]);
  expect(largest(difference(y, { re: new Float64Array(12), im: x.re.map((value) => -value) }))).toBeLessThan(1e-15);
});

test('errors count the complex matrix’s rows', async () => {
  const diagonal = (last, symmetry) =>
    fromList(
      3,
      3,
      [
        [0, 0, 1, 0],
        [1, 1, 1, 0],
        [2, 2, ...last],
      ],
      symmetry,
    );
  const factor = factorizeSync(diagonal([1, 0], 'hermitian'));
  const spoilt = diagonal([1, 0], 'hermitian');
  spoilt.im[2] = 1;
  for (const [action, expected, message] of [
    [
      () => factorize(diagonal([-1, 0], 'hermitian'), { kind: 'cholesky' }),
      { code: 'NOT_POSITIVE_DEFINITE', index: 2 },
      /row 2/,
    ],
    [() => factorize(diagonal([1, Number.NaN])), { code: 'INVALID_INPUT', row: 2, col: 2 }, /NaN/],
    [() => factorize(spoilt), { code: 'NOT_SYMMETRIC', row: 2 }, /diagonal of a Hermitian/],
    [() => diagonal([1, 1], 'hermitian'), { code: 'NOT_SYMMETRIC', row: 2 }, /not real/],
    [
      () => factorize(fromList(3, 3, [[2, 1, 1, 1]]), { kind: 'ldl' }),
      { code: 'NOT_SYMMETRIC', row: 2, col: 1 },
      /\(2, 1\)/,
    ],
    [
      () => factor.refactorize(fromList(3, 3, [[2, 1, 1, 1]], 'hermitian')),
      { code: 'PATTERN_MISMATCH', row: 2, col: 1 },
      /\(2, 1\)/,
    ],
    [() => factor.refactorize(SparseMatrix.identity(3)), { code: 'INVALID_INPUT' }, /ComplexMatrix/],
    [
      () => factor.solve({ re: [1, 2, 3], im: [1] }),
      { code: 'INVALID_INPUT' },
      /im of the right-hand side has 1 elements, but must have 3/,
    ],
    [() => factorizeSync(fromList(3, 1, [[2, 0, 1, 1]])).logDeterminant(), { code: 'INVALID_INPUT' }, /a 3 × 1 one/],
    [() => factorize(spoilt, { schur: [0] }), { code: 'INVALID_INPUT' }, /needs a real matrix/],
  ]) {
    const error = await failure(action);
    expect(error).toMatchObject(expected);
    expect(error.message).toMatch(message);
  }
  expect(factor.solveSync([1, 2, 3]).re).toEqual(Float64Array.of(1, 2, 3));
});

describe.skipIf(!process.env.TASKFRONT_DATA)('with TASKFRONT_DATA', () => {
  test.each(dataFiles('complex'))('%s', async (_, path) => {
    const Z = await readComplexMatrix(path);
    const b = vectorOf(Z.rows, generator(1));
    expect(backwardError(Z, await solve(Z, b), b)).toBeLessThanOrEqual(1e-14);
  });
});
