import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig } from 'vitest/config';

// These mock no module and leave no state, so they share a process, and with it the solver's loaded and compiled code.
const SHARING = [
  'packages/lp/src/**/!(lp-options|parallel).test.ts',
  'packages/linalg/src/**/!(arguments).test.ts',
  'packages/sparse/src/**/*.test.ts',
  'packages/multifrontal/src/{analysis,plan,numeric,solve,results,driver}/**/*.test.ts',
  'packages/loops/compiler/*.test.ts',
];

/** `checked` or `source` runs the numeric tests on that form of the loops: see docs/loops.md. */
const FORM = process.env.TASKFRONT_LOOPS;
const NOT_NUMERIC = [
  '{apps,test}/**',
  'packages/{dense,errors,runtime}/**',
  'packages/*/src/formats/**',
  'packages/lp/src/{reduce,simplex}/**',
  'packages/loops/{compiler/**,src/heap.test.ts}',
];
const exclude = [...defaultExclude, ...(FORM ? NOT_NUMERIC : [])];

const urlOf = (path) => new URL(path, import.meta.url);

export default defineConfig({
  define: { DIST_URL: JSON.stringify(urlOf(FORM === 'checked' ? 'dist-checked/' : 'dist/').href) },
  resolve: {
    alias: [
      { find: /^@taskfront\/(\w+)$/, replacement: fileURLToPath(urlOf('packages/$1/src/index.ts')) },
      { find: '#form', replacement: fileURLToPath(urlOf(`packages/loops/src/forms/${FORM || 'plain'}.ts`)) },
    ],
  },
  test: {
    projects: [
      {
        extends: true,
        test: {
          name: 'apart',
          include: ['{packages,apps,test}/**/*.test.ts'],
          exclude: [...exclude, ...SHARING],
        },
      },
      { extends: true, test: { name: 'sharing', include: SHARING, exclude, isolate: false } },
    ],
    // Vitest would leave one core idle, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
