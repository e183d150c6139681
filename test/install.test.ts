import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gridMatrix, writeMatrix } from '@taskfront/sparse';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BACKEND, BOTH_WAYS, COMMON_JOB, CUBE, doneOn, mainJob, moduleJob } from './main-job.fixture';
import { IS_FULL, Project, ROOT } from './project.fixture';

const PROGRAMS = {
  'module.js': moduleJob(),
  'common.cjs': COMMON_JOB,
  'both.cjs': BOTH_WAYS,
  'in-worker.js': `
    import { isMainThread, parentPort, Worker } from 'node:worker_threads';
    import * as taskfront from 'taskfront';
    if (isMainThread) new Worker(new URL(import.meta.url)).on('message', (outcome) => console.log(JSON.stringify(outcome)));
    else { ${mainJob()} parentPort.postMessage(outcome); }`,
};

const TYPED_PROGRAM = `
  import { BlockMatrix, factorize, readMatrix, readVectors, SparseMatrix, solve, TaskfrontError } from 'taskfront';
  import { tileKernels } from 'taskfront/dense';
  import { readMps, solveLp } from 'taskfront/lp';
  import { createRuntime } from 'taskfront/runtime';
  using factor = await factorize(await readMatrix('A.mtx'), { kind: 'ldl', ordering: 'nd' });
  export const x: Float64Array = await factor.solve([1, 2]);
  export const objective: number = (await solveLp(await readMps('a.mps'))).objective;
  export const others = [BlockMatrix, TaskfrontError, tileKernels, createRuntime];
  const { L, permutation } = factor.parts();
  const results = [await solve(L, [1]), ...(await factor.solve([x])), factor.solveSync(x), L.multiply(x), L.values, permutation];
  export const blob = new Blob([...results, (await solveLp(await readMps('a.mps'))).x, ...(await readVectors('b.mtx'))]);
  export const direct = new Blob([await factor.solve(x), factor.solveSync(x)]);
  // @ts-expect-error: the result is the array that was passed, which may be shared
  export const own: Float64Array<ArrayBuffer> = await factor.solve(x, { out: x });
  // @ts-expect-error: there is no such kind
  await factorize(SparseMatrix.fromDense([[1]]), { kind: 'qr' });
  // @ts-expect-error: it is internal
  SparseMatrix.wrap;
`;

const COMMON_TYPED_PROGRAM = `
  import { SparseMatrix, solveSync } from 'taskfront';
  import { factorizeLu } from 'taskfront/lp';
  const A = SparseMatrix.fromDense([[2]]);
  console.log(new Blob([solveSync(A, [4])]).size, factorizeLu(A).solve([6])[0]);
`;

const TARGET = `${process.platform}-${process.arch}`;
const NATIVE = 'node_modules/taskfront/packages/dense/native';
const PREBUILT = `${NATIVE}/prebuilt/taskfront-${TARGET}.node`;
const REFERENCE = 'docs/reference/taskfront.md';
const NO_COMPILER = { env: { CC: 'no-such-compiler' } };

function freshProject(install: (project: Project) => Promise<unknown>): () => Project {
  let project: Project;
  beforeAll(async () => {
    project = new Project();
    for (const [name, source] of Object.entries(PROGRAMS)) project.write(name, source);
    await writeMatrix(project.path('A.mtx.gz'), gridMatrix({ size: [9, 9, 9], stencil: 'faces', unknowns: 1 }));
    await install(project);
  });
  afterAll(() => project.remove());
  return () => project;
}

async function expectMainJob(project: Project, backend: string) {
  expect(JSON.parse(await project.run(process.execPath, ['module.js']))).toMatchObject(doneOn(backend));
  const report = JSON.parse(await project.run('npx', ['--no', 'taskfront', 'solve', 'A.mtx.gz', '--json']));
  expect([report.backend, report.backwardError < 1e-14]).toEqual([backend, true]);
  return report;
}

