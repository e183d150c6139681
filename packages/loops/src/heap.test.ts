import { afterEach, expect, test, vi } from 'vitest';
import { LoopHeap, takeHeap as take } from './heap';
import { createMemory, isShortOfMemories } from './memories';

vi.mock('./memories', { spy: true });

const takeHeap = (pages, isOnly) => take(pages, isOnly, { native() {} });

afterEach(() => {
  vi.resetAllMocks();
  vi.useRealTimers();
});

test('a host that is short of memories gives one heap at a time', () => {
  expect(takeHeap(128, false)).toBeInstanceOf(LoopHeap);
  vi.mocked(isShortOfMemories).mockReturnValue(true);
  expect(takeHeap(128, false)).toBeUndefined();
  expect(takeHeap(128, true)).toBeInstanceOf(LoopHeap);
});

test('a host that has refused a heap is asked again, but not at once', () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  vi.mocked(createMemory).mockImplementationOnce(() => {
    throw new RangeError('could not allocate memory');
  });
  expect([takeHeap(256, true), takeHeap(256, true)]).toEqual([undefined, undefined]);
  expect(takeHeap(128, true)).toBeInstanceOf(LoopHeap);
  vi.advanceTimersByTime(60_000);
  expect(takeHeap(256, true)).toBeInstanceOf(LoopHeap);
});
