// Bundles the benchmarks beside the built package, whose workers they start, and runs them.
import { spawnSync } from 'node:child_process';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outfile = `${root}dist/bench.js`;

await build({
  absWorkingDir: root,
  entryPoints: {
    bench: 'apps/bench/src/main.ts',
    'bench-highs': 'apps/bench/src/highs-thread.ts',
    'bench-contender': 'apps/bench/src/contest/contender.ts',
    'bench-saving': 'apps/bench/src/disk/saving-process.ts',
    'bench-first': 'apps/bench/src/task-flow/first-factorization.ts',
  },
  outdir: 'dist',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  define: { DIST_URL: 'import.meta.url' },
  plugins: [
    {
      // The peers belong to apps/bench and cannot be found by name from dist/, so they are imported by path.
      name: 'packages-by-path',
      setup({ onResolve, resolve }) {
        onResolve({ filter: /^[@a-z]/ }, async ({ path, kind, resolveDir, pluginData }) => {
          if (pluginData || kind === 'entry-point' || /^(node:|@taskfront\/)/.test(path)) return undefined;
          if (['comlink', 'commander'].includes(path)) return { path, external: true };
          const found = await resolve(path, { kind, resolveDir, pluginData: true });
          return found.errors.length > 0 ? found : { path: pathToFileURL(found.path).href, external: true };
        });
      },
    },
  ],
});
await build({
  absWorkingDir: root,
  entryPoints: { 'bench-page': 'apps/bench/src/tiles/page.ts' },
  outdir: 'dist',
  bundle: true,
  format: 'esm',
});

// npm runs scripts in the project's folder, but the user's paths start from where they stand.
const { status } = spawnSync(process.execPath, ['--expose-gc', outfile, ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD,
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
