// Bundles the workspace into the one package that users install: dist/.
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildLoops } from '../packages/loops/compiler/build.js';
import { buildCharts, CHARTS_APART } from './build-charts.js';
import { MODULES } from './entries.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRIES = Object.keys(MODULES);
const entryPoints = Object.fromEntries(ENTRIES.map((name) => [name, `entries/${name}.ts`]));
const WORKER = { 'taskfront-worker': 'entries/worker.ts' };

const NODE = { outdir: 'dist', bundle: true, platform: 'node', target: 'node20' };
const BROWSER = { outdir: 'dist/browser', bundle: true, platform: 'browser', target: 'es2022', format: 'esm' };
/** The library's code on a thread never makes a pool of its own. */
const NO_POOL = {
  name: 'no-pool',
  setup: ({ onLoad }) =>
    onLoad({ filter: /runtime.src.\w+.(borrowed-)?thread\.ts$/ }, () => ({
      contents: 'export let startThread, borrowCallingThread;',
    })),
};
/** Every thread holds the text of its code. */
const SHORT = { minifyWhitespace: true, minifySyntax: true, plugins: [NO_POOL] };
/** CommonJS spares each thread Node's module loader. */
const NODE_THREAD = { ...NODE, ...SHORT, format: 'cjs', define: { DIST_URL: 'THIS_FILE' } };

/** Fills packages/runtime/src/thread-text.ts with the worker, built with these options. */
async function threadText(options) {
  const [{ text }] = (await build({ ...options, entryPoints: WORKER, write: false })).outputFiles;
  const contents = `export const text = ${JSON.stringify(text)};`;
  return { name: 'thread-text', setup: ({ onLoad }) => onLoad({ filter: /thread-text\.ts$/ }, () => ({ contents })) };
}

async function buildModules() {
  await build({
    ...NODE,
    entryPoints: { ...entryPoints, cli: 'apps/cli/src/main.ts', measure: 'packages/measure/src/index.ts' },
    format: 'esm',
    splitting: true,
    external: ['commander'],
    inject: ['entries/own-url.ts'],
    plugins: [await threadText(NODE_THREAD), CHARTS_APART],
  });
}

/**
 * For Jest, and for a Node.js that cannot require a module: each file again as CommonJS. There `import` leads to them
 * too, through a .mjs file, so that a program has one pool and one TaskfrontError.
 */
async function buildCommonJs() {
  const modules = readdirSync('dist').filter(
    (name) => name.endsWith('.js') && !['cli.js', 'measure.js'].includes(name),
  );
  const toTwin = ({ path, kind }) =>
    kind === 'entry-point' ? undefined : { path: path.replace(/\.js$/, '.cjs'), external: true };
  await build({
    ...NODE,
    entryPoints: modules.map((name) => `dist/${name}`),
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    define: { 'import.meta.url': 'undefined' },
    banner: { js: "'use strict';" },
    ignoreAnnotations: true,
    plugins: [{ name: 'twins', setup: ({ onResolve }) => onResolve({ filter: /^\.\// }, toTwin) }],
  });
  for (const name of ENTRIES) {
    const names = Object.keys(await import(`../dist/${name}.js`)).join(', ');
    writeFileSync(`dist/${name}.mjs`, `import common from './${name}.cjs';\n\nexport const { ${names} } = common;\n`);
  }
}

/** Three files, so that a thread loads each part of the library when it first needs it. */
async function buildThreadFiles() {
  const LIBRARY = /\/(programs|calls)$/;
  function setup({ onResolve, onLoad }) {
    onResolve({ filter: LIBRARY }, ({ path }) => ({ path: LIBRARY.exec(path)[1], namespace: 'library' }));
    onResolve({ filter: /\.cjs$/ }, () => ({ external: true }));
    onLoad({ filter: /./, namespace: 'library' }, ({ path }) => ({
      contents: `module.exports = require('./${path}.cjs');`,
    }));
  }
  await build({
    ...NODE_THREAD,
    entryPoints: {
      ...WORKER,
      programs: 'packages/multifrontal/src/programs.ts',
      calls: 'packages/multifrontal/src/calls.ts',
    },
    outExtension: { '.js': '.cjs' },
    banner: { js: "'use strict';const THIS_FILE=require('node:url').pathToFileURL(__filename).href;" },
    plugins: [NO_POOL, { name: 'library-by-require', setup }],
  });
}

async function buildBrowser() {
  // One file with no imports, so that it works however the user's bundler treats workers. Its comments speak to them.
  await build({ ...BROWSER, entryPoints: WORKER, plugins: [NO_POOL] });
  await build({ ...BROWSER, entryPoints, splitting: true, plugins: [await threadText({ ...BROWSER, ...SHORT })] });
}

await buildLoops('packages/loops/src/generated/loops.ts', 'packages/dense/native/generated/loops.c');
await import('../packages/dense/assembly/build.js');
rmSync('dist', { recursive: true, force: true });
await buildModules();
await buildCommonJs();
await buildCharts(NODE);
await buildThreadFiles();
await buildBrowser();
