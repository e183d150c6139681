// The tarball with other package managers, runtimes and systems. These run when TASKFRONT_HOSTS names the folder that
// .ci/fetch-hosts fills.
import { copyFileSync, existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { BOTH_WAYS, COMMON_JOB, CUBE, doneOn, mainJob, moduleJob } from './main-job.fixture';
import { HOSTS, Project, ROOT, tool } from './project.fixture';
import { TSX, TYPESCRIPT_OUTPUT, TYPESCRIPT_PROGRAM } from './typescript.fixture';

const node = (version: string): string => join(HOSTS, `node-${version}/bin/node`);
const [BUN, DENO] = [tool('.bin/bun'), tool('.bin/deno')];
const PREBUILT = 'node_modules/taskfront/packages/dense/native/prebuilt';

/** The checks of the kernels and of the addon's own threads and pages, where an emulator leaves time for little else. */
const KERNEL_JOB = `
  import * as taskfront from 'taskfront'; ${CUBE}
  const n = 300_000, places = Int32Array.from({ length: n }, (_, k) => k);
  const A = taskfront.SparseMatrix.fromTriplets({ rows: n, cols: n, i: places, j: places, values: new Float64Array(n).fill(2), symmetric: true });
  const wide = await taskfront.factorize(A, { threads: 2, ordering: 'natural' });
  A.values.fill(4);
  await wide.refactorize(A);
  const right = [isOnes(await wide.solve(new Float64Array(n).fill(4)))];
  wide.dispose();
  const small = cube(7);
  for (const kind of ['cholesky', 'ldl', 'lu']) {
    for (const blockSize of [8, 40]) {
      const factor = taskfront.factorizeSync(small.A, { kind, blockSize, backend: 'native' });
      right.push(factor.solveSync(Array(9).fill(small.b), { refine: false }).every(isOnes));
    }
  }
  console.log(JSON.stringify([process.platform, process.arch, right.every(Boolean)]));
`;

describe.runIf(HOSTS)('on other hosts', () => {
  let installed: Project;
  let files: string[];

  beforeAll(async () => {
    installed = new Project();
    files = await installed.installTarball({ env: { npm_config_ignore_scripts: 'true' } });
    const programs = { 'module.js': moduleJob(), 'small.js': moduleJob(14), 'kernels.js': KERNEL_JOB };
    const common = { 'common.cjs': COMMON_JOB, 'both.cjs': BOTH_WAYS };
    for (const [name, source] of Object.entries({ ...programs, ...common, ...TYPESCRIPT_PROGRAM }))
      installed.write(name, source);
  });
  afterAll(() => installed.remove());

  const outcomeOf = async (command: string, args: string[], options?: object) =>
    JSON.parse(await installed.run(command, args, options));

  function emptyProject(): Project {
    const project = new Project();
    onTestFinished(() => project.remove());
    project.write('module.js', moduleJob());
    return project;
  }

  test('the tarball has an addon for each target', () => {
    expect(files.filter((path) => path.endsWith('.node')).map((path) => path.replace(/.*taskfront-/, ''))).toEqual([
      'linux-arm64.node',
      'linux-x64.node',
      'win32-x64.node',
    ]);
  });

  test.each([
    ['npm 10', [process.execPath, tool('npm10/bin/npm-cli.js')], ['install', '--ignore-scripts']],
    ['npm 12', [node('24'), tool('npm12/bin/npm-cli.js')], ['install']],
    ['pnpm 10', [process.execPath, tool('pnpm/bin/pnpm.cjs')], ['add']],
    ['yarn 1', [process.execPath, tool('yarn/bin/yarn.js')], ['add', '--ignore-scripts', '--cache-folder', 'cache']],
    ['Bun', [BUN], ['add']],
  ])('%s runs no script, and gives the native back end', async (manager, [command, ...first], args) => {
    const project = emptyProject();
    copyFileSync(installed.path('taskfront.tgz'), project.path('taskfront.tgz'));
    await project.run(command, [...first, ...args, './taskfront.tgz'], { env: { CC: 'no-such-compiler' } });
    expect(JSON.parse(await project.run(process.execPath, ['module.js']))).toMatchObject(doneOn('native'));
    const report = JSON.parse(await project.run('node_modules/.bin/taskfront', ['doctor', '--json']));
    expect(report.packageManager).toBe(manager.split(' ')[0].toLowerCase());
    expect(report.addon).toContain('prebuilt');
  });

  test("so does yarn 4, with Plug'n'Play", async () => {
    const project = emptyProject();
    const registry = (await project.run('npm', ['config', 'get', 'registry'])).trim();
    const env = { YARN_ENABLE_SCRIPTS: '0', YARN_ENABLE_TELEMETRY: '0', YARN_NPM_REGISTRY_SERVER: registry };
    const yarn = (...args: string[]) => project.run(process.execPath, [tool('berry/bin/yarn.js'), ...args], { env });
    await yarn('add', `taskfront@file:${installed.path('taskfront.tgz')}`);
    expect(JSON.parse(await yarn('node', 'module.js'))).toMatchObject(doneOn('native'));
  });

  test.runIf(existsSync(`${ROOT}.git`))(
    'npm 12 installs from a git URL with --allow-git, and no more',
    { timeout: 280_000 },
    async () => {
      const project = emptyProject();
      mkdirSync(project.path('bin'));
      symlinkSync(node('24'), project.path('bin/node'));
      for (const name of ['npm', 'npx']) symlinkSync(tool(`npm12/bin/${name}-cli.js`), project.path(`bin/${name}`));
      const env = { PATH: project.path('bin') + delimiter + process.env.PATH };
      expect(await project.run('npm', ['--version'], { env })).toMatch(/^12\./);
      await expect(project.run('npm', ['install', `git+file://${ROOT}`], { env })).rejects.toThrow(/EALLOWGIT/);
      await project.installFromGit(['--allow-git=root'], { env });
      expect(JSON.parse(await project.run(process.execPath, ['module.js']))).toMatchObject(doneOn('native'));
    },
  );

  test.each(['20.1', '22', '24'])('Node.js %s, by import and by require', async (version) => {
    expect(await installed.run(node(version), ['--version'])).toMatch(`v${version}.`);
    for (const name of ['module.js', 'common.cjs'])
      expect(await outcomeOf(node(version), [name])).toMatchObject(doneOn('native'));
    expect(await outcomeOf(node(version), ['both.cjs'])).toEqual([true, 1, true]);
    expect(await outcomeOf(node(version), ['node_modules/.bin/taskfront', 'doctor', '--json'])).toMatchObject({
      backend: 'native',
    });
    if (Number(version) < 22) return;
    // These strip types by themselves.
    expect(await installed.run(node(version), ['counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
    expect(await installed.run(node(version), [TSX, 'counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
  });

  test('the kernel tests pass with relaxed SIMD, which Node.js 20 lacks', async () => {
    const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=verbose', 'packages/dense', 'cholesky/cholesky'];
    expect(await installed.run(node('24'), args, { cwd: ROOT })).toMatch(/relaxed/);
  });

  test('deterministic WebAssembly gives the same bits with and without it', async () => {
    installed.write(
      'bits.js',
      `import * as taskfront from 'taskfront'; ${CUBE}
      const { A, b } = cube(16);
      const bits = async (options) => (await taskfront.solve(A, b.map(Math.sin), { backend: 'wasm', ...options })).join();
      const { backendNote } = taskfront.factorizeSync(A, { backend: 'wasm' }).stats;
      console.log(JSON.stringify([backendNote, await bits({ deterministic: true, threads: Number(process.argv[2]) })]));`,
    );
    const [plain, fused] = [
      await outcomeOf(node('20.1'), ['bits.js', '1']),
      await outcomeOf(node('24'), ['bits.js', '3']),
    ];
    expect([plain[0], fused[0]].map((note) => note.includes('relaxed'))).toEqual([false, true]);
    expect(fused[1]).toBe(plain[1]);
  });

  test('an addon that Clang built passes its self-check, and solves', async () => {
    const project = emptyProject();
    await project.run('npm', ['install', '--ignore-scripts', '--prefer-offline', installed.path('taskfront.tgz')]);
    const report = await project.run('npx', ['--no', 'taskfront', 'doctor', '--build', '--json'], {
      env: { CC: 'clang-14' },
    });
    expect(JSON.parse(report).addon).toMatch(/native.taskfront\.node$/);
    project.write('kernels.js', KERNEL_JOB);
    expect(JSON.parse(await project.run(process.execPath, ['kernels.js']))).toEqual(['linux', 'x64', true]);
  });

  test('Bun', async () => {
    expect(await outcomeOf(BUN, ['module.js'])).toMatchObject(doneOn('native'));
    expect(await installed.run(BUN, ['counting.ts'])).toBe(TYPESCRIPT_OUTPUT);
  });

  test.each([
    [['--allow-read', '--allow-ffi'], 'native'],
    [['--allow-read'], 'wasm'],
  ])('Deno with %j', async (flags, backend) => {
    expect(await outcomeOf(DENO, ['run', ...flags, 'module.js'])).toMatchObject(doneOn(backend));
  });

  test('Jest, in its default mode', async () => {
    installed.write('jest/package.json', '{}');
    installed.write(
      'jest/solver.test.js',
      `const taskfront = require('taskfront');
      const { createRuntime, readWrite } = require('taskfront/runtime');
      const { readMps, solveLp } = require('taskfront/lp');
      test('the main job, with steps that go to threads', async () => {
        ${mainJob(34)}
        expect(outcome).toMatchObject(${JSON.stringify(doneOn('native'))});
        expect((await taskfront.factorize(A, { threads: 2 })).parts().permutation).toBeInstanceOf(Int32Array);
        await taskfront.writeMatrix('A.mtx.gz', A);
        const bytes = require('node:fs').readFileSync('A.mtx.gz');
        for (const source of ['A.mtx.gz', bytes, new Blob([bytes]), Int8Array.from(bytes).buffer])
          expect((await taskfront.readMatrix(source)).nnz).toBe(A.nnz);
        A.values[0] = -1;
        await expect(taskfront.factorize(A, { threads: 2 })).rejects.toBeInstanceOf(taskfront.TaskfrontError);
        await expect(taskfront.readMatrix('none.mtx')).rejects.toMatchObject({ code: 'IO_ERROR' });
      }, 100_000);
      test('a runtime', async () => {
        const codelets = 'data:text/javascript,export const add = ([x]) => x[0]++';
        const runtime = await createRuntime({ threads: 2, codelets });
        const x = runtime.vector(1);
        runtime.submit('add', [readWrite(x)]);
        expect(await runtime.waitFor(x)).toEqual(Float64Array.of(1));
        await runtime.close();
      });
      test('a linear program', async () => {
        const lp = await readMps(Buffer.from('NAME\\nROWS\\n N c\\n G r\\nCOLUMNS\\n x c 1 r 2\\nRHS\\n b r 6\\nENDATA\\n'));
        expect((await solveLp(lp)).x).toEqual(Float64Array.of(3));
      });`,
    );
    const { status, stderr } = await installed.attempt(process.execPath, [tool('jest/bin/jest.js')], {
      cwd: installed.path('jest'),
    });
    expect(stderr).toMatch(/Tests: +3 passed, 3 total/);
    expect([status, /did not exit/.test(stderr)]).toEqual([0, false]);
  });

  test('webpack, for a server', async () => {
    await installed.webpack({
      target: 'node',
      entry: './module.js',
      output: { filename: 'main.cjs', chunkFilename: '[id].cjs' },
    });
    expect(await outcomeOf(process.execPath, ['dist/main.cjs'])).toMatchObject(doneOn('native'));
  });

  test('Windows, under Wine', { timeout: 280_000 }, async () => {
    const options = { env: { WINEPREFIX: installed.path('wine'), WINEDEBUG: '-all' } };
    onTestFinished(async () => void (await installed.attempt('wineserver', ['--kill'], options)));
    // Node cannot write to a pipe that Wine was handed.
    const wine = (line: string) =>
      installed.run('sh', ['-c', `wine ${line} </dev/null >wine.txt 2>&1; cat wine.txt`], options);
    await wine('winecfg -v win10');
    const exe = `"${join(HOSTS, 'win32-x64/node.exe')}"`;
    expect(JSON.parse(await wine(`${exe} kernels.js`))).toEqual(['win32', 'x64', true]);
    expect(JSON.parse(await wine(`${exe} module.js`))).toMatchObject(doneOn('native'));
  });

  test('ARM64, under qemu-user', { timeout: 280_000 }, async () => {
    const root = join(HOSTS, 'linux-arm64');
    const qemu = ['-L', root, join(root, 'usr/bin/node')];
    expect(await outcomeOf('qemu-aarch64', [...qemu, 'kernels.js'])).toEqual(['linux', 'arm64', true]);
    expect(await outcomeOf('qemu-aarch64', [...qemu, 'small.js'])).toMatchObject({
      ...doneOn('native'),
      backendNote: 'NEON',
    });
  });

  test.each([
    ['x64', [], '/lib/ld-musl-x86_64.so.1'],
    ['arm64', ['qemu-aarch64'], join(HOSTS, 'linux-arm64/usr/lib/aarch64-linux-musl/libc.so')],
  ])("musl's loader finds all that the %s addon needs but Node-API", async (arch, emulator, loader) => {
    const [command, ...args] = [
      ...emulator,
      loader,
      '--preload',
      'libc.so',
      '--list',
      `${PREBUILT}/taskfront-linux-${arch}.node`,
    ];
    const missing = (await installed.attempt(command, args)).stderr.trim().split('\n');
    expect(missing.length).toBeGreaterThan(10);
    expect(missing.filter((line) => !/: napi_\w+: symbol not found$/.test(line))).toEqual([]);
  });
});
