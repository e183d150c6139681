// The browser build in pages that Vite did not make: bundled by esbuild, from a second origin, and under strict policies.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { CUBE, doneOn, mainJob } from './main-job.fixture';
import { HOSTS, IS_FULL } from './project.fixture';
import { LIBRARY, program, Site } from './site.fixture';

const SCRIPTS = "script-src 'self' 'wasm-unsafe-eval'";

describe.runIf(CHROMIUM && IS_FULL)('in Chromium', () => {
  const site = new Site();
  const MAIN_JOB = `${mainJob(28)} return outcome;`;
  beforeAll(() => site.project.write('codelets.js', 'export const count = ([x]) => x[0]++;'));

  test.each([
    ['esm', 'type=module'],
    ['iife', 'defer'],
  ] as const)('a bundle of esbuild as %s has threads', async (format, type) => {
    const stdin = { contents: program('taskfront', MAIN_JOB), resolveDir: site.project.folder };
    const options = {
      stdin,
      outfile: site.project.path('page.js'),
      bundle: true,
      minify: true,
      preserveSymlinks: true,
    };
    expect((await build({ ...options, format })).warnings).toEqual([]);
    const [outcome, errors] = await site.visit({ type });
    expect(outcome).toMatchObject({ ...doneOn('wasm'), backendNote: expect.stringContaining('relaxed') });
    expect(errors).toEqual([]);
  });

  test.runIf(HOSTS)('so has a bundle of webpack, even where blobs are forbidden', async () => {
    const runtime = "await (await import('taskfront/runtime')).createRuntime({ codelets: '/codelets.js' });";
    site.project.write('entry.js', program('taskfront', runtime + MAIN_JOB));
    await site.project.webpack({
      entry: './entry.js',
      output: { path: site.project.folder, filename: 'page.js' },
      performance: false,
    });
    expect(await site.visit({ type: 'defer', policy: SCRIPTS })).toEqual([expect.objectContaining(doneOn('wasm')), []]);
  });

  test('so has the package from a second origin', async () => {
    site.project.write('page.js', program(`${await site.listen()}${LIBRARY}/index.js`, MAIN_JOB));
    expect(await site.visit()).toEqual([expect.objectContaining(doneOn('wasm')), []]);
  });

  test("a policy that forbids blobs leaves the worker's file", async () => {
    site.project.write('page.js', program(`${LIBRARY}/index.js`, MAIN_JOB));
    expect((await site.visit({ policy: SCRIPTS }))[0]).toMatchObject(doneOn('wasm'));
  });

  test.each([[{}], [{ plain: '' }]])('one that forbids workers leaves the calling thread, with %j', async (query) => {
    const body = `
      ${mainJob(32)}
      const { commute, createRuntime } = await import('${LIBRARY}/runtime.js');
      const runtime = await createRuntime({ threads: 2, codelets: '/codelets.js' });
      const x = runtime.vector(1);
      for (let k = 0; k < 100; k++) runtime.submit('count', [commute(x)]);
      return { ...outcome, count: (await runtime.waitFor(x))[0], runtimeNote: runtime.threadsNote };`;
    site.project.write('page.js', program(`${LIBRARY}/index.js`, body));
    const note = expect.stringMatching('plain' in query ? /not cross-origin isolated/ : /could not start.*worker-src/);
    const [outcome] = await site.visit({ ...query, policy: `${SCRIPTS}; worker-src 'none'` });
    expect(outcome).toMatchObject({ right: true, threads: 1, threadsNote: note, count: 100, runtimeNote: note });
  });

  test('no shared memory is much larger than the factor, and an analysis that outgrows its own starts over', async () => {
    const body = `
      ${CUBE}
      let maxima = [], shrinks = false;
      WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
        construct(Type, [limits]) {
          maxima.push(limits.maximum * 65536);
          const isFirst = shrinks && limits.initial < limits.maximum && limits.maximum > 128;
          shrinks &&= !isFirst;
          return new Type(isFirst ? { ...limits, maximum: 128 } : limits);
        },
      });
      const outcomes = [];
      for (const side of [4, 24, 40]) {
        [maxima, shrinks] = [[], side === 40];
        const { A, b } = cube(side);
        const factor = await taskfront.factorize(A, { threads: 3, ordering: 'nd' });
        const right = isOnes(await factor.solve(b, { refine: true }));
        outcomes.push({ right, excess: Math.max(...maxima) - factor.stats.peakBytes, doubled: maxima.some((bytes, k) => bytes === 2 * maxima[k - 1] && bytes > 2 ** 24) });
      }
      return outcomes;`;
    site.project.write('page.js', program(`${LIBRARY}/index.js`, body));
    const [outcomes] = await site.visit();
    expect(outcomes).toMatchObject([{ right: true }, { right: true }, { right: true, doubled: true }]);
    for (const { excess } of outcomes) expect(excess).toBeLessThan(2 ** 23);
  });

  test('gzip of several members, or with zeros after it, reads as in Node', async () => {
    const lines = Array.from({ length: 60_000 }, (_, k) => `${k + 1} ${k + 1} ${Math.sin(k + 1)}\n`);
    const text = `%%MatrixMarket matrix coordinate real general\n60000 60000 60000\n${lines.join('')}`;
    const members = [text.slice(0, 50), '', text.slice(50, 700_001), text.slice(700_001)].map((part) => gzipSync(part));
    const whole = Buffer.concat(members);
    const files = {
      members: whole,
      padded: Buffer.concat([whole, Buffer.alloc(100_000)]),
      short: whole.subarray(0, -3),
      garbage: Buffer.concat([whole, Buffer.from('more')]),
      altered: Buffer.from(whole).fill(1, whole.length - 8, whole.length - 4),
    };
    for (const [name, bytes] of Object.entries(files)) site.project.write(name, bytes);
    const read = (source: string) => `
      const outcomes = [];
      for (const name of ${JSON.stringify(Object.keys(files))})
        outcomes.push(await taskfront.readMatrix(${source}).then((A) => A.values.every((x, k) => Math.abs(x - Math.sin(k + 1)) < 1e-15) && A.nnz, (error) => error.code));
      return outcomes;`;
    const expected = [60_000, 60_000, 'PARSE_ERROR', 'PARSE_ERROR', 'PARSE_ERROR'];
    expect(JSON.parse(await site.project.node('read.js', program('taskfront', read('name'))))).toEqual(expected);
    site.project.write('page.js', program(`${LIBRARY}/index.js`, read('await fetch(name)')));
    expect((await site.visit())[0]).toEqual(expected);
  });
});
