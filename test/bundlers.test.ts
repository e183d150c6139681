// The package inside a server's bundle, and where threads may not start. browser.test.ts has pages.
import { copyFileSync, renameSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { BACKEND, BOTH_WAYS, COMMON_JOB, CUBE, doneOn, moduleJob } from './main-job.fixture';
import { PERMISSION, Project, ROOT } from './project.fixture';

const project = new Project().link();
afterAll(() => project.remove());

/** Builds a program as out/main.cjs or out/main.mjs, and gives that name. */
async function bundle(contents: string, options: BuildOptions): Promise<string> {
  const name = `out/main.${options.format === 'esm' ? 'mjs' : 'cjs'}`;
  const stdin = { contents, resolveDir: project.folder };
  const settings = { stdin, outfile: project.path(name), bundle: true, platform: 'node', preserveSymlinks: true };
  expect((await build({ ...(settings as BuildOptions), ...options })).warnings).toEqual([]);
  return name;
}

/** A host that has the bundle and nothing else. */
function deploy(): Project {
  const server = new Project();
  onTestFinished(() => server.remove());
  renameSync(project.path('out'), server.path('out'));
  return server;
}

describe('bundled by esbuild', () => {
  test.each([
    ['a module', moduleJob(), { format: 'esm' }],
    ['minified CommonJS', moduleJob(), { format: 'cjs', minify: true }],
    ['a module, from require', COMMON_JOB, { format: 'esm' }],
    ['a module, with conditions of its own', moduleJob(), { format: 'esm', conditions: ['production'] }],
  ] as const)('as %s it has threads, with nothing installed', async (_, source, options) => {
    const name = await bundle(source, options as BuildOptions);
    const outcome = JSON.parse(await deploy().run(process.execPath, [name]));
    expect(outcome).toMatchObject({
      ...doneOn('wasm'),
      backendNote: expect.stringMatching(/this bundle has no native/),
    });
  });

  test.runIf(BACKEND === 'native')('it finds the addon in the installed package, or beside itself', async () => {
    const name = await bundle(moduleJob(), { format: 'cjs' });
    expect(JSON.parse(await project.run(process.execPath, [name]))).toMatchObject(doneOn('native'));
    const server = deploy();
    const copy = `out/taskfront-${process.platform}-${process.arch}.node`;
    copyFileSync(`${ROOT}packages/dense/native/taskfront.node`, server.path(copy));
    expect(JSON.parse(await server.run(process.execPath, [name]))).toMatchObject(doneOn('native'));
  });

  test('require and import share one copy', async () => {
    const name = await bundle(BOTH_WAYS, { format: 'cjs' });
    expect(JSON.parse(await deploy().run(process.execPath, [name]))).toEqual([true, 1, true]);
  });

  test("a user's codelets run on its threads", async () => {
    const source = `
      import { createRuntime, readWrite } from 'taskfront/runtime';
      const runtime = await createRuntime({ threads: 3, codelets: new URL('./codelets.mjs', import.meta.url) });
      const x = runtime.vector(1);
      runtime.submit('mark', [readWrite(x)]);
      console.log((await runtime.waitFor(x))[0], runtime.threadsNote);`;
    const name = await bundle(source, { format: 'esm' });
    project.write(
      'out/codelets.mjs',
      "import { threadId } from 'node:worker_threads'; export const mark = ([x]) => (x[0] = Math.sign(threadId));",
    );
    expect(await deploy().run(process.execPath, [name])).toBe('1 undefined\n');
  });
});

describe.each([
  ['are forbidden', [PERMISSION, '--allow-fs-read=*'], /could not start: Access to this API has been restricted/],
  ['die as they start', ['--require', './die.cjs'], /could not start: worker exited with code: 7/],
])('where threads %s', (_, flags, note) => {
  async function outcomeOf(source: string) {
    project.write('die.cjs', "if (!require('node:worker_threads').isMainThread) process.exit(7);");
    project.write('alone.js', source);
    return JSON.parse(await project.run(process.execPath, [...flags, 'alone.js']));
  }

  test('the calling thread takes the long steps and the long tasks too', async () => {
    const outcome = await outcomeOf(`
      import * as taskfront from 'taskfront'; ${CUBE}
      const { A, b } = cube(36);
      const factor = await taskfront.factorize(A, { threads: 3, ordering: 'nd', blockSize: 1024 });
      console.log(JSON.stringify({ ...factor.stats, right: isOnes(await factor.solve(b)) }));`);
    expect(outcome).toMatchObject({ right: true, threads: 1, threadsNote: expect.stringMatching(note) });
  });

  test('and the tasks of a runtime, past a full window', async () => {
    project.write('count.js', 'export const count = ([x]) => x[0]++;');
    const outcome = await outcomeOf(`
      import * as taskfront from 'taskfront'; ${CUBE}
      import { commute, createRuntime } from 'taskfront/runtime';
      const runtime = await createRuntime({ threads: 3, window: 16, codelets: new URL('./count.js', import.meta.url) });
      const x = runtime.vector(1);
      const submitAll = (to) => { for (let k = 0; k < 500; k++) to.submit('count', [commute(x)]); };
      submitAll(runtime);
      await runtime.waitForAll();
      await runtime.record(submitAll).run();
      const { A, b } = cube(26);
      const right = isOnes(await taskfront.solve(A, b, { runtime }));
      await runtime.close();
      console.log(JSON.stringify([x.view[0], right, runtime.threads, runtime.threadsNote]));`);
    expect(outcome).toEqual([1000, true, 1, expect.stringMatching(note)]);
  });
});

test('a runtime goes on with the threads that started', async () => {
  project.write('few.cjs', "if (require('node:worker_threads').threadId === 2) process.exit(7);");
  project.write(
    'few.js',
    `import { createRuntime } from 'taskfront/runtime';
    const { threads, threadsNote } = await createRuntime({ threads: 3, codelets: 'data:text/javascript,' });
    console.log(threads, threadsNote);`,
  );
  expect(await project.run(process.execPath, ['--require', './few.cjs', 'few.js'])).toMatch(/^2 .*code: 7. The others/);
});

test('with no threads, a program that is its own codelet module ends', async () => {
  project.write('self.js', "await (await import('taskfront/runtime')).createRuntime({ codelets: import.meta.url });");
  // Node's status for a top-level await that never settles.
  expect((await project.attempt(process.execPath, [PERMISSION, '--allow-fs-read=*', 'self.js'])).status).toBe(13);
});