describe("from npm pack's tarball, with no compiler", () => {
  let files: string[];
  const project = freshProject(async (fresh) => {
    files = await fresh.installTarball(process.platform === 'linux' ? NO_COMPILER : undefined);
  });

  test('the tarball holds no test or benchmark, and no binary but the prebuilt addons', () => {
    expect(files).toEqual(
      expect.arrayContaining(['LICENSE', 'README.md', REFERENCE, 'dist/cli.js', 'packages/dense/native/addon.c']),
    );
    const unwanted = /\.(node|wasm|o|so|tgz)$|\.(test|fixture)\.|bench(?!marks\.md)|unavailable/;
    expect(files.filter((path) => unwanted.test(path) && !/prebuilt\/taskfront-\w+-\w+\.node$/.test(path))).toEqual([]);
  });

  test('the library and the command run the main job', () => expectMainJob(project(), BACKEND));

  test.each(['common.cjs', 'in-worker.js'])('so does %s', async (name) => {
    expect(JSON.parse(await project().run(process.execPath, [name]))).toMatchObject(doneOn(BACKEND));
  });

  test.each([[[]], [process.features.require_module ? ['--no-experimental-require-module'] : []]])(
    'require and import share one pool and one TaskfrontError, with the flags %j',
    async (flags) => {
      expect(JSON.parse(await project().run(process.execPath, [...flags, 'both.cjs']))).toEqual([true, 1, true]);
    },
  );

  async function compile(name: string, source: string, options: object) {
    const compilerOptions = { strict: true, target: 'es2022', skipDefaultLibCheck: true, ...options };
    project().write(name, source);
    project().write('tsconfig.json', JSON.stringify({ compilerOptions, files: [name] }));
    const outcome = await project().attempt(process.execPath, [`${ROOT}node_modules/typescript/bin/tsc`]);
    expect(outcome).toEqual({ status: 0, stdout: '', stderr: '' });
  }

  test.each([
    ['Node.js', { module: 'nodenext', lib: ['es2022'], types: ['node'], typeRoots: [`${ROOT}node_modules/@types`] }],
    ['a bundler', { module: 'preserve', lib: ['es2022', 'dom'], types: [] }],
  ])('its declarations check strictly for %s', (_, options) =>
    compile('typed.ts', TYPED_PROGRAM, { ...options, noEmit: true }),
  );

  test('and under module: commonjs, whose output runs', async () => {
    await compile('typed.cts', COMMON_TYPED_PROGRAM, { module: 'commonjs', lib: ['es2022', 'dom'], types: [] });
    expect(await project().run(process.execPath, ['typed.cjs'])).toBe('8 3\n');
  });
});

