// Under Node's permission model, which also refuses the inspector. bundlers.test.ts has more on forbidden threads.

import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { BACKEND, CUBE, doneOn, moduleJob } from './main-job.fixture';
import { HOSTS, IS_FULL, PERMISSION, Project, ROOT } from './project.fixture';

const project = new Project().link();
afterAll(() => project.remove());

const OTHERS = HOSTS ? ['22', '24'].map((version) => [join(HOSTS, `node-${version}/bin/node`), '--permission']) : [];

describe.each([[process.execPath, PERMISSION], ...OTHERS])('%s', (node, flag) => {
  async function outcomeOf(source: string, flags: string[]) {
    project.write('main.js', source);
    const reads = [project.folder, ROOT].map((folder) => `--allow-fs-read=${join(folder, '*')}`);
    return JSON.parse(await project.run(node, [flag, ...reads, ...flags, 'main.js']));
  }

  const ALONE = { right: true, threads: 1, threadsNote: expect.stringContaining('could not start') };
  test.runIf(IS_FULL).each([
    [[], { ...ALONE, backend: 'wasm' }],
    [['--allow-addons'], { ...ALONE, backend: BACKEND }],
    [['--allow-worker'], doneOn('wasm')],
    [['--allow-worker', '--allow-addons'], doneOn(BACKEND)],
  ])('the main job, with %j', async (flags, expected) => {
    expect(await outcomeOf(moduleJob(), flags)).toMatchObject(expected);
  });

  test.each([[[]], ...(IS_FULL ? [[['--allow-addons']]] : [])])(
    'the threads let go of a forgotten factor and of a dropped array, with %j',
    async (flags) => {
      const source = `
        import { setTimeout } from 'node:timers/promises';
        import * as taskfront from 'taskfront'; ${CUBE}
        import { createRuntime, read } from 'taskfront/runtime';
        const runtime = await createRuntime({ threads: 2, codelets: 'data:text/javascript,export const look = () => {}' });
        async function factor() {
          const made = await taskfront.factorize(cube(21).A, { kind: 'lu', ordering: 'natural', runtime, threads: 2 });
          return 16 * made.stats.nnzL;
        }
        async function array() {
          const x = runtime.vector(2 ** 23);
          x.view.fill(1);
          runtime.submit('look', [read(x)]);
          await runtime.unregister(x);
          return 2 ** 26;
        }
        const freed = [];
        for (const use of [factor, array]) {
          const bytes = await use(), goal = process.memoryUsage.rss() - 0.8 * bytes;
          for (let tries = 0; tries < 200 && process.memoryUsage.rss() > goal; tries++) await setTimeout(50, gc());
          freed.push(process.memoryUsage.rss() <= goal);
        }
        console.log(JSON.stringify([runtime.threads, ...freed]));`;
      // V8 would otherwise collect once on its own, some seconds after a thread's start.
      const engine = ['--expose-gc', '--no-memory-reducer'];
      expect(await outcomeOf(source, [...engine, '--allow-worker', ...flags])).toEqual([2, true, true]);
    },
  );
});
