// Outcomes that must not depend on which thread is quick. test/timing.test.ts looks for more, at random.
import { createRuntime } from '@taskfront/runtime';
import { expandSymmetric, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test, vi } from 'vitest';
import { analyze, factorize, factorizeSync } from './index';
import { distance, failure, generator, grid, randomVector } from './matrices.fixture';
import * as running from './numeric/run';

const A = grid(18, 18, 18);
const known = randomVector(A.cols, generator(1));
const b = A.multiply(known);
const twice = SparseMatrix.wrap({ ...A, values: A.values.map((value) => 2 * value) });

describe.each(['ldl', 'lu'])('%s without delays', (kind) => {
  test.each([1, 2, 8])('always fits its predicted peak on %i threads', async (threads) => {
    const options = { kind, threads, blockSize: 48 };
    const analysis = await analyze(A, options);
    const maxMemory = analysis.stats.peakBytes;
    const factor = await factorize(A, { ...options, analysis, maxMemory });
    for (let step = 0; step < 8; step++) await factor.refactorize(A);
    expect(factor.stats).toMatchObject({ delayed: 0, threads, peakBytes: maxMemory });
    expect(distance(await factor.solve(b, { refine: false }), known)).toBeLessThan(1e-12);
    factor.dispose();
  });

  test('goes to one worker when several have left too many gaps', async () => {
    const analysis = await analyze(A, { kind, threads: 4 });
    const factor = await factorize(A, { kind, threads: 4, analysis, maxMemory: analysis.stats.peakBytes });
    const { runFronts } = running;
    // As if half of the room had gone to gaps.
    const spy = vi.spyOn(running, 'runFronts').mockImplementation((store, program, settings, options, inOrder) => {
      if (!inOrder) store.rooms[0].claim(8 * Math.floor(store.rooms[0].size / 16));
      return runFronts(store, program, settings, options, inOrder);
    });
    await factor.refactorize(twice, { trace: true }).finally(() => spy.mockRestore());
    expect(new Set(factor.trace().traceEvents.map(({ tid }) => tid))).toEqual(new Set([0]));
    expect(distance(await factor.solve(twice.multiply(known), { refine: false }), known)).toBeLessThan(1e-12);
  });

  test.each([1, 4])('fits the bytes that its refusal names, on %i threads', async (threads) => {
    for (const matrix of [A, grid(24, 24, 12), grid(90, 90, 1)]) {
      const { code, bytes } = await failure(() => factorize(matrix, { kind, threads, maxMemory: 1 }));
      expect(code).toBe('TOO_LARGE');
      const factor = await factorize(matrix, { kind, threads, maxMemory: bytes });
      expect(factor.stats.peakBytes).toBeLessThanOrEqual(bytes);
      factor.dispose();
    }
  });
});

describe('a call that is aborted while it waits for its turn', () => {
  const abortedWith = (start) => {
    const controller = new AbortController();
    const call = start({ signal: controller.signal }).catch((reason) => reason);
    controller.abort('enough');
    return call;
  };

  test('rejects before the calls ahead of it are done, and keeps the others in order', async () => {
    const factor = await factorize(A, { threads: 2 });
    const ahead = factor.refactorize(twice).then(() => 'ahead');
    const aborted = abortedWith((options) => factor.solve(b, options));
    const behind = factor.solve(twice.multiply(known));
    expect(await Promise.race([ahead, aborted])).toBe('enough');
    expect(distance(await behind, known)).toBeLessThan(1e-12);
  });

  test('leaves the factor idle once those are done', async () => {
    const factor = await factorize(A, { threads: 2 });
    const ahead = factor.refactorize(A);
    expect(await abortedWith((options) => factor.solve(b, options))).toBe('enough');
    expect((await failure(() => factor.solveSync(b))).code).toBe('BUSY');
    await ahead;
    expect(distance(factor.solveSync(b), known)).toBeLessThan(1e-12);
  });

  test('does not let the old values pass for those of a refactorization', async () => {
    const factor = await factorize(A, { threads: 2 });
    const calls = [
      factor.refactorize(A),
      factor.solve(b),
      abortedWith((options) => factor.refactorize(twice, options)),
    ];
    expect((await failure(() => factor.solve(b))).code).toBe('NOT_FACTORIZED');
    expect(distance(await calls[1], known)).toBeLessThan(1e-12);
  });
});

