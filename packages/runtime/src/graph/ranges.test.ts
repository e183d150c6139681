import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Ranges } from './ranges';

const range = fc.record({ from: fc.nat(100), length: fc.oneof(fc.nat(4), fc.nat(100)), isKept: fc.boolean() });

test.each([1, 2 ** 33])('finds exactly the ranges that share a byte, in units of %i', (unit) => {
  const check = (given) => {
    const all = given.map(({ from, length, isKept }) => ({ from: unit * from, to: unit * (from + length), isKept }));
    const ranges = new Ranges();
    for (const item of all) ranges.add(item);
    for (const item of all) if (!item.isKept) ranges.remove(item);
    const places = (items) => items.map((item) => all.indexOf(item)).sort();
    for (const { from, to } of all) {
      const expected = all.filter((other) => other.isKept && Math.max(from, other.from) < Math.min(to, other.to));
      expect(places(ranges.overlapping(from, to))).toEqual(places(expected));
    }
  };
  fc.assert(fc.property(fc.array(range, { maxLength: 40 }), check), { seed: 1, numRuns: 60 });
});
