import { SparseMatrix } from '@taskfront/sparse';
import { expect, test } from 'vitest';
import { KnownSystem } from './known-system';

const A = SparseMatrix.fromTriplets({ rows: 2, cols: 2, i: [0, 1], j: [0, 1], values: [1, 1e-14] });
const exact = 1 + Math.sin(1) / 2;

test.each([2, Number.NaN])('an answer with %d in place of 1 is wrong', (first) => {
  expect(() => new KnownSystem(A).check(Float64Array.of(first, exact), 2)).toThrow(/backward error/);
});

test('the distance from the known x fails only a system that is said to be well conditioned', () => {
  const x = Float64Array.of(1, 2 * exact);
  expect(new KnownSystem(A).check(x, 2).forwardError).toBeCloseTo(1);
  expect(new KnownSystem(A).check(x, 1).forwardError).toBeNull();
  expect(() => new KnownSystem(A, true).check(x, 2)).toThrow(/known x/);
});
