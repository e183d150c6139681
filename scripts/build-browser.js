// Bundles dist/browser, which the `browser` export conditions name. scripts/build.js runs this.
import { build } from 'esbuild';

const options = {
  outdir: 'dist/browser',
  bundle: true,
  format: 'esm',
  platform: 'browser',
  target: 'es2022',
};

await build({
  ...options,
  entryPoints: ['entries/index.ts', 'entries/runtime.ts', 'entries/dense.ts', 'entries/lp.ts'],
  splitting: true,
});
// One file with no imports, so that it works however the user's bundler treats workers.
await build({ ...options, entryPoints: ['entries/worker.ts'] });
