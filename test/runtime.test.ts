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

test.each(['tiled-cholesky', 'edit-distance', 'histogram'])('the example %s checks out', async (name) => {
  expect(await project.run(process.execPath, [join(ROOT, 'examples', name, 'main.js')])).toMatch(/sequential result/);
});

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

test("submit is checked against the codelet module's types", async () => {
  project.write(
    'typed-codelets.ts',
    `import type { CodeletContext } from 'taskfront/runtime';
    export function axpy([x, y]: [Float64Array, Float64Array], [alpha]: [number]) { y[0] += alpha * x[0]; }
    export function clear([x]: [Int32Array]) { x.fill(0); }
    export function any(_: Float64Array[], __: number[], { scratch }: CodeletContext) { scratch(Int32Array, 1)[0] = 1; }
    export const size = 3;`,
  );
  project.write(
    'typed.ts',
    `import { commute, createRuntime, read } from 'taskfront/runtime';
    const runtime = await createRuntime<typeof import('./typed-codelets.js')>();
    const [x, counts] = [runtime.register(new Float64Array(new SharedArrayBuffer(8))), runtime.vector(1, Int32Array)];
    const tile = runtime.tiledMatrix({ rows: 1, cols: 1, tileSize: 1 }).tile(0, 0);
    runtime.submit('axpy', [read(x), commute(tile)], [2.5], { priority: 1 });
    runtime.submit('clear', [commute(counts)]);
    runtime.submit('any', [x, tile].map(read));
    runtime.record((graph) => graph.submit('axpy', [read(x), commute(x)], [1], { cost: 2 }));
    (await createRuntime()).submit('anything', [read(x), read(counts)], [1, 2]);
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