describe.runIf(IS_FULL && BACKEND === 'native')('where no prebuilt addon fits', () => {
  const project = freshProject(async (fresh) => {
    await fresh.pack();
    await fresh.run('npm', ['install', '--ignore-scripts', '--no-audit', '--prefer-offline', './taskfront.tgz']);
    prebuilt = existsSync(fresh.path(PREBUILT)) ? readFileSync(fresh.path(PREBUILT)) : undefined;
    rmSync(fresh.path(PREBUILT), { force: true });
  });
  let prebuilt: Buffer | undefined;

  /** A compiler that adds flags of its own. Without optimization it takes a tenth of the time. */
  function compiler(flags: string) {
    project().write('compiler', `#!/bin/sh\nexec cc "$@" -O0 ${flags}\n`);
    chmodSync(project().path('compiler'), 0o755);
    return { env: { CC: project().path('compiler') } };
  }

  async function doctor(args: string[] = [], options?: object) {
    const command = ['node_modules/.bin/taskfront', 'doctor', '--json', ...args];
    const { status, stdout } = await project().attempt(process.execPath, command, options);
    return { status, ...JSON.parse(stdout) };
  }

  test('WebAssembly serves, and says why', async () => {
    expect((await expectMainJob(project(), 'wasm')).backendNote).toContain(`no native addon for ${TARGET}`);
  });

  test('only a large factorization that fell back warns, and only once', async () => {
    const warnings = await project().node(
      'warns.js',
      `import * as taskfront from 'taskfront'; ${CUBE}
      const counts = [], [small, large] = [cube(8).A, cube(28).A];
      let count = 0;
      process.on('warning', ({ name, message }) => (count += name === 'TaskfrontWarning' && /taskfront doctor/.test(message)));
      for (const [A, backend] of [[small, 'auto'], [large, 'wasm'], [large, 'auto'], [large, 'auto']]) {
        (await taskfront.factorize(A, { backend })).dispose();
        await new Promise(setImmediate);
        counts.push(count);
      }
      console.log(counts.join());`,
    );
    expect(warnings).toBe('0,0,1,1\n');
  });

  test.each([
    ['package-lock.json', 'npx taskfront'],
    ['bun.lock', 'bunx taskfront'],
    ['yarn.lock', 'yarn taskfront'],
    ['pnpm-lock.yaml', 'pnpm exec taskfront'],
  ])('beside %s the doctor names the next step', async (lock, command) => {
    project().write(`${lock}.folder/${lock}`, '');
    const { stdout } = await project().attempt(process.execPath, ['../node_modules/.bin/taskfront', 'doctor'], {
      cwd: project().path(`${lock}.folder`),
    });
    expect(stdout).toMatch(/^back end +wasm .*\nthreads +\d+\nmemory limit +[\d.]+ [GM]iB.*\nGEMM rate +[\d.]+ GFLOP/);
    expect(stdout).toContain(`Run "${command} doctor --build".`);
  });

  test('with no compiler the install script succeeds, and the doctor asks for one', async () => {
    await project().run('npm', ['run', 'install'], { ...NO_COMPILER, cwd: project().path('node_modules/taskfront') });
    expect(await doctor(['--build'], NO_COMPILER)).toMatchObject({
      status: 1,
      backendNote: expect.stringContaining('no C compiler was found'),
      nextStep: expect.stringMatching(/C compiler.*, then run "npx taskfront doctor --build"/),
    });
  });

  test('an addon that computes wrongly gives way', async () => {
    expect(await doctor(['--build'], compiler('-D__builtin_sqrt=__builtin_fabs'))).toMatchObject({
      status: 1,
      backend: 'wasm',
      backendNote: expect.stringContaining('wrong answer in its self-check'),
      nextStep: expect.stringContaining('another compiler'),
    });
  });

  test('so does one of another version, and a damaged one', async () => {
    const file = project().path(`${NATIVE}/taskfront.node`);
    const addon = readFileSync(file);
    writeFileSync(file, addon.fill('0', addon.indexOf('sha') + 3, addon.indexOf('sha') + 11));
    expect((await doctor()).backendNote).toMatch(/another version/);
    writeFileSync(file, 'not a library');
    expect((await doctor()).backendNote).toMatch(/taskfront\.node did not load/);
    if (!prebuilt) return;
    project().write(PREBUILT, prebuilt);
    expect(await doctor()).toMatchObject({ backend: 'native', addon: project().path(PREBUILT) });
    rmSync(project().path(PREBUILT));
  });

  test('doctor --build compiles one, and so does the install script', async () => {
    expect(await doctor(['--build'], compiler(''))).toMatchObject({ status: 0, backend: 'native' });
    rmSync(project().path(`${NATIVE}/taskfront.node`));
    await project().run('npm', ['run', 'install'], { ...compiler(''), cwd: project().path('node_modules/taskfront') });
    expect(await doctor()).toMatchObject({ backend: 'native', nextStep: expect.stringMatching(/^None/) });
  });
});

describe.runIf(IS_FULL && existsSync(`${ROOT}.git`))('from a git URL', () => {
  const project = freshProject((fresh) => fresh.installFromGit());

  test('the library and the command run the main job, with declarations and the reference', async () => {
    await expectMainJob(project(), BACKEND);
    expect(existsSync(project().path('node_modules/taskfront/dist/types/entries/index.d.ts'))).toBe(true);
    expect(readFileSync(project().path(`node_modules/taskfront/${REFERENCE}`), 'utf8')).toContain('factorizeSync');
  });

  test('the repository holds no binary', async () => {
    expect(await project().run('git', ['ls-files', '*.node', '*.wasm', '*.o', '*.so', '*.tgz'], { cwd: ROOT })).toBe(
      '',
    );
  });
});
