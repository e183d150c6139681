import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';

// These mock no module and leave no state, so they share a process, and with it the solver's loaded and compiled code.
const SHARING = [
  'packages/lp/src/**/!(lp-options|parallel).test.ts',
  'packages/linalg/src/**/!(arguments).test.ts',
  'packages/sparse/src/**/*.test.ts',
  'packages/multifrontal/src/{analysis,plan,numeric,solve,results,driver}/**/*.test.ts',
];

export default defineConfig({
  define: { DIST_URL: JSON.stringify(new URL('dist/', import.meta.url).href) },
  resolve: {
    alias: [
      { find: /^@taskfront\/(\w+)$/, replacement: fileURLToPath(new URL('packages/$1/src/index.ts', import.meta.url)) },
    ],
  },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'apart',
          include: ['{packages,apps,test}/**/*.test.ts'],
          exclude: [...defaultExclude, ...SHARING],
        },
      },
      { extends: true, test: { name: 'sharing', include: SHARING, isolate: false } },
    ],
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