describe.each(['cholesky', 'ldl', 'lu'])('solves of a %s that wait with the same `out`', (kind) => {
  const times = (factor, vector) => vector.map((value) => factor * value);

  test.each([1, 3])('each leave their own solution there, on %i threads', async (threads) => {
    const [factor, out] = [await factorize(A, { kind, threads }), new Float64Array(A.cols)];
    const solve = async (k) => distance(await factor.solve(times(k, b), { out, refine: k % 2 === 0 }), times(k, known));
    const errors = await Promise.all([solve(1), solve(2), factor.refactorize(A).then(() => 0), solve(3), solve(4)]);
    expect(Math.max(...errors)).toBeLessThan(1e-12);
    expect(distance(out, times(4, known))).toBeLessThan(1e-12);
  });

  test('read b at the call, leave `out` alone if aborted, and can go on in place', async () => {
    const [factor, out] = [await factorize(A, { kind, threads: 2 }), new Float64Array(A.cols)];
    const [controller, side] = [new AbortController(), A.multiply(b)];
    const calls = [factor.refactorize(A), factor.solve(side, { out })];
    side.fill(0);
    const aborted = factor.solve(known, { out, signal: controller.signal });
    controller.abort('enough');
    await Promise.all([...calls, expect(aborted).rejects.toBe('enough'), factor.solve(out, { out })]);
    expect(distance(out, known)).toBeLessThan(1e-12);
  });
});

describe('an LU that has met values with a tiny diagonal', () => {
  const [random, whole] = [generator(2), expandSymmetric(grid(12, 12, 12))];
  const columnOf = new Int32Array(whole.nnz);
  for (let j = 0; j < whole.cols; j++) columnOf.fill(j, whole.colPtr[j], whole.colPtr[j + 1]);
  const withDiagonal = (size) =>
    SparseMatrix.wrap({
      ...whole,
      values: whole.values.map((_, p) => (whole.rowIdx[p] === columnOf[p] ? size : 2 * random() - 1)),
    });
  const [good, hard, x] = [withDiagonal(4), withDiagonal(1e-3), randomVector(whole.cols, random)];
  const errorOf = async (factor) => distance(await factor.solve(good.multiply(x), { refine: false }), x);

  test.each([1, 3])('fits its first values again, on %i threads', async (threads) => {
    const maxMemory = Math.ceil(1.2 * factorizeSync(good, { kind: 'lu' }).stats.peakBytes);
    const factor = await factorize(good, { kind: 'lu', threads, maxMemory });
    for (let round = 0; round < 2; round++) {
      expect((await failure(() => factor.refactorize(hard))).code).toBe('TOO_LARGE');
      await factor.refactorize(good);
      expect(factor.stats.peakBytes).toBeLessThanOrEqual(maxMemory);
      expect(await errorOf(factor)).toBeLessThan(1e-12);
    }
  });

  test('fits values that a fresh factor fits, though its matching is not poor for them', async () => {
    const middling = withDiagonal(0.9);
    const maxMemory = Math.ceil(1.02 * factorizeSync(middling, { kind: 'lu' }).stats.peakBytes);
    const factor = factorizeSync(good, { kind: 'lu', maxMemory });
    expect((await failure(() => factor.refactorize(hard))).code).toBe('TOO_LARGE');
    await factor.refactorize(middling);
    expect(distance(await factor.solve(middling.multiply(x)), x)).toBeLessThan(1e-9);
  });

  test('goes back to its cheap analysis, by the method that was asked for', async () => {
    const factor = factorizeSync(good, { kind: 'lu', ordering: 'nd' });
    const { flops } = factor.stats;
    await factor.refactorize(hard);
    expect(factor.stats.flops).toBeGreaterThan(2 * flops);
    await factor.refactorize(good);
    expect(factor.stats).toMatchObject({ flops, ordering: 'nd' });
    expect(await errorOf(factor)).toBeLessThan(1e-12);
  });
});

test("a runtime's close waits for an analysis and for a factor's queue, and refuses a new analysis", async () => {
  const runtime = await createRuntime({ threads: 3 });
  const options = { runtime, threads: 3, ordering: 'nd' };
  const factor = await factorize(A, options);
  const calls = [analyze(grid(150, 150, 1), options), factor.refactorize(twice), factor.solve(twice.multiply(known))];
  const closed = runtime.close();
  expect((await failure(() => analyze(A, options))).code).toBe('DISPOSED');
  const [analysis, , x] = await Promise.all([...calls, closed]);
  expect(analysis.stats.ordering).toBe('nd');
  expect(distance(x, known)).toBeLessThan(1e-12);
});

test.each(['cholesky', 'ldl', 'lu'])(
  '%s under deterministic has the same bits in batches of any width',
  async (kind) => {
    const plane = grid(60, 60, 1);
    const options = { kind, blockSize: 32, deterministic: true };
    const sides = Array.from({ length: 25 }, (_, c) => randomVector(plane.cols, generator(c)));
    const alone = factorizeSync(plane, options);
    const batches = new Set([alone.solver.engine.store.batch]);
    for (const threads of [2, 32]) {
      const { peakBytes } = (await analyze(plane, { ...options, threads })).stats;
      for (const maxMemory of [undefined, peakBytes]) {
        const factor = await factorize(plane, { ...options, threads, maxMemory });
        batches.add(factor.solver.engine.store.batch);
        for (const [count, refine] of [
          [9, false],
          [17, true],
          [25, false],
        ]) {
          const given = sides.slice(0, count);
          expect(distance(await factor.solve(given, { refine }), alone.solveSync(given, { refine }))).toBe(0);
        }
        factor.dispose();
      }
    }
    expect(batches.size).toBeGreaterThan(1);
  },
);
