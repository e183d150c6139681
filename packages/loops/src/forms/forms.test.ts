// That a run of the tests has the form that it asks for, on its threads too.
import { chooseBackend } from '@taskfront/dense';
import { callOnWorker } from '@taskfront/runtime';
import { expect, test } from 'vitest';
import { lease, release } from '../../../dense/src/lease';
import { createMemory } from '../memories';
import { loopsModule, openHome } from '../module';

const FORM = process.env.TASKFRONT_LOOPS || 'plain';

test(`the loops run in the form ${FORM}`, () => {
  const module = loopsModule();
  const canTrap = module && WebAssembly.Module.imports(module).some(({ name }) => name === 'trap');
  expect(module ? (canTrap ? 'checked' : 'plain') : 'source').toBe(FORM);
});

test.runIf(FORM === 'checked')("the solver's loops trap, here and on a thread", async () => {
  // In an empty memory, the object at address 0 has empty arrays.
  const shared = { module: loopsModule(), memory: createMemory(2, 2) };
  const fault = /packages\/sparse\/.*\.ts:\d+: index out of bounds/;
  expect(() => openHome(shared, {}).exports.splitPiece(0, 1)).toThrow(fault);
  const argument = { shared, name: 'splitPiece', numbers: [0, 1] };
  const error = await callOnWorker({ name: 'runLoop' }, argument).catch((thrown) => thrown);
  expect([error.message, error.stack]).toEqual([expect.stringMatching(fault), expect.stringContaining('dist-checked')]);
});

test.runIf(FORM === 'checked')('a fresh lease holds NaN', () => {
  const leased = lease(chooseBackend(), 100);
  const { heap, start, size } = leased;
  expect(new Set(heap.doubles.subarray(start, start + size))).toEqual(new Set([Number.NaN]));
  release(leased);
});
