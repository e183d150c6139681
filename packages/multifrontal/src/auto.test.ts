import { backwardError, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { analyze, factorize, factorizeSync } from './index';
import { assembled, distance, eachEdge, failure, general, generator, randomVector, sparse } from './matrices.fixture';

const KINDS = [
  [
    'diagonal',
    [
      [-2, 0],
      [0, 1e-300],
    ],
  ],
  [
    'triangular',
    [
      [2, 0],
      [1e20, 3],
    ],
  ],
  [
    'triangular',
    [
      [2, 1],
      [0, 3e20],
    ],
  ],
  [
    'cholesky',
    [
      [2, 1],
      [1, 2],
    ],
  ],
  [
    'ldl',
    [
      [1, 2],
      [2, 1],
    ],
  ],
  [
    'ldl',
    [
      [0, 1],
      [1, 0],
    ],
  ],
  [
    'ldl',
    [
      [-2, 1],
      [1, -2],
    ],
  ],
  [
    'lu',
    [
      [2, 1],
      [1.5, 2],
    ],
  ],
  // The penalty would excuse the difference, were it measured beside the diagonal.
  [
    'lu',
    [
      [1e40, 1],
      [2, 3],
    ],
  ],
];

test.each(KINDS)('auto takes %s for %j', async (kind, M) => {
  const A = general(M);
  for (const analysis of [undefined, await analyze(A, { kind: 'auto' })]) {
    const factor = await factorize(A, { kind: 'auto', analysis });
    expect(factor.stats).toMatchObject({ kind, rank: 2 });
    expect(factor.determinantSign()).toBe(Math.sign(M[0][0] * M[1][1] - M[0][1] * M[1][0]));
    for (const [matrix, transpose] of [
      [A, false],
      [A.transpose(), true],
    ]) {
      expect(backwardError(matrix, await factor.solve([1, 1], { transpose }), [1, 1])).toBeLessThan(1e-15);
    }
  }
});

test('a triangle with a zero on its diagonal is singular, and has a rank', async () => {
  const A = general([
    [1, 0, 0],
    [2, 0, 0],
    [3, 4, 5],
  ]);
  expect((await failure(() => factorize(A, { kind: 'auto' }))).code).toBe('SINGULAR');
  expect(factorizeSync(A, { kind: 'auto', allowSingular: true }).stats.rank).toBe(2);
  expect(
    factorizeSync(
      sparse([
        [1, 0],
        [0, -3],
      ]),
      { kind: 'auto' },
    ).inertia(),
  ).toEqual({ positive: 1, negative: 1, zero: 0 });
});

const helmholtz = (shift, drift = 0) =>
  assembled(900, (add) => {
    for (let v = 0; v < 900; v++) add(v, v, 4 - shift);
    eachEdge(30, (v, w) => [add(v, w, -1 - drift), add(w, v, -1 + drift)]);
  });

test('when Cholesky fails, LDLᵀ keeps its ordering, and progress does not start again', async () => {
  const phases = [];
  const factor = await factorize(helmholtz(1.01), {
    kind: 'auto',
    onProgress: ({ phase, fraction }) => phases.push(`${phase} ${fraction}`),
  });
  expect(factor.stats.kind).toBe('ldl');
  expect(phases).toEqual(['analyze 0', 'analyze 1', 'factorize 0', 'factorize 1']);
});

test('a refactorization moves on to the method that its values need, even while others wait', async () => {
  const b = randomVector(900, generator(1));
  const factor = await factorize(helmholtz(0), { kind: 'auto', threads: 2 });
  const matrices = [helmholtz(-1), helmholtz(1.01), helmholtz(0, 0.3), helmholtz(0)];
  const kinds = [];
  const solutions = matrices.map((A) => {
    void factor.refactorize(A).then(() => kinds.push(factor.stats.kind));
    return factor.solve(b);
  });
  for (const [k, x] of (await Promise.all(solutions)).entries())
    expect(backwardError(matrices[k], x, b)).toBeLessThan(1e-15);
  expect(kinds).toEqual(['cholesky', 'ldl', 'lu', 'lu']);
});

test('a failed change of method leaves a factor that the next values mend', async () => {
  const factor = factorizeSync(
    sparse([
      [2, 1],
      [1, 2],
    ]),
    { kind: 'auto' },
  );
  for (const singular of [
    [
      [1, 1],
      [1, 1],
    ],
    [
      [1, 2],
      [3, 6],
    ],
  ]) {
    expect((await failure(() => factor.refactorize(general(singular)))).code).toBe('SINGULAR');
    expect((await failure(() => factor.solve([1, 1]))).code).toBe('NOT_FACTORIZED');
    await factor.refactorize(
      sparse([
        [3, 1],
        [1, 3],
      ]),
    );
    expect(distance(await factor.solve([4, 4]), [1, 1])).toBeLessThan(1e-15);
  }
});

describe.each([{}, { trace: true }])('a diagonal factor with %j offers what a symmetric one does', (options) => {
  const entries = [2, -4, 1e-300, 1e300];
  const A = SparseMatrix.fromDiagonal(entries);
  const inverted = entries.map((entry) => 1 / entry);
  const expectEach = (found, expected) => {
    for (const [k, value] of expected.entries()) expect(found[k] / value).toBeCloseTo(1, 14);
  };

  test('a selected inverse, of the present values', async () => {
    const factor = await factorize(SparseMatrix.identity(4), { kind: 'auto', ...options });
    await factor.refactorize(A);
    expect(factor.stats.kind).toBe('diagonal');
    for (const inverse of [await factor.selectedInverse(), factor.selectedInverseSync()]) {
      expectEach(inverse.diagonal, inverted);
      expectEach(inverse.toSparse().diagonal(), inverted);
      expect([inverse.get(1, 1), inverse.get(0, 1) ?? 0]).toEqual([-0.25, 0]);
    }
    const singular = factorizeSync(SparseMatrix.fromDiagonal([1, 0]), {
      kind: 'auto',
      allowSingular: true,
      ...options,
    });
    expect((await failure(() => singular.selectedInverse())).code).toBe('SINGULAR');
  });

  test('solves with L, D and Lᵀ', () => {
    const factor = factorizeSync(A, { kind: 'auto', ...options });
    const { permutation, scaling } = factor.parts();
    let y = Array.from(permutation, (i) => scaling[i]);
    for (const system of ['L', 'D', 'Lt']) y = factor.solveSync(y, { system });
    expectEach(
      entries.map((_, i) => scaling[i] * y[permutation.indexOf(i)]),
      inverted,
    );
  });

  test('an analysis that serves the named kinds', async () => {
    const positive = SparseMatrix.fromDiagonal([2, 4]);
    const analysis = await analyze(positive, { kind: 'auto' });
    for (const kind of ['cholesky', 'ldl', 'lu'])
      expectEach(factorizeSync(positive, { kind, analysis, ...options }).solveSync([2, 8]), [1, 2]);
  });
});
