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
// Apart from the rest, whose chunks would have every thread load the readers and the public calls too.
await build({
  ...options,
  entryPoints: ['entries/worker.ts'],
  chunkNames: 'thread-[hash]',
});
await import('./build-browser.js');
