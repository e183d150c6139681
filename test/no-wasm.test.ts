// Hosts that forbid WebAssembly, or have none.
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { BACKEND, CUBE, doneOn, mainJob, moduleJob } from './main-job.fixture';
import { IS_FULL, Project } from './project.fixture';
import { LIBRARY, program, Site } from './site.fixture';

/** Each outcome is whether the answer was right, or else the error's name, code and message. */
const everyEntry = (from: (entry: string) => string): string => `
  ${CUBE}
  const [dense, lp] = [await import('${from('dense')}'), await import('${from('lp')}')];
  const { SparseMatrix } = taskfront;
  const { A, b } = cube(12), small = cube(2);
  const tall = SparseMatrix.fromDense(Array.from({ length: 60 }, (_, i) => Array.from({ length: 40 }, (_, j) => Math.sin(i * j + 1))));
  const program = await lp.readMps(new Blob(['NAME\\nROWS\\n N c\\n G r\\nCOLUMNS\\n x c 1 r 2\\nRHS\\n b r 6\\nENDATA\\n']));
  const wide = { c: new Float64Array(60).fill(1), A: tall.transpose(), rowLower: tall.transpose().multiply(new Float64Array(60).fill(1)) };
  wide.rowUpper = wide.rowLower;
  const solved = async ({ A, b }, options) => isOnes(await (await taskfront.factorize(A, options)).solve(b));
  const calls = {
    plain: {
      analyze: async () => (await taskfront.analyze(cube(24).A, { ordering: 'nd', threads: 2 })).stats.nnzL > 24 ** 3,
      analyzeSync: () => taskfront.analyzeSync(A, { kind: 'lu' }).stats.nnzL > A.cols,
      cholesky: () => solved(small),
      lu: () => solved(small, { kind: 'lu' }),
      diagonal: () => isOnes(taskfront.solveSync(SparseMatrix.fromDense([[2, 0], [0, 3]]), [2, 3])),
      file: async () => (await lp.solveLp(program)).x[0] === 3,
      simplex: async () => (await lp.solveLp(wide, { method: 'simplex' })).status === 'optimal',
      basis: () => isOnes(lp.factorizeLu(SparseMatrix.fromDense([[2]])).solve([2])),
    },
    kernels: {
      solve: () => taskfront.solve(A, b),
      solveSync: () => taskfront.solveSync(A, b),
      factorizeSync: () => taskfront.factorizeSync(A),
      ...Object.fromEntries(['cholesky', 'ldl', 'lu'].map((kind) => [kind, () => solved({ A, b }, { kind, threads: 2, blockSize: 32 })])),
      leastSquares: () => taskfront.solve(tall, new Float64Array(60)),
      eigs: () => taskfront.eigs(A, { k: 2 }),
      eigsSync: () => taskfront.eigsSync(A, { k: 2 }),
      potrf: () => dense.potrf(Float64Array.of(4), 1),
      gemm: () => dense.gemm(...[1, 2, 3].map((x) => Float64Array.of(x)), 1, 1, 1),
      interiorPoint: () => lp.solveLp(wide, { method: 'ipm' }),
    },
  };
  for (const group of Object.values(calls)) {
    for (const [name, call] of Object.entries(group))
      group[name] = await (async () => call())().catch(({ name, code, message }) => [name, code, message].join(' '));
  }
  return calls;`;

function expectOutcomes(outcomes: Record<string, object>, reason: string) {
  expect(Object.keys(outcomes), JSON.stringify(outcomes)).toEqual(['plain', 'kernels']);
  const each = (group: object, value: unknown) => Object.fromEntries(Object.keys(group).map((name) => [name, value]));
  const refusal = expect.stringMatching(`^TaskfrontError BACKEND_UNAVAILABLE .*${reason}`);
  expect(outcomes).toEqual({ plain: each(outcomes.plain, true), kernels: each(outcomes.kernels, refusal) });
}

describe.runIf(CHROMIUM)('under a Content Security Policy', () => {
  const FORBIDS = "script-src 'self'";
  const DIRECTIVE = "script-src 'wasm-unsafe-eval'";
  const BODY = everyEntry((entry) => `${LIBRARY}/${entry}.js`);
  const site = new Site();
  beforeAll(() => {
    site.project.write('own-worker.js', program(`${LIBRARY}/index.js`, BODY));
    site.project.write(
      'codelets.js',
      `import { potrf } from '${LIBRARY}/dense.js'; export const root = ([a]) => potrf(a, 1);`,
    );
  });

  test.each([{ workerPolicy: FORBIDS }, ...(IS_FULL ? [{}, { plain: '' }] : [])])(
    'what needs no kernel works, and the rest names the directive, with %j',
    async (query) => expectOutcomes(await site.run(BODY, { policy: FORBIDS, ...query }), DIRECTIVE),
  );

  test.runIf(IS_FULL)("so it is in a page's own worker", async () => {
    site.project.write('page.js', "new Worker('/own-worker.js', { type: 'module' });");
    expectOutcomes((await site.visit({ workerPolicy: FORBIDS }))[0], DIRECTIVE);
  });

  test("threads run what their page has compiled, but a codelet's own kernels name the directive", async () => {
    const body = `
      ${mainJob(20)}
      const { createRuntime, readWrite } = await import('${LIBRARY}/runtime.js');
      const runtime = await createRuntime({ threads: 1, codelets: '/codelets.js' });
      runtime.submit('root', [readWrite(runtime.vector(1))]);
      return [outcome, await runtime.waitForAll().catch(({ cause }) => [cause.code, cause.message])];`;
    expect(await site.run(body, { policy: `${FORBIDS} 'wasm-unsafe-eval'`, workerPolicy: FORBIDS })).toEqual([
      expect.objectContaining(doneOn('wasm')),
      ['BACKEND_UNAVAILABLE', expect.stringContaining(DIRECTIVE)],
    ]);
  });
});

describe('in an engine without WebAssembly', () => {
  async function outcomeOf(source: string, flags: string[] = []) {
    const project = new Project().link();
    onTestFinished(() => project.remove());
    project.write('without.cjs', 'delete globalThis.WebAssembly;');
    project.write('main.js', source);
    return JSON.parse(await project.run(process.execPath, [...flags, '--require', './without.cjs', 'main.js']));
  }

  test('what needs no kernel works, and the rest says why not', async () => {
    const body = everyEntry((entry) => `taskfront/${entry}`);
    expectOutcomes(await outcomeOf(program('taskfront', body), ['--no-addons']), 'this host has none');
  });

  test.runIf(BACKEND === 'native' && IS_FULL)('the native kernels do without it', async () => {
    expect(await outcomeOf(moduleJob())).toMatchObject(doneOn('native'));
  });
});
