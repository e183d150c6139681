import { BlockMatrix, backwardError, gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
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
  [SparseMatrix.fromDense([[1, 2]]), [1], {}, 'INVALID_INPUT', /square/],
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
