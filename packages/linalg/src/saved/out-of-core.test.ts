import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { analyze } from '@taskfront/multifrontal';
import { SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import {
  assembled,
  distance,
  failure,
  generator,
  grid,
  randomVector,
} from '../../../multifrontal/src/matrices.fixture';
import { eigs } from '../eigs/eigs';
import { factorize, factorizeSync } from '../factorize';
import { loadFactor } from '../load';
import { gradient, range } from '../problems.fixture';
import { solve } from '../solve';
import {
  answersOf,
  bytesOf,
  expectSameAnswers,
  expectToSolve,
  factorOf,
  matrixOf,
  NAMES,
  otherValues,
  sideFor,
} from './kinds.fixture';

test.each(NAMES)('a factor in a file answers as one in memory: %s', async (name) => {
  const A = matrixOf(name);
  // An LU by columns has other pivots.
  const options = { blockSize: 8, deterministic: true };
  const expected = await answersOf(await factorOf(name, options), A);
  const factor = await factorOf(name, { ...options, outOfCore: true });
  expect(factor.solver?.engine.store.file ?? name.startsWith('complex')).toBeTruthy();
  await expectToSolve(factor, name, A);
  expectSameAnswers(await answersOf(factor, A), expected, 1e-7);
  await factor.refactorize(otherValues(A));
  await expectToSolve(await loadFactor(await bytesOf(factor)), name, otherValues(A));
  factor.dispose();
});

/** A saddle point whose constraints come first, and so are delayed. */
function saddle(side) {
  const G = gradient([side, side], true);
  return SparseMatrix.fromBlocks(
    [
      [SparseMatrix.identity(G.cols).scale(0), null],
      [G, SparseMatrix.identity(G.rows).scale(1e-4)],
    ],
    { symmetric: true },
  );
}

/** Grids and single unknowns, each of which feeds earlier ones. */
function cascade() {
  const random = generator(7);
  const blocks = range(60).map((k) => (k % 20 === 7 ? grid(7, 7, 5) : grid(1 + (k % 4), 1, 1)));
  const n = blocks.reduce((sum, { cols }) => sum + cols, 0);
  const mixed = (k) => (k * 101) % n;
  return assembled(n, (add) => {
    let first = 0;
    for (const block of blocks) {
      for (const [i, row] of block.toDense().entries())
        for (const [j, value] of row.entries())
          if (value) add(mixed(first + i), mixed(first + j), value * (0.7 + 0.3 * random() * (i === j ? 3 : 1)));
      for (let k = 0; first > 0 && k < 3; k++) add(mixed(Math.floor(first * random())), mixed(first), 0.3);
      first += block.cols;
    }
  });
}

const PROBLEMS = [
  ['cholesky', () => grid(12, 11, 10), {}],
  ['ldl', () => saddle(22), { kind: 'ldl', ordering: 'nd' }],
  ['lu', () => saddle(16), { kind: 'lu' }],
  ['lu', cascade, { kind: 'lu' }],
];

// Small tiles make many ranges, which go round the window many times.
test.each(PROBLEMS)('a window far smaller than L: %s, %#', async (name, make, method) => {
  const A = make();
  const x = randomVector(A.cols, generator(1));
  for (const means of [
    { threads: 5, blockSize: 16 },
    { threads: 1, blockSize: 8, backend: 'wasm' },
  ]) {
    const factor = await factorize(A, { ...method, ...means, outOfCore: true });
    const { file, readRoom } = factor.solver.engine.store;
    if (means.threads === 1) expect(readRoom.size).toBeLessThan(file.sizes.reduce((sum, size) => sum + size) / 2);
    for (const values of [A, otherValues(A), A]) {
      await factor.refactorize(values);
      expect(distance(await factor.solve(values.multiply(x), { refine: false }), x)).toBeLessThan(1e-7);
      expect(
        distance(factor.solveSync(values.multiplyTransposed(x), { transpose: true, refine: false }), x),
      ).toBeLessThan(1e-7);
    }
    await expectToSolve(factor, name, A);
    await expectToSolve(await loadFactor(await bytesOf(factor), { outOfCore: true, blockSize: 24 }), name, A);
    factor.dispose();
  }
});

test('under deterministic, the bits are the same on any number of threads', async () => {
  const A = saddle(14);
  const solutions = [1, 2, 6].map((threads) =>
    solve(A, sideFor(A), { threads, deterministic: true, blockSize: 16, outOfCore: true }),
  );
  const [first, ...others] = await Promise.all(solutions);
  expect(others).toEqual([first, first]);
});

test('analyze gives the least that will do, and TOO_LARGE names the option where it would help', async () => {
  const A = grid(150, 14, 14);
  const peakOf = async (options) => (await analyze(A, { threads: 1, ordering: 'nd', ...options })).stats.peakBytes;
  const [inCore, least] = [await peakOf({}), await peakOf({ outOfCore: true })];
  const limited = (maxMemory, options) => factorize(A, { threads: 1, ordering: 'nd', maxMemory, ...options });
  expect(least).toBeLessThan(inCore);
  const factor = await limited(least, { outOfCore: true });
  expect(factor.stats.peakBytes).toBe(least);
  await expectToSolve(factor, 'cholesky', A);
  factor.dispose();
  const messageOf = async (call) => {
    const { code, message } = await failure(call);
    expect(code).toBe('TOO_LARGE');
    return message;
  };
  expect(await messageOf(() => limited(least))).toMatch(`With outOfCore: true, L goes to a file, and`);
  for (const call of [
    () => limited(least / 2),
    () => limited(least, { outOfCore: false }),
    () => limited(0.8 * least, { outOfCore: true }),
    () => eigs(A, { k: 1, sigma: 0, maxMemory: least, threads: 1 }),
  ])
    expect(await messageOf(call)).not.toMatch('outOfCore');
});

test('an abort, a failed pivot and a wrong option leave the pool and the factor usable', async () => {
  const A = grid(12, 11, 10);
  const factor = await factorize(A, { outOfCore: { directory: tmpdir() }, threads: 3, blockSize: 16 });
  expect((await failure(() => factor.refactorize(A.subtract(SparseMatrix.identity(A.cols).scale(1.5))))).code).toBe(
    'NOT_POSITIVE_DEFINITE',
  );
  const controller = new AbortController();
  const aborted = factor.refactorize(A, { signal: controller.signal });
  controller.abort();
  expect((await failure(() => aborted)).name).toBe('AbortError');
  const cases = [
    [{ directory: join(tmpdir(), 'no such folder') }, 'IO_ERROR', /no such folder.*no such file/],
    [{ folder: tmpdir() }, 'INVALID_INPUT', /directory/],
    [tmpdir(), 'INVALID_INPUT', /true, false or \{ directory \}/],
  ];
  for (const [outOfCore, code, message] of cases)
    expect(await failure(() => factorizeSync(A, { outOfCore }))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  await factor.refactorize(A);
  await expectToSolve(factor, 'cholesky', A);
});

test.each(['auto', 'lu'])('an ill-conditioned triangle is solved as it is in memory, by kind %s', async (kind) => {
  const n = 200;
  const A = assembled(n, (add) => {
    for (let j = 0; j < n; j++) add(j, j, 1);
    for (let j = 1; j < n; j++) add(j, j - 1, -2);
  });
  const factor = await factorize(A, { kind, outOfCore: true });
  const x = await factor.solve(range(n).map((i) => +(i === 0)));
  expect([...x]).toEqual(range(n).map((i) => 2 ** i));
});
