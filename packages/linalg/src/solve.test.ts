import { createRequire } from 'node:module';
import { BlockMatrix, backwardError, ComplexMatrix, gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { factorizeSync } from './factorize';
import { solve, solveSync } from './solve';

const general = SparseMatrix.fromDense([
  [1, 2],
  [4, 0],
]);

test.each([solve, solveSync])('%o takes one right-hand side or several, and the transpose', async (call) => {
  expect(await call(general, [5, 4])).toEqual(Float64Array.of(1, 2));
  expect(await call(general, [[5, 4], Float64Array.of(2, 0)])).toEqual([Float64Array.of(1, 2), Float64Array.of(0, 1)]);
  expect(await call(general, [5, 2], { transpose: true })).toEqual(Float64Array.of(1, 1));
  expect(await call(SparseMatrix.fromDense([]), [])).toEqual(new Float64Array(0));
  const blocks = new BlockMatrix([1, 1]);
  blocks.set(1, 0, [[2]]);
  expect(await call(blocks, [2, 4])).toEqual(Float64Array.of(2, 1));
});

test('an empty list of right-hand sides has an empty list of solutions', async () => {
  expect(await solve(general, [])).toEqual([]);
  expect(factorizeSync(general, { kind: 'lu' }).solveSync([])).toEqual([]);
});

test('mathjs matrices and vectors go straight in', async () => {
  const { matrix, sparse } = createRequire(new URL('../../../apps/bench/', import.meta.url))(
    'mathjs/lib/browser/math.js',
  );
  for (const A of [matrix(general.toDense()), sparse(general.toDense())]) {
    for (const b of [matrix([5, 4]), matrix([[5], [4]]), sparse([5, 4])])
      expect(await solve(A, b)).toEqual(Float64Array.of(1, 2));
    const factor = factorizeSync(A, { kind: 'lu' });
    factor.refactorizeSync(A);
    expect(factor.solveSync([matrix([5, 4])])).toEqual([Float64Array.of(1, 2)]);
    expect(() => solveSync(A, A)).toThrow(/several columns/);
    expect(() => general.add(A)).toThrow(/fromMathjs/);
  }
});

test('it has read its arguments when it returns, and changes none', async () => {
  const A = gridMatrix({ size: [25, 25, 25], stencil: 'faces', unknowns: 1 });
  const b = Float64Array.from({ length: A.cols }, (_, i) => Math.sin(i));
  const [matrix, vector] = [A.transpose(), b.slice()];
  const solving = solve(matrix, vector, { threads: 2 });
  expect([matrix.values, vector]).toEqual([A.values, b]);
  for (const array of [matrix.values, vector]) array.fill(Number.NaN);
  expect(backwardError(A, await solving, b)).toBeLessThan(1e-15);
});

test.each([
  [general, [1], {}, 'INVALID_INPUT', /has 1 elements/],
  [general, [1, 2], { kind: 'cholesky' }, 'NOT_SYMMETRIC', /kind: 'lu'/],
  [general, [1, 2], { shur: [1] }, 'INVALID_INPUT', /no field 'shur'/],
  [general, [1, 2], { schur: [1] }, 'INVALID_INPUT', /use factorize/],
  [general, [1, 2], null, 'INVALID_INPUT', /must be an object/],
  [[[1]], [1], {}, 'INVALID_INPUT', /Expected a SparseMatrix/],
  [SparseMatrix.fromDense([[1, 2]]), [1], { kind: 'lu' }, 'INVALID_INPUT', /square/],
  [
    SparseMatrix.fromDense([
      [1, 1],
      [1, 1],
    ]),
    [1, 1],
    {},
    'SINGULAR',
    /allowSingular/,
  ],
  [
    SparseMatrix.fromDense([
      [1, 1],
      [1, 1],
    ]),
    [1, 2],
    { allowSingular: true },
    'SINGULAR',
    /not in its range/,
  ],
])('refusal %#', async (A, b, options, code, message) => {
  await expect(solve(A, b, options)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test('a long loop of solves, failures among them, takes no more memory', () => {
  const A = gridMatrix({ size: [8, 8, 8], stencil: 'faces', unknowns: 1 });
  const b = new Float64Array(A.cols).fill(1);
  const tiny = SparseMatrix.wrap({ ...A, values: A.values.map((value) => 1e-300 * value) });
  const run = () => {
    solveSync(A, b, { backend: 'wasm' });
    expect(() =>
      solveSync(
        tiny,
        b.map(() => 1e300),
        { backend: 'wasm' },
      ),
    ).toThrow(/overflows/);
  };
  run();
  const { Memory } = WebAssembly;
  let made = 0;
  WebAssembly.Memory = new Proxy(Memory, { construct: (Type, args) => ++made && new Type(...args) });
  try {
    for (let k = 0; k < 200; k++) run();
  } finally {
    WebAssembly.Memory = Memory;
  }
  expect(made).toBe(0);
});

test('a matrix so long that it is checked in slices has been read, with its ordering, when the call returns', async () => {
  const make = () => gridMatrix({ size: [3, 100_000, 1], stencil: 'faces', unknowns: 1 });
  const A = make();
  const [b, ordering] = [new Float64Array(A.cols).fill(1), Int32Array.from({ length: A.cols }, (_, k) => k)];
  const solving = solve(A, b, { ordering });
  for (const array of [A.colPtr, A.rowIdx, A.values, b, ordering]) array.fill(-1);
  expect(backwardError(make(), await solving, b.fill(1))).toBeLessThan(1e-15);

  const damaged = make();
  damaged.rowIdx[damaged.nnz - 2] = 0;
  await expect(solve(damaged, b)).rejects.toThrow(/damaged: the rows of column 299998/);
});

test('the rounding in a long row hides no error, from refinement or from backwardError', () => {
  // In a plain sum from b, which the last term cancels, each small term is lost.
  const [n, last] = [20_001, 20_000];
  const indices = Array.from({ length: n }, (_, k) => k);
  const [i, j] = [
    [...indices.map(() => last), ...indices.slice(0, -1)],
    [...indices, ...indices.slice(0, -1)],
  ];
  const values = i.map((row, p) => (row === last && p < last ? 2 ** -54 : 1));
  const A = SparseMatrix.fromTriplets({ rows: n, cols: n, i, j, values });
  const ones = new Float64Array(n).fill(1);
  const b = ones.with(last, 2);
  const exact = ones.with(last, 2 - last * 2 ** -54);
  expect(backwardError(A, exact, b)).toBeLessThan(1e-16);
  expect(backwardError(A, ones.with(last, 2), b)).toBeGreaterThan(1e-13);
  expect(Math.abs(solveSync(A, b)[last] - exact[last])).toBeLessThan(1e-14);
});

test('an empty system solves, also when it is traced', async () => {
  const A = SparseMatrix.fromEntries({ rows: 0, cols: 0, entries: [] });
  for (const trace of [false, true])
    expect(await solve(A, new Float64Array(0), { trace })).toEqual(new Float64Array(0));
});

test.each(['cholesky', 'ldl'])('a penalty in a cleared row changes no other equation, by %s', (kind) => {
  const M = [0, 1, 2, 3, 4].map((i) =>
    [0, 1, 2, 3, 4].map((j) => (i % 4 === 0 ? 1e30 * +(i === j) : ([2, -1][Math.abs(i - j)] ?? 0))),
  );
  const x = solveSync(SparseMatrix.fromDense(M), [1e30, 0, 0, 0, 1e30], { kind });
  const A = SparseMatrix.fromDense(M);
  const z = solveSync(
    ComplexMatrix.fromParts(A, A.scale(0)),
    { re: [1e30, 0, 0, 0, 1e30], im: [0, 0, 0, 0, 0] },
    { kind },
  );
  for (const value of [...x, ...z.re]) expect(value).toBeCloseTo(1, 14);
});
