import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { analyze } from '@taskfront/multifrontal';
import { expandSymmetric, readMatrix } from '@taskfront/sparse';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { distance, failure, grid } from '../../../multifrontal/src/matrices.fixture';
import { factorize } from '../factorize';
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
  sideFor,
  star,
} from './kinds.fixture';
import { seal, unseal } from './layout.fixture';

/** Other strips, other tiles, and another place for the numbers. */
const WAYS = [
  { backend: 'wasm', blockSize: 4 },
  { outOfCore: true, blockSize: 8 },
];

test.each(NAMES)('a loaded factor does all that the saved one did: %s', async (name) => {
  const A = matrixOf(name);
  const factor = await factorOf(name);
  expect(factor.stats).toMatchObject(KINDS[name][2]);
  const bytes = await bytesOf(factor);
  const expected = await answersOf(factor, A);
  for (const options of WAYS) {
    const loaded = await loadFactor(bytes, options);
    // Nothing of its layout shows in a file.
    expect(Buffer.compare(await bytesOf(loaded), bytes)).toBe(0);
    await expectToSolve(loaded, name, A);
    expectSameAnswers(await answersOf(loaded, A), expected, 1e-7);
    for (const values of [otherValues(A), A]) {
      await loaded.refactorize(values);
      await expectToSolve(loaded, name, values);
    }
    expect(loaded.stats.ordering).toBe(factor.stats.ordering);
    await expectToSolve(await loadFactor(await bytesOf(loaded)), name, A);
    loaded.dispose();
  }
});

test('an LU with collectors goes on by columns when loaded, and is saved again', async () => {
  const A = expandSymmetric(star(2, 1000, 8));
  const b = sideFor(A);
  const factor = await factorize(A, { kind: 'lu', maxZeros: 0, blockSize: 8, ordering: 'natural' });
  const loaded = await loadFactor(await bytesOf(factor));
  await loaded.refactorize(A);
  expect([factor.stats.tasks > 0, loaded.stats.tasks]).toEqual([true, 0]);
  const again = await loadFactor(await bytesOf(loaded), { blockSize: 8 });
  expect(distance(A.multiply(await again.solve(b)), b)).toBeLessThan(1e-12);
  await again.refactorize(A);
  expect(distance(A.multiply(await again.solve(b)), b)).toBeLessThan(1e-12);
});

test.each([false, true])('options that were ignored or changed since do not spoil a file', async (allowSingular) => {
  const A = grid(4, 3, 2);
  const b = sideFor(A);
  const ordering = Int32Array.from({ length: A.cols }, (_, k) => k);
  const common = { kind: 'ldl', allowSingular };
  const analysis = await analyze(A, common);
  onTestFinished(vi.spyOn(console, 'warn').mockImplementation(() => {}).mockRestore);
  const ways = [{ ordering }, { analysis, ordering: 'metis', maxZeros: -1 }, { analysis, ordering: new Int32Array(3) }];
  const factors = await Promise.all(ways.map((way) => factorize(A, { ...common, ...way })));
  ordering.fill(0);
  for (const factor of factors)
    expect(distance(A.multiply(await (await loadFactor(await bytesOf(factor))).solve(b)), b)).toBeLessThan(1e-12);
});

