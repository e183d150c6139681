// taskfront/runtime as users meet it: the built package, in processes of their own.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Project, ROOT } from './project.fixture';
import { TSX, TYPESCRIPT_OUTPUT, TYPESCRIPT_PROGRAM } from './typescript.fixture';

const project = new Project().link();

beforeAll(() => project.write('codelets.js', 'export function increment([x]) { x[0]++; }'));
afterAll(() => project.remove());

/** A program that submits `tasks` tasks and never closes its runtime. */
const counting = (tasks: number): string => `
  import { commute, createRuntime, read } from 'taskfront/runtime';
  const runtime = await createRuntime({ threads: 2, codelets: './codelets.js' });
  const [x, constant] = [runtime.vector(1), runtime.vector(1)];
  for (let k = 0; k < ${tasks}; k++) runtime.submit('increment', [commute(x), read(constant)]);
  console.log((await runtime.waitFor(x))[0]);`;

test.each(['tiled-cholesky', 'tiled-lu', 'heat', 'conjugate-gradients', 'quicksort', 'edit-distance', 'histogram'])(
  'the example %s checks out',
  async (name) => {
    expect(await project.run(process.execPath, [join(ROOT, 'examples', name, 'main.js')])).toMatch(/sequential result/);
  },
);

test('a million tasks pass through a small heap, and the idle pool lets the process exit', async () => {
  project.write('many.js', counting(1e6));
  expect(await project.run(process.execPath, ['--max-old-space-size=32', 'many.js'])).toContain('1000000');
});

test('it works inside a worker thread, and from node --eval', async () => {
  project.write('inner.js', counting(123));
  const outer = "import { Worker } from 'node:worker_threads'; new Worker('./inner.js');";
  expect(await project.node('outer.js', outer)).toContain('123');
  expect(await project.run(process.execPath, ['--input-type=module', '--eval', counting(456)])).toContain('456');
});

test('a codelet module that creates a runtime as it loads is refused', async () => {
  const source = `
    import { threadId } from 'node:worker_threads';
    import { createRuntime } from 'taskfront/runtime';
    if (threadId < 3) await createRuntime({ threads: 1, codelets: import.meta.url });`;
  await expect(project.node('itself.js', source)).rejects.toThrow(/a file of their own/);
});

test('dropped arrays and dropped runtimes are collected on every thread', async () => {
  project.write(
    'dropping.js',
    `import { setTimeout } from 'node:timers/promises';
    import { createRuntime, readWrite } from 'taskfront/runtime';
    const BYTES = 2 ** 27;
    const create = () => createRuntime({ threads: 2, codelets: './codelets.js' });
    async function use(runtime, unregister) {
      const x = runtime.vector(BYTES, Uint8Array);
      x.view.fill(1);
      runtime.submit('increment', [readWrite(x)]);
      await (unregister ? runtime.unregister(x) : runtime.waitForAll());
      return process.memoryUsage.rss();
    }
    async function isFreed(peak) {
      for (let tries = 0; tries < 200; tries++, await setTimeout(50)) {
        gc();
        if (process.memoryUsage.rss() < peak - 0.7 * BYTES) return true;
      }
      return false;
    }
    const kept = await create();
    const afterUnregister = await isFreed(await use(kept, true));
    const afterDrop = await isFreed(await create().then(use));
    console.log(JSON.stringify([afterUnregister, afterDrop, kept.threads]));`,
  );
  expect(JSON.parse(await project.run(process.execPath, ['--expose-gc', 'dropping.js']))).toEqual([true, true, 2]);
});

test('arrays that are unregistered one after another are collected, with no help', async () => {
  const source = `
    import { setImmediate } from 'node:timers/promises';
    import { createRuntime, readWrite } from 'taskfront/runtime';
    const runtime = await createRuntime({ threads: 2, codelets: './codelets.js' });
    const start = process.memoryUsage.rss();
    for (let k = 0; k < 20; k++) {
      const x = runtime.vector(2 ** 22);
      x.view.fill(1);
      runtime.submit('increment', [readWrite(x)]);
      await runtime.unregister(x);
    }
    for (let turn = 0; turn < 100; turn++) await runtime.call('increment', [readWrite(runtime.vector(1))]).then(setImmediate);
    console.log(Math.round((process.memoryUsage.rss() - start) / 2 ** 25));`;
  expect(Number(await project.node('unregistering.js', source))).toBeLessThan(10);
});

