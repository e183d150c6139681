import { expect, test } from 'vitest';
import { brief, formOf, sourceOf } from './forms.fixture';

const [MOST, LEAST] = [2 ** 31 - 1, -(2 ** 31)];

/** By fault: a statement, an `a` that it can take, and one that it cannot. `x` holds 1, 2, 3 and 4. */
const CASES = Object.entries({
  'index out of bounds': [
    ['a = x[a]', 3, 4],
    ['a = x[a]', 0, -1],
    ['x[a] = 1', 3, 4],
    ['x[a]++', 3, 4],
    ['realScratch(2)[a] += 1', 1, 2],
    ['a = integersFrom(x, 1)[a]', 2, 3],
    ['a = integersFrom(x, 1)[a]', 0, -1],
    ['realsFrom(realScratch(2), a)', 2, 3],
    ['a = shortened(x, 2)[a]', 1, 2],
    ['shortened(x, a)', 4, 5],
    ['x.fill(0, 0, a)', 4, 5],
    ['x.fill(0, 0, a)', 0, -1],
    ['x.fill(0, a)', 0, -1],
    ['x.set(scratch(2), a)', 2, 3],
    ['new Uint8Array(a)', 0, -1],
    ['Atomics.add(x, a, 1)', 3, 4],
    ['borrow(reserve(100), 0, a); giveBack()', 100, 101],
    ['a = x[scratch(2).fill(0, 0, 1)[a]]', 0, 1],
  ],
  'integer overflow': [
    ['a = a + 1', MOST - 1, MOST],
    ['a = a - 1', LEAST + 1, LEAST],
    ['a = a * a', 46340, 46341],
    ['a = (a * a) | 0', 46340, 46341],
    ['const area: real = a * a', 46340, 46341],
    ['a = -a', LEAST + 1, LEAST],
    ['a = Math.abs(a)', LEAST + 1, LEAST],
    ['a++', MOST - 1, MOST],
    ['--a', LEAST + 1, LEAST],
    ['a *= 2', 2 ** 30 - 1, 2 ** 30],
    ['x[0] += a', MOST - 1, MOST],
    ['new Uint8Array(1)[0] = a', 255, 256],
    ['new Int16Array(1)[0] -= a', 2 ** 15, 2 ** 15 + 1],
    ['a = Math.ceil(a + 0.5)', MOST - 1, MOST],
    ['a = (a * 2.0) | 0', 2 ** 30 - 1, 2 ** 30],
    ['a = integer(real(a) - 1)', LEAST + 1, LEAST],
  ],
  'not an integer': [
    ['a = integer(a / 2)', 2, 3],
    ['a = Math.floor(a / a)', 1, 0],
  ],
  'remainder by zero': [['a = 5 % a', 1, 0]],
  'array has no length': [['shortened(x, a); a = x.length', 4, 3]],
}).flatMap(([fault, cases]) => cases.map(([statement, good, bad]) => ({ fault, statement, good, bad })));

const { call } = await formOf(
  sourceOf(`${CASES.map(({ statement }, k) => `function f${k}(x: Int32Array, a: number): void { ${statement}; }`).join('\n')}
    const integers = (): Int32Array => scratch(2);
    const doubles = (): Float64Array => realScratch(2);
    compiled({ ${CASES.map((_, k) => `f${k}`)}, integers, doubles });`),
  true,
);

test.each(CASES.map((one, k) => ({ ...one, k })))(
  '$statement takes $good, and traps on $bad',
  ({ fault, good, bad, k }) => {
    function faultWith(a) {
      try {
        return call(`f${k}`, Int32Array.of(1, 2, 3, 4), a);
      } catch ({ message }) {
        return brief(message);
      }
    }
    expect([faultWith(good), faultWith(bad)]).toEqual([undefined, `case.ts:${k + 1}: ${fault}`]);
  },
);

test('fresh scratch is poisoned', () => {
  expect([...call('doubles'), ...call('integers')]).toEqual([Number.NaN, Number.NaN, 0x7ff8dead, 0x7ff8dead]);
});

test.each([0.5, 2 ** 31, undefined])('%s is refused as an integer argument', (a) => {
  expect(() => call('f0', new Int32Array(4), a)).toThrow('not a 32-bit integer');
});
