import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { analyze, factorize, factorizeSync } from '../../index';
import {
  assembled,
  dense,
  denseInverse,
  distance,
  eachEdge,
  failure,
  general,
  generator,
  largestOf,
  norm1,
  product,
  randomVector,
  shuffled,
  unsymmetric,
} from '../../matrices.fixture';

const ones = (n) => new Float64Array(n).fill(1);
const ring = (n, [below, diagonal, above], more = () => {}) =>
  assembled(n, (add) => {
    for (let i = 0; i < n; i++) {
      add(i, i, diagonal);
      add(i, (i + 1) % n, above);
      add((i + 1) % n, i, below);
    }
    more(add);
  });
/** Diffusion with a drift, on a grid. */
const mesh = (side, add, first = 0) => {
  for (let v = 0; v < side * side; v++) add(first + v, first + v, 4.5);
  eachEdge(side, (v, w) => [add(first + v, first + w, -1.2), add(first + w, first + v, -0.8)]);
};

describe.each([
  ['columns', undefined],
  ['fronts', 8],
])('by %s', (_, blockSize) => {
  const lu = (A, options = {}) => factorizeSync(A, { kind: 'lu', blockSize, ...options });

  test.each([1e12, 1e20, 1e30, 1e200])('a penalty of %d hides no residual', (penalty) => {
    for (const n of [60, 100, 200]) {
      const factor = lu(ring(n, [-1, 3, -1], (add) => add(n / 2, n / 2, penalty)));
      expect(factor.stats.tasks > 0).toBe(blockSize !== undefined);
      expect(distance(factor.solveSync(ones(n).with(n / 2, 1 + penalty)), ones(n))).toBeLessThan(1e-14);
    }
  });

  test.each([
    [1, 4, 1],
    [-1, 2.5, -1],
    [-2.5, 1, 2.5],
    [3, 1, 1],
  ])('the periodic matrix (%d, %d, %d) does not grow', (...stencil) => {
    for (const n of [31, 200, 5000]) {
      const b = ones(n).fill(stencil[0] + stencil[1] + stencil[2]);
      expect(distance(lu(ring(n, stencil)).solveSync(b, { refine: false }), ones(n))).toBeLessThan(1e-10);
    }
  });

  test("Wilkinson's matrix, on which partial pivoting doubles at each step", () => {
    const n = 80;
    const A = general(
      Array.from({ length: n }, (_, i) =>
        Array.from({ length: n }, (_, j) => (j === i || j === n - 1 ? 1 : j < i ? -1 : 0)),
      ),
    );
    const x = randomVector(n, generator(1));
    const factor = lu(A, { ordering: 'natural' });
    expect(distance(factor.solveSync(A.multiply(x)), x)).toBeLessThan(1e-12);
    expect(factor.logDeterminant()).toBeCloseTo((n - 1) * Math.LN2, 8);
  });

  test('units of 10^±12 and rotated rows change neither x nor, by much, the fill', () => {
    const [side, random] = [30, generator(1)];
    const n = side * side;
    const unit = Float64Array.from({ length: n }, () => 10 ** (24 * random() - 12));
    const plain = lu(assembled(n, (add) => mesh(side, add)));
    const A = assembled(n, (add) => mesh(side, (i, j, value) => add((i + 7) % n, j, value / unit[j])));
    const factor = lu(A);
    expect(
      distance(
        factor.solveSync(A.multiply(unit)).map((value, j) => value / unit[j]),
        ones(n),
      ),
    ).toBeLessThan(1e-13);
    expect(factor.stats.nnzL).toBeLessThan(1.05 * plain.stats.nnzL);
  });

  test.each([1e-12, 1, 1e12])('an ungrounded grid of conductance %d is singular', async (size) => {
    for (const side of [3, 10, 60]) {
      const A = assembled(side * side, (add) =>
        eachEdge(side, (v, w) => [add(v, v, size), add(w, w, size), add(v, w, -size), add(w, v, -size)]),
      );
      expect(await failure(() => lu(A))).toMatchObject({
        code: 'SINGULAR',
        message: expect.stringContaining('allowSingular'),
      });
      expect(lu(A, { allowSingular: true }).stats.rank).toBe(side * side - 1);
    }
  });

  test('a Markov chain with a drift is singular, in any order', async () => {
    const n = 150;
    const A = assembled(n, (add) => {
      for (let i = 0; i + 1 < n; i++)
        for (const [from, to, rate] of [
          [i, i + 1, 0.3],
          [i + 1, i, 0.7],
        ])
          [add(to, from, rate), add(from, from, -rate)];
    });
    for (const ordering of [
      'auto',
      'natural',
      shuffled(n, generator(1)),
      Array.from({ length: n }, (_, k) => n - 1 - k),
    ]) {
      for (const matrix of [A, A.transpose()])
        expect((await failure(() => lu(matrix, { ordering }))).code).toBe('SINGULAR');
    }
  });

  test('a singular matrix gives its rank, and solves only consistent systems', async () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = generator(seed);
      const [n, rank] = [
        [3, 2],
        [10, 7],
        [30, 29],
        [40, 20],
      ][seed % 4];
      const thin = () => {
        const order = shuffled(n, random);
        return order.map((i) =>
          Array.from({ length: rank }, (_, j) => (i === j ? 3 : random() * rank < 1.5 ? random() : 0)),
        );
      };
      const A = general(product(thin(), dense(general(thin()).transpose())));
      expect((await failure(() => lu(A))).code).toBe('SINGULAR');
      const factor = lu(A, { allowSingular: true });
      expect([factor.stats.rank, factor.determinantSign(), factor.conditionEstimateSync()]).toEqual([
        rank,
        0,
        Number.POSITIVE_INFINITY,
      ]);
      for (const [matrix, transpose] of [
        [A, false],
        [A.transpose(), true],
      ]) {
        const b = matrix.multiply(randomVector(n, random));
        expect(backwardError(matrix, factor.solveSync(b, { transpose }), b)).toBeLessThan(1e-13);
        expect((await failure(() => factor.solveSync(randomVector(n, random), { transpose }))).code).toBe('SINGULAR');
      }
    }
  });

  test('the rank of a block triangular matrix is not that of its blocks', () => {
    expect(
      lu(
        general([
          [0, 1],
          [0, 0],
        ]),
        { allowSingular: true },
      ).stats.rank,
    ).toBe(1);
    expect(
      lu(
        general([
          [1, 1, 1, 0],
          [1, 1, 0, 0],
          [0, 0, 1, 1],
          [0, 0, 1, 1],
        ]),
        { allowSingular: true },
      ).stats.rank,
    ).toBe(3);
  });

  test('the condition estimate is a close bound from below', () => {
    for (let seed = 0; seed < 20; seed++) {
      const M = unsymmetric(30, 2, generator(seed));
      const share = lu(general(M)).conditionEstimateSync() / (norm1(M) * norm1(denseInverse(M)));
      expect(share).toBeLessThan(1 + 1e-6);
      expect(share).toBeGreaterThan(1 / 4);
    }
  });

  test('a refactorization notices a singular matrix, and a NaN in any entry', async () => {
    const A = general([
      [2, 1, 5],
      [1, 3, 0],
      [0, 0, 4],
    ]);
    const factor = lu(A);
    for (let p = 0; p < A.nnz; p++) {
      const spoilt = SparseMatrix.wrap({ ...A, values: A.values.with(p, Number.NaN) });
      expect(await failure(() => factor.refactorize(spoilt))).toMatchObject({
        code: 'INVALID_INPUT',
        row: A.rowIdx[p],
      });
      expect((await failure(() => lu(spoilt))).code).toBe('INVALID_INPUT');
      expect((await failure(() => factor.solve([1, 2, 3]))).code).toBe('NOT_FACTORIZED');
      await factor.refactorize(A);
    }
    expect(
      (
        await failure(() =>
          factor.refactorize(
            general([
              [0.1, 0.3, 5],
              [0.7, 2.1, 0],
              [0, 0, 4],
            ]),
          ),
        )
      ).code,
    ).toBe('SINGULAR');
    await factor.refactorize(
      general([
        [0, 1, 5],
        [1, 0, 0],
        [0, 0, 4],
      ]),
    );
    expect([...(await factor.solve([6, 1, 4]))]).toEqual([1, 1, 1]);
  });
});

