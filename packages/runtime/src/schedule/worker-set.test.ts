import { expect, test } from 'vitest';
import { sharedArray } from '../memory/shared-array';
import { NONE, WorkerSet } from './worker-set';

test.each([1, 2, 31, 32, 33, 64, 100])('a set of %i workers agrees with a list', (workers) => {
  const set = new WorkerSet(sharedArray(Int32Array, 8), 2, workers);
  const has = Array(workers).fill(false);
  for (let step = 0, seed = 1; step < 400; step++) {
    seed = (seed * 48_271) % 2_147_483_647;
    const worker = seed % workers;
    if (step < 100 && step % 3 === 0) set.add(worker);
    else expect(set.remove(worker)).toBe(has[worker]);
    has[worker] = step < 100 && step % 3 === 0;
    const from = (seed >> 8) % workers;
    const ring = has.map((_, k) => (from + 1 + k) % workers);
    expect([set.first(), set.after(from), set.seemsEmpty]).toEqual([
      has.indexOf(true),
      ring.find((k) => has[k]) ?? NONE,
      !has.includes(true),
    ]);
  }
});