describe('a factor of several blocks', async () => {
  const A = grid(14, 14, 14);
  const b = sideFor(A);
  const factor = await factorize(A, { threads: 3, deterministic: true });
  const x = await factor.solve(b);
  const bytes = await bytesOf(factor);
  const solvesFrom = async (source, options) => distance(await (await loadFactor(source, options)).solve(b), x);

  function scratchFolder() {
    const folder = mkdtempSync(join(tmpdir(), 'taskfront-saved-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    return folder;
  }

  test('is what the page on the format says', () => {
    expect(bytes.length).toBeGreaterThan(2 * 2 ** 19);
    expect(Buffer.compare(seal(unseal(bytes)), bytes)).toBe(0);
  });

  test('gives the same bits when loaded, and refactorizes with its own order', async () => {
    const phases = new Set();
    const loaded = await loadFactor(bytes, { threads: 5 });
    expect(await loaded.solve(b)).toEqual(x);
    await loaded.refactorize(A, { onProgress: ({ phase }) => phases.add(phase) });
    expect(await loaded.solve(b)).toEqual(x);
    expect(loaded.parts().permutation).toEqual(factor.parts().permutation);
    expect([...phases]).toEqual(['factorize']);
  });

  test('goes to every destination and comes from every source', async () => {
    const folder = scratchFolder();
    await factor.save(join(folder, 'a'));
    await factor.save(pathToFileURL(join(folder, 'a.gz')));
    expect(Buffer.compare(readFileSync(join(folder, 'a')), bytes)).toBe(0);
    const odd = Array.from({ length: Math.ceil(bytes.length / 70001) }, (_, k) =>
      bytes.subarray(70001 * k, 70001 * (k + 1)),
    );
    const unaligned = Buffer.concat([Buffer.alloc(1), bytes]).subarray(1);
    const sources = [
      join(folder, 'a'),
      join(folder, 'a.gz'),
      bytes.buffer,
      unaligned,
      new Blob([bytes]),
      new Response(bytes),
      Readable.from(odd),
    ];
    for (const source of sources) expect(await solvesFrom(source)).toBe(0);
  });

  test('tells its progress both ways', async () => {
    for (const [phase, call] of [
      ['save', (onProgress) => bytesOf(factor, { onProgress })],
      ['load', (onProgress) => loadFactor(bytes, { onProgress })],
    ]) {
      const told = [];
      await call((progress) => told.push(progress));
      const fractions = told.map(({ fraction }) => fraction);
      expect(told.every((progress) => progress.phase === phase)).toBe(true);
      expect(fractions).toEqual([...new Set([0, ...fractions, 1])].sort((a, b) => a - b));
      expect(fractions.length).toBeGreaterThan(3);
    }
  });

  test.each(['an abort', 'a callback that throws'])('%s leaves the old file, and the factor', async (cause) => {
    const folder = scratchFolder();
    const path = join(folder, 'a');
    const reason = new Error('enough');
    function options() {
      const controller = new AbortController();
      function onProgress({ fraction }) {
        if (fraction > 0 && cause === 'an abort') controller.abort(reason);
        else if (fraction > 0) throw reason;
      }
      return { signal: controller.signal, onProgress };
    }
    writeFileSync(path, 'old');
    expect(await failure(() => factor.save(path, options()))).toBe(reason);
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['a'], 'old']);
    expect(await failure(() => loadFactor(bytes, options()))).toBe(reason);
    expect(await factor.solve(b)).toEqual(x);
  });

  test.each(['write', 'close'])('an abort ends a save whose stream stalls in %s', async (step) => {
    const controller = new AbortController();
    const stall = () => new Promise(() => setTimeout(() => controller.abort('enough')));
    const saving = factor.save(new WritableStream({ [step]: stall }), { signal: controller.signal });
    await expect(saving).rejects.toBe('enough');
    expect(factor.solveSync(b)).toEqual(x);
  });

  test('a save takes its turn among the other calls', async () => {
    const own = await loadFactor(bytes);
    const saves = [bytesOf(own), own.refactorize(A.scale(4)), bytesOf(own)];
    const [before, , after] = await Promise.all(saves);
    expect(await solvesFrom(before)).toBe(0);
    expect(await solvesFrom(after)).toBeCloseTo(0.75, 12);
    const last = bytesOf(own);
    own.dispose();
    expect(Buffer.compare(await last, after)).toBe(0);
    expect((await failure(() => bytesOf(own))).code).toBe('DISPOSED');
  });

  test('what cannot be saved or loaded is refused by its cause', async () => {
    const broken = await loadFactor(bytes);
    await failure(() => broken.refactorize(A.scale(-1)));
    const cases = [
      [() => bytesOf(broken), 'NOT_FACTORIZED', /refactorize/],
      [() => factor.save(join(scratchFolder(), 'no', 'a')), 'IO_ERROR', /no such file/],
      [() => factor.save(7), 'INVALID_INPUT', /WritableStream/],
      [() => factor.save('a', { gzip: true }), 'INVALID_INPUT', /gzip/],
      [() => loadFactor(join(scratchFolder(), 'a')), 'IO_ERROR', /no such file/],
      [() => loadFactor(bytes, { kind: 'lu' }), 'INVALID_INPUT', /kind/],
      [() => loadFactor(factor), 'INVALID_INPUT', /Expected a path/],
      [() => loadFactor(bytes, { maxMemory: 1e5 }), 'TOO_LARGE', /maxMemory/],
      [() => loadFactor(new Blob(['%%MatrixMarket matrix coordinate real general\n'])), 'PARSE_ERROR', /readMatrix/],
      [() => readMatrix(bytes), 'PARSE_ERROR', /loadFactor/],
    ];
    for (const [call, code, message] of cases)
      expect(await failure(call)).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  test('a file that is cut short, altered or from a later version is refused by its cause', async () => {
    const flipped = (at) => bytes.map((byte, k) => (k === at ? byte ^ 4 : byte));
    const BLOCK = 2 ** 19;
    const other = await bytesOf(await factorize(A.scale(2), { deterministic: true }));
    const joined = (...parts) => Buffer.concat(parts);
    const cases = [
      [bytes.subarray(0, 0), /empty/],
      ...[5, 39, 40, 1000, BLOCK, bytes.length - 1].map((length) => [bytes.subarray(0, length), /cut short/]),
      ...[13, 20, 37].map((at) => [flipped(at), /header is damaged/]),
      ...[50, 5000, BLOCK - 6, BLOCK - 2, BLOCK + 9, bytes.length - 20].map((at) => [flipped(at), /altered/]),
      [joined(bytes.subarray(0, BLOCK), other.subarray(BLOCK)), /altered/],
      [joined(bytes, Buffer.from('\n')), /after its end/],
      [Buffer.from(Buffer.from(bytes).toString('latin1').replaceAll('\r\n', '\n'), 'latin1'), /as text/],
      [Buffer.from(Buffer.from(bytes).toString('utf8')), /as text/],
      [seal(unseal(bytes), { version: 2 }), /version 2.*Upgrade/],
    ];
    for (const [source, message] of cases)
      expect(await failure(() => loadFactor(source))).toMatchObject({
        code: 'PARSE_ERROR',
        message: expect.stringMatching(message),
      });
  });

  test.each([{ tables: 2 ** 42 }, { streams: 2 ** 42 }, { streams: 2n ** 64n - 8n }])(
    'a header that claims %o is refused unread',
    async (claims) => {
      async function* headerAlone() {
        yield seal(unseal(bytes), claims).subarray(0, 40);
        throw new Error('It read on.');
      }
      expect(await failure(() => loadFactor(headerAlone()))).toMatchObject({
        code: 'TOO_LARGE',
        message: expect.stringMatching(/[TP]iB/),
      });
    },
  );
});
