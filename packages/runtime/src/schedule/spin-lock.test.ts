import { expect, onTestFinished, test, vi } from 'vitest';
import { sharedArray } from '../memory/shared-array';
import { Word } from './control';
import { lock } from './spin-lock';

test('a thread that may not wait still gets a lock that is held for long', () => {
  const words = sharedArray(Int32Array, 1).fill(7);
  const wait = vi.spyOn(Atomics, 'wait').mockImplementation(() => {
    words[0] = 6;
    throw new TypeError('Atomics.wait cannot be called in this context');
  });
  onTestFinished(() => wait.mockRestore());
  expect(lock(words, 0, sharedArray(Int32Array, Word.Stopped + 1))).toBe(6);
  expect(words[0]).toBe(7);
});
