import { readMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { BACKENDS, failure, generator, randomVector, shuffled } from '../../../multifrontal/src/matrices.fixture';
import { factorize, factorizeSync } from '../factorize';
import {
  dataFiles,
  denseQr,
  differences,
  gradient,
  length,
  minus,
  range,
  relativeError,
  scaledBy,
  stack,
  withSingularValues,
} from '../problems.fixture';
import { solve, solveSync } from '../solve';

const { fromDense, fromDiagonal, fromEntries, identity } = SparseMatrix;
const singular = { allowSingular: true };

/** ‖Aᵀr‖ / (‖A‖ (‖A‖‖x‖ + ‖b‖)). A few steps of the power method give the 2-norm from below. */
function normalResidual(A, x, b) {
  let [v, size] = [randomVector(A.cols, generator(1)), 0];
  for (let step = 0; step < 5; step++) {
    const image = A.multiply(scaledBy(v, 1 / length(v)));
    [v, size] = [A.multiplyTransposed(image), length(image)];
  }
  return length(A.multiplyTransposed(minus(b, A.multiply(x)))) / (size * (size * length(x) + length(b)));
}

function randomTall(m, n, random) {
  const entries = range(3 * m).map((k) => [k % m, k < n ? k : Math.floor(random() * n), k < n ? 2 : random() - 0.5]);
  return fromEntries({ rows: m, cols: n, entries });
}

test.each(BACKENDS)('tall and wide matrices agree with a dense QR on %s', async (backend) => {
  const random = generator(1);
  for (const [m, n] of [
    [2, 1],
    [3, 2],
    [5, 3],
    [11, 10],
    [50, 5],
    [200, 65],
  ]) {
    const A = randomTall(m, n, random);
    const [b, c] = [randomVector(m, random), randomVector(n, random)];
    expect(relativeError(await solve(A, b, { backend }), denseQr(A.toDense(), b))).toBeLessThan(1e-13);
    for (const x of [solveSync(A.transpose(), c, { backend }), solveSync(A, c, { backend, transpose: true })]) {
      expect(relativeError(A.multiplyTransposed(x), c)).toBeLessThan(1e-14);
      // The shortest solution lies in the range of A.
      expect(relativeError(A.multiply(denseQr(A.toDense(), x)), x)).toBeLessThan(1e-13);
    }
  }
  expect(solveSync(fromEntries({ rows: 3, cols: 0, entries: [] }), [1, 2, 3])).toEqual(new Float64Array(0));
  expect(solveSync(fromEntries({ rows: 0, cols: 2, entries: [] }), [])).toEqual(new Float64Array(2));
  expect(solveSync(fromDense([[1], [1]]), [0, 0])).toEqual(new Float64Array(1));
});

test('a factor serves many right-hand sides and new values, on more threads than cores', async () => {
  const random = generator(2);
  const A = stack(gradient([30, 30]), identity(900).scale(0.1));
  const factor = await factorize(A, { threads: 8, blockSize: 16 });
  expect(factor.stats).toMatchObject({ leastSquares: 'normal', rank: 900 });
  const many = range(20).map(() => randomVector(A.rows, random));
  const B = fromDiagonal(randomVector(A.rows, random)).multiply(A);
  const kept = [A, B].map(({ values }) => values.slice());
  const calls = [factor.solve(many), factor.refactorize(B), factor.solve(many)];
  expect([A.values, B.values]).toEqual(kept);
  const copy = B.scale(1);
  B.values.fill(Number.NaN);
  const [first, , second] = await Promise.all(calls);
  for (const [c, b] of many.entries()) {
    expect(Math.max(normalResidual(A, first[c], b), normalResidual(copy, second[c], b))).toBeLessThan(1e-15);
  }
  const out = new Float64Array(900);
  expect(factor.solveSync(many[0], { out })).toBe(out);
  expect(relativeError(out, second[0])).toBeLessThan(1e-13);
  expect(await factor.solve([])).toEqual([]);

  expect((await failure(() => factor.refactorize(B))).message).toMatch(/Entry \(0, 0\).*NaN/);
  expect((await failure(() => factor.refactorize(identity(900)))).code).toBe('PATTERN_MISMATCH');
  const wider = A.add(fromEntries({ rows: A.rows, cols: 900, entries: [[0, 899, 1]] }));
  expect(await failure(() => factor.refactorize(wider))).toMatchObject({ code: 'PATTERN_MISMATCH', row: 0, col: 899 });
  expect((await failure(() => factor.inertia())).message).toMatch(/needs a square matrix/);
  expect((await failure(() => factor.refactorize(stack(gradient([30, 30]), identity(900).scale(0))))).code).toBe(
    'SINGULAR',
  );
  expect((await failure(() => factor.solve(many[0]))).code).toBe('NOT_FACTORIZED');
  await factor.refactorize(A);
  expect(relativeError(await factor.solve(many[0]), first[0])).toBeLessThan(1e-13);
  factor.dispose();
  expect((await failure(() => factor.solve(many[0]))).code).toBe('DISPOSED');
});

describe('at condition 1e10, the error is within ten times that of a dense QR', () => {
  const kahan = (n) => range(n + 1).map((i) => range(n).map((j) => (j < i ? 0 : j === i ? 1 : -0.4) * 0.9165 ** i));
  const cases = {
    'graded singular values': (random) =>
      withSingularValues(
        120,
        range(40).map((k) => 10 ** ((-10 * k) / 39)),
        random,
      ),
    'one small one': (random) =>
      withSingularValues(
        90,
        range(30).map((k) => (k ? 1 : 1e-10)),
        random,
      ),
    'one large one': (random) =>
      withSingularValues(
        90,
        range(30).map((k) => (k ? 1e-10 : 1)),
        random,
      ),
    'a polynomial fit': () => range(3000).map((i) => range(14).map((j) => (i / 2999) ** j)),
    'no small pivot': () =>
      [1, 0.7].flatMap((weight) =>
        range(33).map((i) => range(33).map((j) => weight * (j === i ? 1 : j === i + 1 ? -2 : 0))),
      ),
    'Kahan’s matrix': () => kahan(52),
    'Läuchli’s matrix': () => [new Array(100).fill(1), ...identity(100).scale(1e-9).toDense()],
    'a grid that is nearly free': () => stack(gradient([9, 9]), identity(81).scale(3e-10)).toDense(),
  };
  test.each(Object.keys(cases))('%s', (name) => {
    const random = generator(3);
    const rows = cases[name](random);
    const A = fromDense(rows);
    const factor = factorizeSync(A);
    expect(factor.stats.rank).toBe(A.cols);
    let [ours, theirs] = [0, 0];
    for (let trial = 0; trial < 4; trial++) {
      const exact = randomVector(A.cols, random);
      const b = A.multiply(exact);
      ours += relativeError(factor.solveSync(b), exact);
      theirs += relativeError(denseQr(rows, b), exact);
    }
    expect(ours).toBeLessThan(10 * theirs);
    const b = randomVector(A.rows, random);
    const x = factor.solveSync(b);
    expect(relativeError(x, denseQr(rows, b))).toBeLessThan(1e-4);
    const shortest = A.multiply(x);
    expect(relativeError(factor.solveSync(A.multiplyTransposed(shortest), { transpose: true }), shortest)).toBeLessThan(
      1e-4,
    );
  });
});

test('dense rows add no dense block', () => {
  const random = generator(4);
  const n = 60 * 60;
  const A = stack(gradient([60, 60]), fromDense([new Array(n).fill(1), randomVector(n, random)]));
  const b = randomVector(A.rows, random);
  const factor = factorizeSync(A.submatrix(shuffled(A.rows, generator(5)), null));
  expect(factor.stats).toMatchObject({ leastSquares: 'augmented', rank: n });
  expect(factor.stats.nnzL).toBeLessThan(50 * n);
  expect(normalResidual(A, factor.solveSync(shuffled(A.rows, generator(5)).map((i) => b[i])), b)).toBeLessThan(1e-15);
});

test.each([
  [1e6, 2],
  [1e10, 1],
  [1e10, 2],
  [1e20, 1],
])('rows with a penalty of %d, given %d times, act as constraints', (weight, times) => {
  const random = generator(6);
  const light = stack(gradient([8, 8]), identity(64));
  const ties = fromEntries({
    rows: 8,
    cols: 64,
    entries: range(8).flatMap((k) => [
      [k, k, 1],
      [k, 56 + k, -1],
    ]),
  });
  const b = randomVector(light.rows, random);
  const P = fromEntries({ rows: 64, cols: 56, entries: range(64).map((i) => [i, i % 56, 1]) });
  const exact = P.multiply(denseQr(light.multiply(P).toDense(), b));
  const heavy = stack(...new Array(times).fill(ties)).scale(weight);
  const x = solveSync(stack(light, heavy), [...b, ...new Float64Array(heavy.rows)]);
  expect(relativeError(x, exact)).toBeLessThan(1e-10);
});

test('heavy rows that are given twice count as once with √2 times the weight', () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = generator(seed);
    const light = randomTall(40, 20, random);
    const heavy = randomTall(20, 20, random).submatrix(range(7), null).scale(1e9);
    const b = [...randomVector(40, random), ...new Float64Array(14)];
    const once = solveSync(stack(light, heavy.scale(Math.SQRT2)), b.slice(0, 47));
    expect(relativeError(solveSync(stack(light, heavy, heavy), b), once)).toBeLessThan(1e-10);
  }
});

