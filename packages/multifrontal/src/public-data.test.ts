import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { backwardError, readMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { MODELS } from '../../../apps/bench/src/models';
import { analyze, factorize } from './index';
import { BACKENDS, generator, randomVector } from './matrices.fixture';

const data = process.env.TASKFRONT_DATA;
const matricesIn = (folder) => (data ? readdirSync(join(data, folder)).filter((name) => name.includes('.mtx')) : []);

async function expectSolved(A) {
  const analysis = await analyze(A);
  const b = randomVector(A.cols, generator(1));
  for (const backend of BACKENDS) {
    for (const threads of [1, 2, 8]) {
      const factor = await factorize(A, { analysis, backend, threads });
      expect(backwardError(A, await factor.solve(b), b)).toBeLessThanOrEqual(1e-14);
      factor.dispose();
    }
  }
}

describe.skipIf(!data)('with TASKFRONT_DATA', () => {
  test.each(matricesIn('spd'))('%s solves without refinement', async (name) => {
    await expectSolved(await readMatrix(join(data, 'spd', name)));
  });

  test.each(Object.keys(MODELS))('the model %s solves without refinement', { timeout: 600_000 }, async (name) => {
    await expectSolved(MODELS[name]());
  });

  test.each(matricesIn('indefinite'))('%s solves, with the known inertia', async (name) => {
    const A = await readMatrix(join(data, 'indefinite', name));
    const table = readFileSync(join(data, 'indefinite', 'inertia.tsv'), 'utf8').split('\n');
    const negative = table.find((line) => name.startsWith(`${line.split('\t')[0]}.`))?.split('\t')[2];
    for (const backend of BACKENDS) {
      const factor = await factorize(A, { kind: 'ldl', backend });
      for (const b of [randomVector(A.cols, generator(1)), A.multiply(new Float64Array(A.cols).fill(1))]) {
        expect(backwardError(A, await factor.solve(b), b)).toBeLessThanOrEqual(1e-13);
      }
      if (negative) expect(factor.inertia()).toEqual({ positive: A.cols - negative, negative: +negative, zero: 0 });
      factor.dispose();
    }
  });
});
