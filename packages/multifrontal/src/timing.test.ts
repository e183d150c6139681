// Outcomes that must not depend on which thread is quick. test/timing.test.ts looks for more, at random.
import { createRuntime } from '@taskfront/runtime';
import { SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test, vi } from 'vitest';
import { Storage } from './fronts/storage';
import { analyze, factorize, factorizeSync } from './index';
import { distance, failure, generator, grid, randomVector } from './matrices.fixture';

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
    const { factorize: run } = Storage.prototype;
    // As if half of the room had gone to gaps.
    const spy = vi.spyOn(Storage.prototype, 'factorize').mockImplementation(function (settings, options, inOrder) {
      if (!inOrder) this.records.heaps[0] = Math.floor(this.room / 16);
      return run.call(this, settings, options, inOrder);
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
    const batches = new Set([alone.solver.storage.batch]);
    for (const threads of [2, 32]) {
      const { peakBytes } = (await analyze(plane, { ...options, threads })).stats;
      for (const maxMemory of [undefined, peakBytes]) {
        const factor = await factorize(plane, { ...options, threads, maxMemory });
        batches.add(factor.solver.storage.batch);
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