test.each([1, 4])('time steps of a mesh are factorized apart, and solved in turn on %i threads', async (threads) => {
  const [side, steps] = [40, 4];
  const size = side * side;
  // After each step comes an unknown of its own, which is a block of one.
  const A = assembled(steps * (size + 1), (add) => {
    for (let t = 0, first = 0; t < steps; t++, first += size + 1) {
      mesh(side, add, first);
      add(first + size, first + size, 2);
      add(first + size, first + 5, 1);
      for (let v = 0; t > 0 && v < size; v++)
        [add(first + v, first + v - size - 1, -0.4), add(first + v, first - 1, 0.1)];
    }
  });
  const factor = await factorize(A, { kind: 'lu', threads, blockSize: 16 });
  const one = factorizeSync(
    assembled(size, (add) => mesh(side, add)),
    { kind: 'lu' },
  );
  expect(factor.stats.nnzL).toBeLessThan(1.1 * steps * one.stats.nnzL);
  const many = Array.from({ length: 30 }, (_, seed) => randomVector(A.cols, generator(seed)));
  for (const [matrix, transpose] of [
    [A, false],
    [A.transpose(), true],
  ]) {
    const options = { transpose, refine: false };
    for (const [k, x] of [
      await factor.solve(many[0], options),
      ...(await factor.solve(many.slice(1), options)),
    ].entries()) {
      expect(backwardError(matrix, x, many[k])).toBeLessThan(1e-15);
    }
  }
});