test('a wide matrix of condition 1e12 is solved', () => {
  const random = generator(10);
  const A = fromDense(
    withSingularValues(
      30,
      range(13).map((k) => 10 ** -k),
      random,
    ),
  ).transpose();
  const exact = A.multiplyTransposed(randomVector(13, random));
  expect(relativeError(solveSync(A, A.multiply(exact)), exact)).toBeLessThan(1e-3);
});

test('the units of the unknowns and of b change nothing', () => {
  const random = generator(7);
  const A = randomTall(80, 30, random);
  const b = randomVector(80, random);
  const units = randomVector(30, random).map((power) => 10 ** (100 * power));
  for (const size of [1e-200, 1, 1e200]) {
    const x = solveSync(A.multiply(fromDiagonal(units)), scaledBy(b, size));
    expect(
      relativeError(
        x.map((value, j) => (value * units[j]) / size),
        solveSync(A, b),
      ),
    ).toBeLessThan(1e-13);
  }
});

describe('a rank-deficient matrix', () => {
  const withProducts = (A, random) =>
    A.multiply(SparseMatrix.fromBlocks([[identity(A.cols), randomTall(A.cols, 9, random)]]));
  const cases = {
    'a free grid': () => [gradient([40, 40]), 1599],
    'a long chain, twice': () => [stack(differences(5000), differences(5000)), 4999],
    'many parts': () => [identity(50).kron(gradient([3, 3])), 400],
    'empty columns': () => [
      fromEntries({
        rows: 9,
        cols: 5,
        entries: [
          [0, 1, 2],
          [4, 1, 1],
          [3, 3, 1],
        ],
      }),
      2,
    ],
    'rounded combinations': (random) => [withProducts(randomTall(120, 40, random), random), 40],
    'a dense row': () => [stack(gradient([10, 10]), fromDense([range(100).map((j) => (j % 2 ? 1 : -1))])), 99],
    'weak directions beside null ones': (random) => [
      fromDense(withSingularValues(40, [1, 1, 0.1, 1e-4, 1e-7, 1e-9, 0, 0, 0], random)),
      6,
    ],
  };
  test.each(Object.keys(cases))('%s', async (name) => {
    const random = generator(8);
    const [A, rank] = cases[name](random);
    for (const [M, line] of [
      [A, 'column'],
      [A.transpose(), 'row'],
    ]) {
      const b = randomVector(M.rows, random);
      const error = await failure(() => solve(M, b));
      expect(error.code).toBe('SINGULAR');
      expect(error.message).toContain(`${line}s have rank ${rank}, and ${line} ${error.index},`);
      const factor = factorizeSync(M, singular);
      expect(factor.stats.rank).toBe(rank);
      expect(normalResidual(M, factor.solveSync(b), b)).toBeLessThan(1e-13);
    }
  });

  test('may have contradictory equations in any units', () => {
    const random = generator(11);
    const whole = (m, n) =>
      fromDense(range(m).map(() => range(n).map(() => (random() < 0.15 ? Math.ceil(9 * random()) : 0))));
    for (let trial = 0; trial < 4; trial++) {
      const units = fromDiagonal(range(40).map(() => 2 ** Math.round(20 * random() - 10)));
      const A = units.multiply(whole(40, 20)).multiply(whole(20, 70));
      const b = randomVector(40, random);
      expect(normalResidual(A, solveSync(A, b, singular), b)).toBeLessThan(1e-13);
    }
  });

  test('gives the shortest least-squares solution if it is wide', () => {
    const x = solveSync(
      fromDense([
        [1, 1, 0],
        [10, 10, 0],
      ]),
      [1, 0],
      singular,
    );
    expect(relativeError(x, [1 / 202, 1 / 202, 0])).toBeLessThan(1e-14);
    expect(solveSync(fromEntries({ rows: 1, cols: 2, entries: [] }), [3], singular)).toEqual(new Float64Array(2));
  });
});

