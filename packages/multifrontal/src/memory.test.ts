import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { backwardError } from '@taskfront/sparse';
import { expect, test, vi } from 'vitest';
import { factorizeSync } from './index';
import { failure, generator, grid, randomVector, sparse } from './matrices.fixture';

const GOOD = sparse([
  [2, 1],
  [1, 2],
]);

test('10,000 cycles, failures among them, use one block of memory over and over', async () => {
  const bad = sparse([
    [1, 2],
    [2, 1],
  ]);
  const blocks = new Set();
  for (let cycle = 0; cycle < 10_000; cycle++) {
    if (cycle % 5 === 0) expect((await failure(() => factorizeSync(bad))).code).toBe('NOT_POSITIVE_DEFINITE');
    const factor = factorizeSync(GOOD);
    blocks.add(factor.solver.storage.arena.values);
    factor.dispose();
  }
  expect(blocks.size).toBe(1);
});

test('a forgotten factor is reclaimed, small or large', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const small = factorizeSync(GOOD).solver.storage.arena.values;
  const large = new WeakRef(factorizeSync(grid(200, 200, 1)).solver.storage.memory.heap.memory);
  for (let turn = 0; turn < 5; turn++) {
    await setImmediate();
    collect();
  }
  expect(large.deref()).toBeUndefined();
  expect(factorizeSync(GOOD).solver.storage.arena.values).toBe(small);
});

test.each(['cholesky', 'ldl', 'lu'])('%s: each shared allocation, failing in turn, is TOO_LARGE', (kind) => {
  const A = grid(20, 20, kind === 'ldl' ? 40 : 12);
  const b = randomVector(A.cols, generator(1));
  let [factor, failures] = [undefined, 0];
  for (; !factor; failures++) {
    let left = failures;
    const construct = (Type, args) => {
      if (left-- === 0) throw new RangeError('Array buffer allocation failed');
      return new Type(...args);
    };
    vi.stubGlobal('SharedArrayBuffer', new Proxy(SharedArrayBuffer, { construct }));
    try {
      factor = factorizeSync(A, { kind, ordering: 'amd' });
    } catch (error) {
      expect(error.code, error.stack).toBe('TOO_LARGE');
    } finally {
      vi.unstubAllGlobals();
    }
  }
  expect(failures).toBeGreaterThan(5);
  expect(backwardError(A, factor.solveSync(b), b)).toBeLessThan(1e-15);
});