test('codelets read a shared matrix in place, and the solver takes it, on the threads of a Piscina', async () => {
  project.write(
    'sparse.js',
    `import { SparseMatrix } from 'taskfront';
    export const rowSums = ([A]) => [...SparseMatrix.fromShared(A).multiply(new Float64Array(A.cols).fill(1))];
    export function double([A]) { A.values.forEach((value, p) => { A.values[p] = 2 * value; }); }`,
  );
  const source = `
    import assert from 'node:assert/strict';
    import { createRequire } from 'node:module';
    import { factorize, SparseMatrix } from 'taskfront';
    import { createRuntime, read, readWrite } from 'taskfront/runtime';
    const pool = new (createRequire(${JSON.stringify(ROOT)})('piscina'))({ minThreads: 2, maxThreads: 2 });
    process.nextTick(() => process.on('worker', () => assert.fail('A thread was started.')));
    const runtime = await createRuntime({ pool, codelets: './sparse.js' });
    const I = SparseMatrix.identity(32);
    const T = I.scale(2).subtract(SparseMatrix.fromDiagonal(Array(31).fill(1), 1)).gram();
    const plain = T.kron(I).add(I.kron(T)).kron(I).add(I.kron(I).kron(T));
    assert.throws(() => runtime.register(plain), /toShared/);
    const A = plain.toShared();
    const handle = runtime.register(A);
    assert.equal(runtime.register(SparseMatrix.fromShared(A)), handle);
    runtime.submit('double', [readWrite(handle)]);
    const b = await runtime.call('rowSums', [read(handle)]);
    const factor = await factorize(A, { runtime });
    for (const before = pool.completed; pool.completed < before + 2; ) await factor.refactorize(A).then(() => new Promise((resolve) => setTimeout(resolve, 20)));
    assert((await factor.solve(b)).every((value) => Math.abs(value - 1) < 1e-12));
    assert.deepEqual([...A.values], [...plain.scale(2).values]);
    await runtime.close();
    await pool.destroy();
    console.log(factor.stats.threads);`;
  expect(await project.node('lent.js', source)).toBe('2\n');
});

test("submit is checked against the codelet module's types", async () => {
  project.write(
    'typed-codelets.ts',
    `import { type CodeletContext, readWrite, type SparseView } from 'taskfront/runtime';
    export const trace = ([A]: [SparseView]) => A.values[0];
    export function halve([x]: [Int32Array], _: [], { submit, scratch }: CodeletContext<{ clear: typeof clear }>) {
      submit('clear', [readWrite(x.subarray(scratch(Int32Array, 1, 1)[0]))]);
      // @ts-expect-error: nested tasks are checked too
      submit('clear', [readWrite(new Float64Array(1))]);
    }
    export function axpy([x, y]: [Float64Array, Float64Array], [alpha]: [number]) { y[0] += alpha * x[0]; }
    export function clear([x]: [Int32Array]) { x.fill(0); }
    export function any(_: Float64Array[], __: number[], { scratch }: CodeletContext) { scratch(Int32Array, 1)[0] = 1; }
    export const size = 3;`,
  );
  project.write(
    'typed.ts',
    `import { SparseMatrix } from 'taskfront';
    import { commute, createRuntime, read, reduce } from 'taskfront/runtime';
    const runtime = await createRuntime<typeof import('./typed-codelets.js')>();
    const [x, counts] = [runtime.register(new Float64Array(new SharedArrayBuffer(8))), runtime.vector(1, Int32Array)];
    const tile = runtime.tiledMatrix({ rows: 1, cols: 1, tileSize: 1 }).tile(0, 0);
    runtime.submit('axpy', [read(x), commute(tile)], [2.5], { priority: 1 });
    runtime.submit('clear', [commute(counts)]);
    runtime.submit('any', [x, tile].map(read));
    runtime.record((graph) => graph.submit('axpy', [read(x), commute(x)], [1], { cost: 2 }));
    (await createRuntime()).submit('anything', [read(x), read(counts)], [1, 2]);
    const A = runtime.register(SparseMatrix.identity(2).toShared());
    const first: number = await runtime.call('trace', [read(A)]);
    const part: Int32Array = await runtime.waitFor(read(runtime.slice(runtime.temporary(2, Int32Array), 1)));
    runtime.submit('axpy', [read(x), reduce(x, { start: 'clear', combine: 'axpy' })], [first + part[0]]);
    runtime.submit('any', [x, tile].map(reduce));
    (await createRuntime()).submit('anything', [read(A)]);
    // @ts-expect-error: a matrix is no array
    runtime.submit('clear', [read(A)]);
    // @ts-expect-error: nor can it be sliced
    runtime.slice(A, 0, 1);
    // @ts-expect-error: the wrong type of result
    (await runtime.call('trace', [read(A)])).length;
    // @ts-expect-error: no such codelet
    runtime.submit('size', []);
    // @ts-expect-error: one view short
    runtime.submit('axpy', [read(x)], [2.5]);
    // @ts-expect-error: the wrong array type
    runtime.submit('axpy', [read(x), commute(counts)], [2.5]);
    // @ts-expect-error: no numbers
    runtime.submit('axpy', [read(x), commute(x)]);
    // @ts-expect-error: recorded tasks are checked too
    runtime.record((graph) => graph.submit('clear', [commute(x)]));`,
  );
  const flags = ['--noEmit', '--strict', '--target', 'es2022', '--module', 'nodenext', 'typed.ts'];
  const { stdout } = await project.attempt(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags]);
  expect(stdout).toBe('');
});

