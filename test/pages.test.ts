// The browser build in pages that Vite did not make: bundled by esbuild, from a second origin, and under strict policies.
// And factors that pass between Node, a page and its workers.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { forEach, NAMES, nodeProgram, SYSTEMS } from './known-systems.fixture';
import { BACKEND, CUBE, doneOn, mainJob } from './main-job.fixture';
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

describe.runIf(CHROMIUM)('a factor in Chromium', () => {
  const site = new Site();
  const inNode = async (body: string) => JSON.parse(await site.project.node('main.js', nodeProgram(body)));
  const SAVE = `
    async function blobOf(factor) {
      const chunks = [];
      await factor.save(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
      return new Blob(chunks);
    }`;

  test.runIf(IS_FULL)('that Node saved opens from fetch and from a Blob, and refactorizes', async () => {
    const made = await inNode(`
      const made = {};
      for (const name in SYSTEMS) {
        const factor = await factorOf(name, matrixOf(name, 16), { threads: 3 });
        await factor.save(name.replaceAll(' ', '-') + '.factor');
        made[name] = factor.stats;
      }
      return made;`);
    expect(made.cholesky).toMatchObject({ backend: BACKEND, threads: 3 });
    const outcome = await site.run(`
      ${SYSTEMS}
      const outcome = {};
      for (const name in SYSTEMS) {
        const [A, B] = [1, 2].map((scale) => matrixOf(name, 16, scale)), url = '/' + name.replaceAll(' ', '-') + '.factor';
        outcome[name] = [];
        for (const source of [await fetch(url), await (await fetch(url)).blob()]) {
          const factor = await taskfront.loadFactor(source), loaded = await solves(factor, caseOf(A));
          await factor.refactorize(B);
          outcome[name].push(loaded, await solves(factor, caseOf(B)));
          factor.dispose();
        }
      }
      return outcome;`);
    expect(outcome).toEqual(forEach(NAMES, [true, true, true, true]));
  });

  test.runIf(IS_FULL)('that the page saved to a stream opens in Node', async () => {
    const files = await site.run(`
      ${SYSTEMS} ${SAVE}
      const files = {};
      for (const name in SYSTEMS) {
        const blob = await blobOf(await factorOf(name, matrixOf(name, 10), { threads: 2 }));
        files[name] = btoa(Array.from(new Uint8Array(await blob.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''));
      }
      return files;`);
    expect(Object.keys(files)).toEqual(NAMES);
    for (const name of NAMES) site.project.write(`${name}.saved`, Buffer.from(files[name], 'base64'));
    const outcome = await inNode(`
      const outcome = {};
      for (const name in SYSTEMS) {
        const factor = await taskfront.loadFactor(name + '.saved'), [A, B] = [1, 2].map((scale) => matrixOf(name, 10, scale));
        outcome[name] = [await solves(factor, caseOf(A))];
        await factor.refactorize(B);
        outcome[name].push(await solves(factor, caseOf(B)));
      }
      return outcome;`);
    expect(outcome).toEqual(forEach(NAMES, [true, true]));
  });

  // A factor of more than 4 MiB has a memory of its own, and a smaller one a part of one.
  test.each([
    { size: 'small', side: 8, names: IS_FULL ? NAMES : ['ldl'] },
    ...(IS_FULL ? [{ size: 'large', side: 20, names: ['cholesky', 'ldl', 'lu on fronts'] }] : []),
  ])('serves several Web Workers at once: $size', async ({ size, side, names }) => {
    site.project.write(
      'reader.js',
      `import * as taskfront from '${LIBRARY}/index.js';
      ${SYSTEMS}
      async function read({ shared, known, stop }) {
        const factor = await taskfront.loadFactor(shared);
        let right = await solves(factor, known);
        postMessage(right);
        do right &&= solvesSync(factor, known); while (!Atomics.load(stop, 0));
        right &&= await solves(factor, known);
        factor.dispose();
        return right;
      }
      onmessage = ({ data }) => read(data).catch((error) => error.stack).then((answer) => postMessage(answer));`,
    );
    const outcome = await site.run(`
      ${SYSTEMS}
      const workers = [0, 1, 2].map(() => new Worker('/reader.js', { type: 'module' })), outcome = {};
      const answers = () => Promise.all(workers.map((worker) => new Promise((resolve, reject) => {
        worker.onmessage = ({ data }) => (typeof data === 'string' ? reject(new Error(data)) : resolve(data));
        worker.onerror = worker.onmessageerror = (event) => reject(new Error(event.message ?? event.type));
      })));
      for (const name of ${JSON.stringify(names)}) {
        const [A, B] = [1, 2].map((scale) => matrixOf(name, ${side}, scale)), owner = await factorOf(name, A);
        const shared = owner.share(), stop = new Int32Array(new SharedArrayBuffer(4));
        workers.forEach((worker, k) => worker.postMessage({ shared, known: caseOf(A, k + 1), stop }));
        const right = [...(await answers()), await solves(owner, caseOf(A))], last = answers();
        await owner.refactorize(B);
        right.push(await solves(owner, caseOf(B)));
        const size = 8 * owner.stats.nnzL > 2 ** 22 ? 'large' : 'small';
        owner.dispose();
        await factorOf(name, B);
        Atomics.store(stop, 0, 1);
        outcome[name] = { size, right: [...right, ...(await last)] };
      }
      return outcome;`);
    expect(outcome).toEqual(forEach(names, { size, right: Array(8).fill(true) }));
  });

  test.each([
    ...(IS_FULL ? [{ query: {}, share: 'no error' }] : []),
    { query: { plain: '' }, share: 'BACKEND_UNAVAILABLE' },
  ])(
    'is saved and loaded in any page, shared in an isolated one, and never out-of-core: $query',
    async ({ query, share }) => {
      const body = `
      ${SYSTEMS} ${SAVE}
      const A = matrixOf('ldl', 8), factor = await factorOf('ldl', A), share = await codeOf(() => factor.share());
      const blob = await blobOf(factor), outOfCore = [];
      for (const [call, input] of [['factorize', A], ['factorizeSync', A], ['loadFactor', blob]]) {
        outOfCore.push(await codeOf(() => taskfront[call](input, { outOfCore: true })));
      }
      return { share, outOfCore, right: [await solves(factor, caseOf(A)), await solves(await taskfront.loadFactor(blob), caseOf(A))] };`;
      const outOfCore = Array(3).fill('BACKEND_UNAVAILABLE');
      expect(await site.run(body, query)).toEqual({ share, outOfCore, right: [true, true] });
    },
  );
});
