import { readComplexMatrix, readMatrix } from '@taskfront/sparse';
import { describe, expect, test } from 'vitest';
import { distance } from '../../../multifrontal/src/matrices.fixture';
import { factorize } from '../factorize';
import { loadFactor } from '../load';
import { dataFiles } from '../problems.fixture';
import { bytesOf, numbersOf, sideFor } from './kinds.fixture';

const FOLDERS = ['indefinite', 'kkt', 'unsymmetric', 'general', 'rectangular', 'complex'];
const FILES = FOLDERS.flatMap((folder) => dataFiles(folder).map(([name, path]) => [`${folder}/${name}`, path]));

describe.skipIf(FILES.length === 0)('with TASKFRONT_DATA', () => {
  test.each(FILES)('%s solves when loaded, out-of-core and shared', { timeout: 120_000 }, async (name, path) => {
    const A = await (name.startsWith('complex') ? readComplexMatrix : readMatrix)(path);
    const b = sideFor(A);
    const residualOf = async (factor) => distance(numbersOf(A.multiply(await factor.solve(b))), numbersOf(b));
    const allowSingular = /^rectangular|coater2|juba40k|xingo3012/.test(name);
    const factor = await factorize(A, { kind: 'auto', allowSingular });
    const bytes = await bytesOf(factor);
    const paged = await loadFactor(bytes, { outOfCore: true });
    const reader = await loadFactor(structuredClone(factor.share()));
    for (const other of [paged, reader]) expect(await residualOf(other)).toBeLessThan(1e-10);
    expect(Buffer.compare(await bytesOf(paged), bytes)).toBe(0);
    await paged.refactorize(A);
    expect(await residualOf(paged)).toBeLessThan(1e-10);
    for (const one of [factor, paged, reader]) one.dispose();
  });
});
