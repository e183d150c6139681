import { createHook } from 'node:async_hooks';
import { gridMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { symbolicAsync, symbolicSync } from './ordering';

const grid = (...size) => gridMatrix({ size, stencil: 'faces', unknowns: 1 });
const bytesOf = (symbolic) =>
  Object.values(symbolic).map((value) => (ArrayBuffer.isView(value) ? value.join() : value));

test('a small pattern starts no thread', async () => {
  const types = new Set();
  const hook = createHook({ init: (_, type) => types.add(type) }).enable();
  await symbolicAsync(grid(30, 30, 1), { ordering: 'nd', threads: 4 });
  expect(types).not.toContain('WORKER');
  await symbolicAsync(grid(200, 200, 1), { ordering: 'amd', threads: 1 });
  hook.disable();
  expect(types).toContain('WORKER');
});

test.each([
  ['nd', grid(150, 140, 1), 'nd'],
  ['amd', grid(150, 140, 1), 'amd'],
  ['auto', grid(30, 28, 26), 'nd'],
])('%s gives the result of the sync call on any number of threads', async (ordering, A, chosen) => {
  const groups = Int32Array.from({ length: A.cols }, (_, i) => (i % 7 === 1 ? i - 1 : i));
  const options = { ordering, groups, last: Int32Array.of(900, 5, 77) };
  const expected = symbolicSync(A, options);
  expect(expected.ordering).toBe(chosen);
  for (const threads of [1, 2, 5]) {
    const symbolic = await symbolicAsync(A, { ...options, threads });
    expect(bytesOf(symbolic)).toEqual(bytesOf(expected));
    expect(symbolic.rows.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

test('an abort rejects with its reason, and the pool goes on', async () => {
  const A = grid(60, 60, 50);
  for (const delay of [0, 150]) {
    const controller = new AbortController();
    const running = symbolicAsync(A, { ordering: 'nd', threads: 2, signal: controller.signal });
    setTimeout(() => controller.abort('enough'), delay);
    await expect(running).rejects.toBe('enough');
  }
  const small = grid(150, 140, 1);
  expect((await symbolicAsync(small, { threads: 2 })).nnzL).toBe(symbolicSync(small).nnzL);
});

test('bad options are refused', async () => {
  const refused = symbolicAsync(grid(200, 200, 1), { ordering: [0], threads: 2 });
  await expect(refused).rejects.toMatchObject({ code: 'INVALID_INPUT' });
});
