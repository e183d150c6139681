import { expect, it } from 'vitest';
import { NameTable } from './name-table';

it('finds every name as it grows, and no other', () => {
  // The first two have one hash.
  const names = ['costarring', 'liquid', '', '__proto__', ...Array.from({ length: 5000 }, (_, k) => `x${k}`)];
  const table = new NameTable();
  const steps = names.map((name) => [table.find(name), table.add(name)]);
  expect(steps).toEqual(names.map((_, k) => [-1, k]));
  expect(names.map((name) => table.find(name))).toEqual([...names.keys()]);
});