describe('codelets in TypeScript', () => {
  beforeAll(() => {
    for (const [name, source] of Object.entries(TYPESCRIPT_PROGRAM)) project.write(name, source);
  });

  test.each([
    ['its command', [TSX]],
    ['--import', ['--import', pathToFileURL(`${ROOT}node_modules/tsx/dist/loader.mjs`).href]],
  ])('run under tsx, by %s', async (_, flags) => {
    expect(await project.run(process.execPath, [...flags, 'counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
  });

  test('run once tsc has compiled them', async () => {
    const flags =
      '--strict --target es2022 --module nodenext --rewriteRelativeImportExtensions --outDir out --skipLibCheck'.split(
        ' ',
      );
    await project.run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'counting.ts']);
    expect(await project.run(process.execPath, ['out/counting.js'])).toBe(TYPESCRIPT_OUTPUT);
  });

  test.skipIf(process.features.typescript)(
    'are refused with the way out where nothing strips their types',
    async () => {
      const source = "(await import('taskfront/runtime')).createRuntime({ threads: 1, codelets: './typed-tasks.ts' });";
      await expect(project.node('plain.js', source)).rejects.toThrow(
        /compile it with tsc, or run the program with tsx/,
      );
    },
  );
});

test.each([
  ['', /TaskfrontWarning: Submitted tasks were dropped.*"increment" failed/],
  ['await setTimeout(100).then(() => runtime.waitForAll()).catch(() => {});', /^$/],
])('a failure that no wait has heard of is a warning at the end: %s', async (ending, expected) => {
  project.write(
    'unheard.js',
    `import { setTimeout } from 'node:timers/promises';
    import { createRuntime } from 'taskfront/runtime';
    const runtime = await createRuntime({ threads: 1, codelets: './codelets.js' });
    runtime.submit('increment', []);
    ${ending}`,
  );
  expect((await project.attempt(process.execPath, ['unheard.js'])).stderr).toMatch(expected);
});

test.each(['await runtime.close();', ''])('what a codelet prints, or leaves rejected, gets out: %s', async (ending) => {
  project.write(
    'careless.js',
    `export function careless([x]) { x[0]++; console.log('from a task'); Promise.reject(new Error('left behind')); }`,
  );
  project.write(
    'stray.js',
    `import { createRuntime, readWrite } from 'taskfront/runtime';
    const runtime = await createRuntime({ threads: 2, codelets: './careless.js' });
    const x = runtime.vector(1);
    runtime.submit('careless', [readWrite(x)]);
    console.log('x is ' + (await runtime.waitFor(x))[0]);
    ${ending}`,
  );
  const { status, stdout, stderr } = await project.attempt(process.execPath, ['stray.js']);
  expect([status, stdout.split('\n').sort()]).toEqual([0, ['', 'from a task', 'x is 1']]);
  expect(stderr).toMatch(/TaskfrontWarning: A codelet left .*left behind.*careless\.js:1/s);
});
