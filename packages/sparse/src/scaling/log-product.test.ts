import { expect, test } from 'vitest';
import { LogProduct } from './log-product';

function logOf(...factors) {
  const product = new LogProduct();
  for (const factor of factors) product.times(factor);
  return product.value;
}

test('one factor of any size has the logarithm that the engine gives', () => {
  const nearOne = [1 + 2 ** -40, 1 - 2 ** -40, Math.SQRT2, 1.99, 0.51];
  const spread = Array.from({ length: 900 }, (_, k) => 10 ** (0.7 * k - 322.5));
  for (const x of [...nearOne, ...spread, Number.MIN_VALUE, Number.MAX_VALUE])
    expect(Math.abs(logOf(-x) / Math.log(x) - 1)).toBeLessThan(4 * Number.EPSILON);
});

test('a product neither overflows nor vanishes', () => {
  for (const x of [1e300, 1e-300, 1.9]) expect(logOf(...Array(5000).fill(x)) / Math.log(x) / 5000).toBeCloseTo(1, 14);
  expect([logOf(), logOf(4, 0.25), logOf(3, 0, 5), logOf(Infinity, 3), logOf(NaN, 3)]).toEqual([
    0,
    0,
    -Infinity,
    Infinity,
    NaN,
  ]);
});
