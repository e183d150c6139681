import { expect, test } from 'vitest';
import { copyInto } from './copy';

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