test('wrong options are refused, and an abort is honoured', async () => {
  const A = randomTall(6, 3, generator(9));
  const refusal = async (options) => (await failure(() => factorize(A, options))).message;
  expect(await refusal({ schur: [0] })).toMatch(/schur needs a square matrix/);
  expect(await refusal({ ordering: [0, 1, 2] })).toMatch(/name of a method/);
  expect(await refusal({ kind: 'lu' })).toMatch(/needs a square matrix/);
  expect((await failure(() => solve(A, [1, 2, 3]))).message).toMatch(/has 3 elements, but must have 6/);
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === 'factorize' && controller.abort('enough');
  await expect(factorize(A, { signal: controller.signal, onProgress })).rejects.toBe('enough');
});

describe.skipIf(!process.env.TASKFRONT_DATA)('with TASKFRONT_DATA', () => {
  test.each(dataFiles('rectangular'))('%s and its transpose', async (_, path) => {
    const A = await readMatrix(path);
    const factor = await factorize(A, singular);
    const [b, c] = [randomVector(A.rows, generator(1)), randomVector(A.cols, generator(2))];
    expect(normalResidual(A, await factor.solve(b), b)).toBeLessThan(1e-13);
    expect(normalResidual(A.transpose(), await factor.solve(c, { transpose: true }), c)).toBeLessThan(1e-13);
    factor.dispose();
  });
});
