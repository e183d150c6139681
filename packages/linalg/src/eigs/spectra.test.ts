// For a long run: TASKFRONT_CASES=100000 npx vitest run spectra
import { expect, test } from 'vitest';
import { range } from '../problems.fixture';
import { eigsSync } from './eigs';
import { IS_FULL } from './pairs.fixture';
import { chosenSpectrum, faultOf } from './spectra.fixture';

const CASES = Number(process.env.TASKFRONT_CASES ?? (IS_FULL ? 1000 : 30));
const FIRST = Number(process.env.TASKFRONT_SEED ?? 1);

// In the first, a better pair is missing at first. In the others, a value is off by more than the round-off of its own terms.
test.each([8455, 3016, 3236, 13900])('a count that disagrees is followed up: seed %i', (seed) => {
  const { A, options, known } = chosenSpectrum(seed);
  expect(faultOf(eigsSync(A, options), known)).toBe(false);
});

test('pencils with a chosen spectrum: no wrong answer, and under 0.1% refused', {
  timeout: 120_000 + 100 * CASES,
}, () => {
  const [wrong, refused] = [[], []];
  for (const seed of range(CASES).map((k) => FIRST + k)) {
    const { A, options, known } = chosenSpectrum(seed);
    try {
      const fault = faultOf(eigsSync(A, options), known);
      if (fault) wrong.push(`seed ${seed}: ${fault}`);
    } catch (error) {
      (error.code ? refused : wrong).push(`seed ${seed}: ${error.message}`);
    }
  }
  if (process.env.TASKFRONT_CASES) console.log({ cases: CASES, wrong, refused });
  expect(wrong).toEqual([]);
  expect(refused.length, refused.join('\n')).toBeLessThan(CASES / 1000);
});
