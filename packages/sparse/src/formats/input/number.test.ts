import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanNumber } from './number';

function scan(text: string): number | undefined {
  const out = new Float64Array(1);
  const end = scanNumber(new DataView(new TextEncoder().encode(`${text}\n1234`).buffer), 0, out, 0);
  return end === text.length ? out[0] : undefined;
}

const misread = (texts: string[]) => texts.filter((text) => !Object.is(scan(text), Number(text)));

test('every spelling of a double reads as the engine reads it', () => {
  const doubles = fc.sample(fc.double({ noNaN: true, noDefaultInfinity: true }), { seed: 1, numRuns: 20_000 });
  const moderate = doubles.map((_, k) => Math.sin(k) * 10 ** ((k % 41) - 20));
  const spellings = (x: number, k: number) => [
    String(x),
    x.toExponential(16),
    x.toPrecision(1 + (k % 40)),
    x.toFixed(k % 30),
  ];
  expect(misread([...doubles, ...moderate].flatMap(spellings))).toEqual([]);
});

test('midpoints between doubles, and their nearest neighbours, round correctly', () => {
  const cases = fc.tuple(fc.bigInt(2n ** 52n, 2n ** 53n), fc.integer({ min: 0, max: 60 }));
  const texts = fc.sample(cases, { seed: 2, numRuns: 3000 }).flatMap(([significand, power]) => {
    const digits = (2n * significand + 1n) * 5n ** BigInt(power);
    return [-1n, 0n, 1n].map((nudge) => `${digits + nudge}e-${power}`);
  });
  expect(misread(texts)).toEqual([]);
});

test('the ends of the range, and long or odd spellings', () => {
  const texts = [
    '-0',
    '+.5',
    '5.',
    '4.9e-324',
    '2.4e-324',
    '1.7976931348623159e308',
    '1e23',
    '0e99999999999',
    '1e-4294967296',
  ];
  expect(misread([...texts, `0.${'0'.repeat(400)}1e401`, `1e${'9'.repeat(400)}`, '9'.repeat(100)])).toEqual([]);
  expect(scan('1.0D+3')).toBe(1000);
});

test.each(['', '-', '.', '1e', '1e+', '1.2.3', '0.12:4', '0.12/4', '0.123é', '0x10', '--1'])(
  '%j is no number',
  (text) => {
    expect(scan(text)).toBeUndefined();
  },
);
