// Files that were saved with each version of the format, on AVX-512 with eight threads. Users have such files, so these
// must open for good: add a folder for a new version, and never rewrite one.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { allBackends, loadedAddon } from '@taskfront/dense';
import { expect, test } from 'vitest';
import { loadFactor } from '../load';
import { expectToSolve, KINDS, matrixOf, otherValues } from './kinds.fixture';

const FOLDER = new URL('samples/1/', import.meta.url);
const FILES = readdirSync(FOLDER).sort();

test('the samples of version 1 are as they were saved', () => {
  const hash = createHash('sha256');
  for (const file of FILES) hash.update(readFileSync(new URL(file, FOLDER)));
  expect(hash.digest('hex')).toBe('664dfda1badd9f543657ca42e0248eecf0a5560cc57fc2564f98449171dc7c2b');
});

test.each(FILES)('%s opens on every instruction set, solves and refactorizes', async (file) => {
  const name = file.replace('.factor', '');
  const A = matrixOf(name);
  for (const backend of allBackends()) {
    const factor = await onBackend(backend, (options) => loadFactor(new URL(file, FOLDER), options));
    const { tasks, ...stats } = KINDS[name][2];
    expect(factor.stats).toMatchObject({ ...stats, backendNote: backend.note });
    await expectToSolve(factor, name, A);
    await factor.refactorize(otherValues(A));
    await expectToSolve(factor, name, otherValues(A));
    factor.dispose();
  }
});

/** No option picks an instruction set: the fastest that the addon lists is taken, and deterministic WebAssembly is not relaxed. */
async function onBackend({ name, instructionSet }, load) {
  if (name === 'wasm') return await load({ backend: name, deterministic: instructionSet === 'simd128' });
  const addon = loadedAddon();
  const { instructionSets } = addon;
  addon.instructionSets = [instructionSet];
  try {
    return await load({ backend: name });
  } finally {
    addon.instructionSets = instructionSets;
  }
}
