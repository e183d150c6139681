// Next.js and other bundlers define Node's globals in a page. The browser build must take none of them for Node's.
import { readdirSync, readFileSync } from 'node:fs';
import { build, transform } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { doneOn, mainJob } from './main-job.fixture';
import { IS_FULL, ROOT } from './project.fixture';
import { program, Site } from './site.fixture';

const GLOBALS = ['Buffer', 'process', 'global', 'setImmediate', 'clearImmediate', 'require', '__dirname', '__filename'];

test('the browser build names no global of Node', async () => {
  const names = GLOBALS.flatMap((name) => [name, `globalThis.${name}`, `self.${name}`]);
  const define = Object.fromEntries(names.map((name) => [name, `FROM_NODE_${name.replace('.', '_')}`]));
  const files = readdirSync(`${ROOT}dist/browser`);
  expect(files).toContain('taskfront-worker.js');
  for (const file of files) {
    const { code } = await transform(readFileSync(`${ROOT}dist/browser/${file}`), { define });
    expect(code.match(/FROM_NODE_\w+/g), file).toBeNull();
  }
});

describe.runIf(CHROMIUM)('a page that is bundled with polyfills', () => {
  const site = new Site();

  // Without isolation a page has no SharedArrayBuffer, and the polyfill does not know WebAssembly's buffer for one.
  test.each([{ plain: '' }, ...(IS_FULL ? [{}] : [])])('solves, and shows its warnings, with %j', async (query) => {
    const { project } = site;
    project.write('codelets.js', '');
    project.write(
      'polyfills.js',
      `export { Buffer } from 'buffer/';
      export const process = { env: {}, emitWarning() {} };
      globalThis.process = process;`,
    );
    // The arrays of this cube are long enough for the copies that Node has a faster way for.
    const body = `
      ${mainJob(20)}
      const warnings = [];
      console.warn = (message) => warnings.push(message);
      await (await import('taskfront/runtime')).createRuntime({ codelets: '/codelets.js', threads: 1, widow: 8 });
      return { ...outcome, warnings, polyfill: typeof Buffer };`;
    await build({
      stdin: { contents: program('taskfront', body), resolveDir: project.folder },
      outfile: project.path('page.js'),
      inject: [project.path('polyfills.js')],
      nodePaths: [`${ROOT}node_modules`],
      bundle: true,
      format: 'esm',
    });
    expect((await site.visit(query))[0]).toMatchObject({
      ...('plain' in query ? { right: true } : doneOn('wasm')),
      warnings: [expect.stringContaining('widow')],
      polyfill: 'function',
    });
  });
});
