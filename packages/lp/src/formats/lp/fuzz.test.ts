import { TaskfrontError } from '@taskfront/errors';
import { expect, it } from 'vitest';
import { toModel } from '../../problem/problem';
import { Random } from '../../random.fixture';
import { readLp } from '../read';
import { plain, randomModel, spell } from './random-text.fixture';

const TRIALS = 400;
const PIECES = [
  ...' \n\\+-*^/[]():;,.=<>0e\0\u00a0\u2028é😀',
  ...['', '->', '1e400', '1e308', 'inf', 'free', '__proto__', '\nEnd\n', '\nbin\n', '\nsemi\n', '\nsos\n', '\nst\n'],
];

it('reads a random model back from any spelling', async () => {
  const random = new Random(1);
  for (let trial = 0; trial < TRIALS; trial++) {
    const model = randomModel(random);
    const text = spell(model, random);
    expect(await readLp(text).then(plain, String), text).toEqual(model);
  }
});

it('gives a sound problem or an error with a line, however the text is damaged', async () => {
  const random = new Random(2);
  let refused = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    let text = spell(randomModel(random), random);
    for (let edits = random.integer(1, 2); edits > 0; edits--) {
      const at = random.integer(0, text.length);
      text = text.slice(0, at) + random.pick(PIECES) + text.slice(at + random.pick([0, 0, 1, 8]));
    }
    const outcome = await readLp(`${text}\n`, { relaxIntegers: true }).catch((error: Error) => error);
    if (outcome instanceof Error) {
      expect(outcome, text).toBeInstanceOf(TaskfrontError);
      expect(outcome, text).toHaveProperty('line');
      refused++;
    } else {
      const { Q, ...linear } = outcome;
      expect(() => toModel(linear), text).not.toThrow();
      expect(Q?.values.every(Number.isFinite) ?? true, text).toBe(true);
    }
  }
  expect(refused).toBeGreaterThan(0.3 * TRIALS);
  expect(refused).toBeLessThan(0.95 * TRIALS);
});
