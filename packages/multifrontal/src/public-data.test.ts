import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { backwardError, readMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { MODELS } from '../../measure/src/models';
import { analyze, factorize } from './index';
import { BACKENDS, generator, randomVector } from './matrices.fixture';

const data = process.env.TASKFRONT_DATA;
const matricesIn = (folder) => (data ? readdirSync(join(data, folder)).filter((name) => name.includes('.mtx')) : []);

/** Too badly conditioned for the table to give one. */
const WITHOUT_INERTIA = ['hangGlider_2.mtx.gz', 'reorientation_1.mtx.gz'];

async function expectSolved(A, kind = 'cholesky', check = () => {}) {
  const analysis = await analyze(A, { kind });
  const many = [randomVector(A.cols, generator(1)), A.multiply(new Float64Array(A.cols).fill(1))];
  for (const backend of BACKENDS) {
    for (const threads of [1, 2, 8]) {
      const factor = await factorize(A, { kind, analysis, backend, threads });
      for (const b of kind === 'cholesky' ? many.slice(0, 1) : many) {
        expect(backwardError(A, await factor.solve(b), b)).toBeLessThanOrEqual(1e-14);
      }
      await check(factor);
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

  const inFolders = (...folders) => folders.flatMap((folder) => matricesIn(folder).map((name) => [folder, name]));

  test.each(inFolders('indefinite', 'kkt'))('%s/%s solves, with the known inertia', async (folder, name) => {
    const A = await readMatrix(join(data, folder, name));
    const table = readFileSync(join(data, folder, 'inertia.tsv'), 'utf8').split('\n');
    const negative = table.find((line) => name.startsWith(`${line.split('\t')[0]}.`))?.split('\t')[2];
    expect(negative === undefined, 'whether the table lacks it').toBe(WITHOUT_INERTIA.includes(name));
    await expectSolved(A, 'ldl', (factor) => {
      if (WITHOUT_INERTIA.includes(name)) return;
      expect(factor.inertia()).toEqual({ positive: A.cols - negative, negative: +negative, zero: 0 });
    });
  });

  test.each(inFolders('unsymmetric', 'general'))(
    '%s/%s solves, or is refused as singular',
    { timeout: 600_000 },
    async (folder, name) => {
      const A = await readMatrix(join(data, folder, name));
      if (/coater2|juba40k|xingo3012/.test(name)) {
        await expect(factorize(A, { kind: 'lu' })).rejects.toMatchObject({ code: 'SINGULAR' });
        return;
      }
      const b = randomVector(A.cols, generator(2));
      await expectSolved(A, 'lu', async (factor) => {
        expect(backwardError(A.transpose(), await factor.solve(b, { transpose: true }), b)).toBeLessThanOrEqual(1e-14);
      });
    },
  );

  // Its entries span so many powers of ten that no scaling can tell them from the units.
  test('memplus in any units leaves each row a residual of round-off', async () => {
    const { rows, cols, colPtr, rowIdx, values } = await readMatrix(join(data, 'unsymmetric', 'memplus.mtx.gz'));
    for (let seed = 1; seed <= 6; seed++) {
      const random = generator(seed);
      const [r, c] = [0, 1].map(() => randomVector(cols, random).map((power) => 10 ** (15 * power)));
      const scaled = values.slice();
      for (let j = 0; j < cols; j++) for (let p = colPtr[j]; p < colPtr[j + 1]; p++) scaled[p] *= r[rowIdx[p]] * c[j];
      const [A, sizes] = [scaled, scaled.map(Math.abs)].map((each) =>
        SparseMatrix.wrap({ rows, cols, colPtr, rowIdx, values: each }),
      );
      const b = A.multiply(c.map((unit) => 1 / unit));
      const factor = await factorize(A, { kind: 'lu' });
      const x = await factor.solve(b);
      factor.dispose();
      const [product, terms] = [A.multiply(x), sizes.multiply(x.map(Math.abs))];
      expect(b.filter((value, i) => Math.abs(value - product[i]) > 2e-13 * terms[i]).length).toBe(0);
    }
  });
});
