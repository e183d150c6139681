import { existsSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { NODE_VERSIONS, Project, ROOT } from './project.fixture';
import { TSX, TYPESCRIPT_OUTPUT, TYPESCRIPT_PROGRAM } from './typescript.fixture';

/** The main job, large enough to start the pool. `taskfront` is in scope, and the result is left in `outcome`. */
const MAIN_JOB = `
  const side = 24, n = side ** 3, entries = [];
  for (let v = 0; v < n; v++) {
    entries.push([v, v, 7]);
    for (const step of [1, side, side ** 2]) if (v + step < n) entries.push([v + step, v, -1]);
  }
  await taskfront.writeMatrix('A.mtx.gz', taskfront.SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric: true }));
  const A = await taskfront.readMatrix('A.mtx.gz');
  const factor = await taskfront.factorize(A, { threads: 2 });
  const x = await factor.solve(A.multiply(new Float64Array(n).fill(1)));
  const outcome = { ...factor.stats, right: x.length === n && x.every((value) => Math.abs(value - 1) < 1e-12) };
  factor.dispose();
`;

const PROGRAMS = {
  'module.js': `import * as taskfront from 'taskfront'; ${MAIN_JOB} console.log(JSON.stringify(outcome));`,
  'common.cjs': `import('taskfront').then(async (taskfront) => { ${MAIN_JOB} console.log(JSON.stringify(outcome)); });`,
  'in-worker.js': `
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    import * as taskfront from 'taskfront';
    if (isMainThread) new Worker(new URL(import.meta.url)).on('message', (outcome) => console.log(JSON.stringify(outcome)));
    else { ${MAIN_JOB} parentPort.postMessage(outcome); }`,
};

const TYPED_PROGRAM = `
  import { BlockMatrix, factorize, readMatrix, SparseMatrix, TaskfrontError } from 'taskfront';
  import { tileKernels } from 'taskfront/dense';
  import { readMps, solveLp } from 'taskfront/lp';
  import { createRuntime } from 'taskfront/runtime';
  using factor = await factorize(await readMatrix('A.mtx'), { kind: 'ldl', ordering: 'nd' });
  export const x: Float64Array = await factor.solve([1, 2]);
  export const objective: number = (await solveLp(await readMps('a.mps'))).objective;
  export const others = [BlockMatrix, TaskfrontError, tileKernels, createRuntime];
  // @ts-expect-error: there is no such kind
  await factorize(SparseMatrix.fromDense([[1]]), { kind: 'qr' });
  // @ts-expect-error: it is internal
  SparseMatrix.wrap;
`;

/** Native, where this machine could build the addon for the checkout. */
const BACKEND = existsSync(`${ROOT}packages/dense/native/taskfront.node`) ? 'native' : 'wasm';

function freshProject(install: (project: Project) => Promise<unknown>): () => Project {
  let project: Project;
  beforeAll(async () => {
    project = new Project();
    for (const [name, source] of Object.entries(PROGRAMS)) project.write(name, source);
    await install(project);
  });
  afterAll(() => project.remove());
  return () => project;
}

async function expectMainJob(project: Project, backend: string, node = process.execPath) {
  expect(JSON.parse(await project.run(node, ['module.js']))).toMatchObject({ right: true, backend, threads: 2 });
  const command = ['solve', 'A.mtx.gz', '--json'];
  const output =
    node === process.execPath
      ? project.run('npx', ['--no', 'taskfront', ...command])
      : project.run(node, ['node_modules/.bin/taskfront', ...command]);
  const report = JSON.parse(await output);
  expect([report.backend, report.backwardError < 1e-14]).toEqual([backend, true]);
  return report;
}

describe("from npm pack's tarball", () => {
  let files: string[];
  const project = freshProject(async (fresh) => {
    files = await fresh.installTarball();
  });

  test('the tarball holds no binary, test or benchmark', () => {
    expect(files).toEqual(
      expect.arrayContaining(['LICENSE', 'README.md', 'dist/cli.js', 'packages/dense/native/addon.c']),
    );
    expect(
      files.filter((path) => /\.(node|wasm|o|so|tgz)$|\.(test|fixture)\.|bench(?!marks\.md)|unavailable/.test(path)),
    ).toEqual([]);
  });

  test('the library and the command run the main job', () => expectMainJob(project(), BACKEND));

  test.each(['common.cjs', 'in-worker.js'])('so does %s', async (name) => {
    expect(JSON.parse(await project().run(process.execPath, [name]))).toMatchObject({ right: true, backend: BACKEND });
  });

  test.each(NODE_VERSIONS)('so does Node.js %s', async (version) => {
    const node = await project().fetchNode(version);
    expect(await project().run(node, ['--version'])).toMatch(`v${version}.`);
    await expectMainJob(project(), BACKEND, node);
    if (Number(version) < 22) return;
    // These strip types by themselves.
    for (const [name, source] of Object.entries(TYPESCRIPT_PROGRAM)) project().write(name, source);
    expect(await project().run(node, ['counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
    expect(await project().run(node, [TSX, 'counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
  });

  test.each([
    ['Node.js', { module: 'nodenext', lib: ['es2022'], types: ['node'], typeRoots: [`${ROOT}node_modules/@types`] }],
    ['a bundler', { module: 'preserve', lib: ['es2022', 'dom'], types: [] }],
  ])('its declarations check strictly for %s', async (_, options) => {
    const compilerOptions = { strict: true, noEmit: true, target: 'es2022', skipDefaultLibCheck: true, ...options };
    project().write('typed.ts', TYPED_PROGRAM);
    project().write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['typed.ts'] }));
    const outcome = await project().attempt(process.execPath, [`${ROOT}node_modules/typescript/bin/tsc`]);
    expect(outcome).toEqual({ status: 0, stdout: '', stderr: '' });
  });
});

describe('with no compiler', () => {
  const project = freshProject((fresh) => fresh.installTarball({ env: { CC: 'no-such-compiler' } }));

  test('it installs, runs on WebAssembly and says why', async () => {
    expect((await expectMainJob(project(), 'wasm')).backendNote).toMatch(/no C compiler/);
  });
});

describe.runIf(existsSync(`${ROOT}.git`))('from a git URL', () => {
  const project = freshProject((fresh) => fresh.installFromGit());

  test('the library and the command run the main job, with declarations', async () => {
    await expectMainJob(project(), BACKEND);
    expect(existsSync(project().path('node_modules/taskfront/dist/types/entries/index.d.ts'))).toBe(true);
  });

  test('the repository holds no binary', async () => {
    expect(await project().run('git', ['ls-files', '*.node', '*.wasm', '*.o', '*.so', '*.tgz'], { cwd: ROOT })).toBe(
      '',
    );
  });
});
