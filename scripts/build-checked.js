// Writes dist-checked/, for the tests alone: the checked build of the loops, and a thread's code that runs it.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildLoops } from '../packages/loops/compiler/build.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

await buildLoops('dist-checked/loops.ts');
await build({
  entryPoints: ['entries/worker.ts'],
  outfile: 'dist-checked/taskfront-worker.cjs',
  bundle: true,
  platform: 'node',
  alias: { '#form': './packages/loops/src/forms/checked.ts' },
  define: { DIST_URL: 'THIS_FILE' },
  banner: { js: "'use strict';const THIS_FILE=require('node:url').pathToFileURL(__filename).href;" },
});
