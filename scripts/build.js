// Bundles the workspace into the one package that users install: dist/.
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const options = {
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: ['comlink', 'commander'],
  define: { DIST_URL: 'import.meta.url' },
};

await import('../packages/dense/assembly/build.js');
await import('../packages/multifrontal/assembly/build.js');
rmSync('dist', { recursive: true, force: true });
await build({
  ...options,
  entryPoints: {
    index: 'entries/index.ts',
    runtime: 'entries/runtime.ts',
    dense: 'entries/dense.ts',
    lp: 'entries/lp.ts',
    cli: 'apps/cli/src/main.ts',
  },
});
// What threads load. CommonJS spares each of them Node's module loader, and minifying spares it the text.
const LIBRARY = /\/(programs|calls)$/;
await build({
  ...options,
  entryPoints: {
    worker: 'entries/worker.ts',
    programs: 'packages/multifrontal/src/programs.ts',
    calls: 'packages/multifrontal/src/calls.ts',
  },
  format: 'cjs',
  splitting: false,
  outExtension: { '.js': '.cjs' },
  minifyWhitespace: true,
  minifySyntax: true,
  define: { DIST_URL: 'THIS_FILE' },
  banner: { js: "'use strict';const THIS_FILE=require('node:url').pathToFileURL(__filename).href;" },
  plugins: [
    {
      name: 'library-by-require',
      setup({ onResolve, onLoad }) {
        onResolve({ filter: LIBRARY }, ({ path }) => ({ path: LIBRARY.exec(path)[1], namespace: 'library' }));
        onResolve({ filter: /\.cjs$/ }, () => ({ external: true }));
        onLoad({ filter: /./, namespace: 'library' }, ({ path }) => ({
          contents: `module.exports = require('./${path}.cjs');`,
        }));
      },
    },
  ],
});
await import('./build-browser.js');
