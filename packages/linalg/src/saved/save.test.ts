import { describe, expect, test } from 'vitest';
import { loadFactor } from '../load';
import {
  answersOf,
  bytesOf,
  expectSameAnswers,
  expectToSolve,
  factorOf,
  KINDS,
  matrixOf,
  NAMES,
  otherValues,
} from './kinds.fixture';

const WAYS = [{}, { backend: 'wasm', blockSize: 4, threads: 3 }, { outOfCore: true, blockSize: 8 }];

describe.each(NAMES)('%s', (name) => {
  test('a loaded factor does all that the saved one did, however it is laid out', async () => {
    const A = matrixOf(name);
    const factor = await factorOf(name);
    expect(factor.stats).toMatchObject(KINDS[name][2]);
    const bytes = await bytesOf(factor);
    if (process.env.SEED)
      console.log(
        name,
        bytes.length,
        /"directions":\[\{/.test(new TextDecoder().decode(bytes)),
        /"change"/.test(new TextDecoder().decode(bytes)),
      );
    const expected = await answersOf(factor, A);
    for (const options of WAYS) {
      const loaded = await loadFactor(bytes, options);
      expect(await bytesOf(loaded)).toEqual(bytes);
      await expectToSolve(loaded, name, A);
      expectSameAnswers(await answersOf(loaded, A), expected, 1e-7);
      for (const values of [otherValues(A), A]) {
        await loaded.refactorize(values);
        await expectToSolve(loaded, name, values);
      }
      loaded.dispose();
    }
  });
  test('ooc', async () => {
    const A = matrixOf(name);
    for (const options of [{}, { blockSize: 8, threads: 3 }, { backend: 'wasm', blockSize: 4 }]) {
      const factor = await factorOf(name, { ...options, outOfCore: true });
      await expectToSolve(factor, name, A);
      await factor.refactorize(otherValues(A));
      await expectToSolve(factor, name, otherValues(A));
    }
  });
  test('share', async () => {
    const A = matrixOf(name);
    const factor = await factorOf(name);
    const reader = await loadFactor(structuredClone(factor.share()));
    const expected = await answersOf(factor, A);
    await factor.refactorize(otherValues(A));
    await expectToSolve(factor, name, otherValues(A));
    factor.dispose();
    await expectToSolve(reader, name, A);
    expectSameAnswers(await answersOf(reader, A), expected, 1e-7);
  });
});
