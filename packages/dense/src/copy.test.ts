import { expect, test } from 'vitest';
import { copyInto, sameIntegers } from './copy';

test.each([Float64Array, Int32Array, Uint8Array])('%o: short or long, it copies as set does', (Type) => {
  for (const length of [0, 5, 40_001]) {
    const source = Type.from({ length: length + 3 }, (_, k) => k % 251).subarray(3);
    const [target, expected] = [0, 1].map(() => new Type(new SharedArrayBuffer(8 * (length + 9)), 8).fill(7));
    copyInto(target, source, 1);
    expected.set(source, 1);
    expect(Buffer.compare(Buffer.from(target.buffer), Buffer.from(expected.buffer))).toBe(0);
  }
});

test('a long source that does not fit is refused, and nothing past the target is written', () => {
  const whole = new Float64Array(20_000);
  expect(() => copyInto(whole.subarray(0, 10_000), new Float64Array(10_000).fill(1), 1)).toThrow(RangeError);
  expect(whole.every((value) => value === 0)).toBe(true);
});

test.each([2, 3, 64])('on %i threads, a copy is whole and a comparison misses nothing', (threads) => {
  const source = new Int32Array(5 * 2 ** 18 + 3).map((_, k) => k);
  const whole = new Int32Array(new SharedArrayBuffer(source.byteLength + 8));
  const target = whole.subarray(1, -1);
  copyInto(whole, source, 1, threads);
  expect([whole[0], whole.at(-1), target.every((value, k) => value === k)]).toEqual([0, 0, true]);
  expect(sameIntegers(source, target, threads)).toBe(true);
  for (let part = 0; part <= 30; part++) {
    const at = Math.floor((part * (source.length - 1)) / 30);
    target[at]++;
    expect(sameIntegers(source, target, threads)).toBe(false);
    target[at]--;
  }
});
