import { expect, onTestFinished, test, vi } from 'vitest';
import { LentMemory } from './lent-memory.js';

test('a memory counts with all that it has grown to, and only once', () => {
  const register = vi.spyOn(FinalizationRegistry.prototype, 'register');
  onTestFinished(() => register.mockRestore());
  const lent = new LentMemory(() => {});
  const memory = new WebAssembly.Memory({ initial: 2, maximum: 1024, shared: true });
  for (const pages of [0, 0, 598, 0]) {
    memory.grow(pages);
    lent.watch({ shared: { memory } });
  }
  expect(register.mock.calls.map(([, bytes]) => Number(bytes) / 65_536)).toEqual([2, 598]);
});