test('a long circuit lets the event loop turn, reports progress, and can be aborted', async () => {
  const A = ring(300_000, [-1, 3, -0.5]);
  const analysis = await analyze(A, { kind: 'lu' });
  // On any host, each reading of the clock finds that a slice is over.
  const start = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => start + 20 * clock.mock.calls.length);
  onTestFinished(() => clock.mockRestore());
  const controller = new AbortController();
  const fractions = [];
  const onProgress = ({ fraction }) =>
    fractions.push(fraction) === 2 && setImmediate(() => controller.abort(new RangeError('enough')));
  expect((await failure(() => factorize(A, { analysis, onProgress, signal: controller.signal }))).message).toBe(
    'enough',
  );
  clock.mockRestore();
  expect(largestOf(fractions)).toBeGreaterThan(0);
  expect(largestOf(fractions)).toBeLessThan(1);
  expect((await factorize(A, { analysis })).stats).toMatchObject({ kind: 'lu', tasks: 0, threads: 1 });
  expect((await failure(() => factorize(A, { analysis, maxMemory: 1e6 }))).code).toBe('TOO_LARGE');
});

test('what an LU cannot do is refused by name', async () => {
  const A = general([
    [1, 2],
    [3, 4],
  ]);
  const factor = factorizeSync(A, { kind: 'lu' });
  const calls = [
    [() => factor.inertia(), /no inertia/],
    [() => factor.selectedInverse(), /symmetric/],
    [() => factor.solve([1, 2], { system: 'L' }), /parts/],
    [() => factorize(A, { kind: 'lu', schur: [1] }), /schur/],
    [() => factorize(general([[1, 2]]), { kind: 'lu' }), /square.*1 × 2/],
    [async () => factorize(A, { kind: 'ldl', analysis: await analyze(A, { kind: 'lu' }) }), /analysis is for an LU/],
    [
      async () =>
        factorize(A, {
          kind: 'lu',
          analysis: await analyze(
            general([
              [2, 1],
              [1, 2],
            ]),
          ),
        }),
      /kind: 'lu' to analyze/,
    ],
  ];
  for (const [call, message] of calls)
    expect(await failure(call)).toMatchObject({ code: 'INVALID_INPUT', message: expect.stringMatching(message) });
});

test('by columns, a dense row that has to pivot early fills far more than was planned', async () => {
  const n = 200;
  // The second pivot cancels.
  const A = assembled(n, (add) => {
    for (let k = 0; k < n; k++) add(k, k, k === 1 ? 1 + 1e-7 : 1);
    for (let k = 0; k < n - 1; k++) {
      add(n - 1, k, Math.cos(k + 1) / 2);
      add(k, n - 1, 0.5);
      if (k > 0) add(k, k - 1, k === 1 ? 1 : 1e-7);
      if (k > 0) add(k - 1, k, k === 1 ? 1 : 0.3);
    }
  });
  const options = { kind: 'lu', ordering: 'natural' };
  const factor = await factorize(A, options);
  expect(factor.stats.tasks).toBe(0);
  expect(factor.stats.nnzU).toBeGreaterThan(10 * (await analyze(A, options)).stats.nnzL);
  expect(backwardError(A, await factor.solve(ones(n), { refine: false }), ones(n))).toBeLessThan(1e-14);
  factor.dispose();
});

test.each([undefined, 16])("Frank's matrix is singular with old pivots too, with blockSize %s", async (blockSize) => {
  const hessenberg = (entry) =>
    general([...ones(30)].map((_, i, all) => all.map((_, j) => (j >= i - 1 ? entry(i, j) : 0))));
  const factor = factorizeSync(
    hessenberg((i, j) => (i === j ? 30 : 0.5)),
    { kind: 'lu', blockSize },
  );
  const frank = hessenberg((i, j) => 30 - Math.max(i, j));
  expect((await failure(() => factor.refactorizeSync(frank))).code).toBe('SINGULAR');
});
