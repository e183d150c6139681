import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Heap } from './heap';
import { type Part, Slabs } from './slabs';

const [START, SIZE] = [16, 256];

/** Of one heap. */
function longestGap(parts: Part[]): number {
  const sorted = parts.toSorted((a, b) => a.start - b.start);
  const ends = [START, ...sorted.map(({ start, size }) => start + size)];
  const gaps = [...sorted.map(({ start }) => start), START + SIZE].map((start, k) => start - ends[k]);
  expect(Math.min(...gaps)).toBeGreaterThanOrEqual(0);
  return Math.max(...gaps);
}

test('parts never overlap, one is refused only if no gap fits, and every slab comes back whole', () => {
  const step = fc.record({ size: fc.integer({ min: 1, max: 150 }), freed: fc.option(fc.nat(), { freq: 2 }) });
  const play = (steps: { size: number; freed: number | null }[]): void => {
    const slabs = new Slabs();
    const heaps: Heap[] = [];
    const taken: Part[] = [];
    const gaps = () => heaps.map((heap) => longestGap(taken.filter((part) => part.heap === heap)));
    for (const { size, freed } of steps) {
      if (freed !== null && taken.length > 0)
        expect(slabs.giveBack(taken.splice(freed % taken.length, 1)[0], Infinity)).toBeUndefined();
      const fits = gaps().some((gap) => gap >= size);
      const part = slabs.take(size);
      expect(part?.size).toBe(fits ? size : undefined);
      if (!part) heaps.push({ start: START, end: START + SIZE } as Heap);
      taken.push(part ?? slabs.open(heaps.at(-1) as Heap, size));
    }
    expect(slabs.size).toBe(gaps().length * SIZE);
    for (const part of taken) slabs.giveBack(part, Infinity);
    const whole = heaps.map(() => slabs.take(SIZE) as Part);
    expect(new Set(whole.map((part) => slabs.giveBack(part, 0)))).toEqual(new Set(heaps));
    expect([slabs.size, slabs.take(1)]).toEqual([0, undefined]);
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 60, size: 'max' }), play));
});
