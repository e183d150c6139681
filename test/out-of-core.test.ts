// Factors in files when the disk or the process fails, on the built package in new processes.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { forEach, nodeProgram } from './known-systems.fixture';
import { BACKEND } from './main-job.fixture';
import { IS_FULL, Project } from './project.fixture';

/** `held` gives the descriptors of this process's files in the directory, with or without a name. */
const FILES = `
  const fs = await import('node:fs');
  const directory = fs.realpathSync('disk'), options = { outOfCore: { directory }, threads: 2 };
  const held = () => fs.readdirSync('/proc/self/fd').map((name) => '/proc/self/fd/' + name)
    .filter((path) => fs.existsSync(path) && fs.readlinkSync(path).startsWith(directory + '/'));
  const left = () => [...fs.readdirSync(directory), ...held()];
  const die = () => (fs.writeSync(1, 'killed'), process.kill(process.pid, 'SIGKILL'));
  // A file's first block is written when it is opened.
  const onceWriting = (act) =>
    held().some((file) => fs.statSync(file).size > 4096) ? act() : setTimeout(onceWriting, 1, act).unref();
  async function eachCall(body) {
    const outcome = {};
    for (const name of ['cholesky', 'ldl']) {
      for (const call of ['factorize', 'factorizeSync']) {
        outcome[name + ' by ' + call] = await body((A, more) => factorOf(name, A, { ...options, ...more }, taskfront[call]), name);
      }
    }
    return outcome;
  }
  async function works(make, A) {
    const factor = await make(A), right = await solves(factor, caseOf(A));
    factor.dispose();
    return right;
  }`;
const CALLS = ['cholesky', 'ldl'].flatMap((name) => [`${name} by factorize`, `${name} by factorizeSync`]);

const project = new Project().link();
afterAll(() => project.remove());
beforeEach(() => {
  rmSync(project.path('disk'), { recursive: true, force: true });
  mkdirSync(project.path('disk'));
});

/** A command that runs the one after it, once a shell has done this. */
const after = (setup: string): string[] => ['sh', '-c', `${setup} && exec "$@"`, 'sh'];
/** The mount is private to the process, and goes with it. */
const ON_SMALL_DISK = ['unshare', '--map-root-user', '--mount', ...after('mount -t tmpfs -o size=32m tmpfs disk')];

function attempt(body: string, flags: string[] = [], prefix: string[] = []) {
  project.write('main.js', nodeProgram(FILES + body));
  const [command, ...args] = [...prefix, process.execPath, ...flags, 'main.js'];
  return project.attempt(command, args);
}

async function run(...args: Parameters<typeof attempt>) {
  const { status, stdout, stderr } = await attempt(...args);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

// The addon moves the bytes on threads of its own; without it, Node's calls do.
describe.runIf(process.platform === 'linux').each([
  { way: 'as installed', flags: [], backend: BACKEND, runs: true },
  { way: 'without the addon', flags: ['--no-addons'], backend: 'wasm', runs: IS_FULL },
])('$way', ({ flags, backend, runs }) => {
  test.runIf(runs)('a write that fails half way is an IO_ERROR, and the next factorization works', async () => {
    const body = `
      return eachCall(async (make, name) => {
        const A = matrixOf(name, 18), error = await make(A).catch((error) => error);
        const next = [await works(make, matrixOf(name, 6)), await works((A) => make(A, { outOfCore: false }), A)];
        return { code: error.code, message: error.message, next, left: left() };
      });`;
    // In blocks of 512 bytes: room for the small factor, and for a part of the large one.
    const outcome = await run(body, flags, after('ulimit -f 2048'));
    const message = expect.stringMatching(/write the factor's file.*too large/);
    expect(outcome).toEqual(forEach(CALLS, { code: 'IO_ERROR', message, next: [true, true], left: [] }));
  });

  test.runIf(IS_FULL)('so is a disk that fills up meanwhile', async ({ skip }) => {
    const [command, ...args] = ON_SMALL_DISK;
    skip(spawnSync(command, [...args, 'true'], { cwd: project.folder }).status !== 0, 'mounting is not allowed here');
    const body = `
      return eachCall(async (make, name) => {
        const A = matrixOf(name, 18), factor = await make(A), ballast = directory + '/ballast';
        // The check for space has passed by now. A file with holes needs its blocks again.
        const [file] = held(), { size } = fs.statSync(file);
        fs.truncateSync(file), fs.truncateSync(file, size);
        const { bfree, bsize } = fs.statfsSync(directory);
        fs.writeFileSync(ballast, new Uint8Array(bfree * bsize - (size >> 2)));
        const refused = await codeOf(() => make(A));
        const failed = [await codeOf(() => factor.refactorize(A)), await codeOf(() => factor.refactorizeSync(A))];
        const solvesMeanwhile = (await codeOf(() => factor.solve(caseOf(A).b))) === 'no error';
        fs.rmSync(ballast);
        await factor.refactorize(A);
        return { codes: [refused, ...failed], solvesMeanwhile, next: [await works(() => factor, A), await works(make, A)], left: left() };
      });`;
    const expected = { codes: Array(3).fill('IO_ERROR'), solvesMeanwhile: false, next: [true, true], left: [] };
    expect(await run(body, flags, ON_SMALL_DISK)).toEqual(forEach(CALLS, expected));
  });

  test('a file that was cut short fails a solve, until the factor is made again', async () => {
    const body = `
      return eachCall(async (make, name) => {
        const A = matrixOf(name, ${IS_FULL ? 20 : 10}), known = caseOf(A), factor = await make(A);
        const before = await solves(factor, known), [file] = held(), names = fs.readdirSync(directory);
        fs.truncateSync(file, 4096);
        const codes = [await codeOf(() => factor.solve(known.b)), await codeOf(() => factor.solveSync(known.b))];
        await factor.refactorize(A);
        return { backend: factor.stats.backend, names, codes, right: [before, await works(() => factor, A)], left: left() };
      });`;
    const expected = { backend, names: [], codes: ['IO_ERROR', 'IO_ERROR'], right: [true, true], left: [] };
    expect(await run(body, flags)).toEqual(forEach(CALLS, expected));
  });

  test.runIf(IS_FULL)('an abort leaves no file and no descriptor', async () => {
    const body = `
      const outcome = [];
      for (const name of ['cholesky', 'ldl']) {
        const controller = new AbortController(), make = (A, more) => factorOf(name, A, { ...options, ...more });
        onceWriting(() => controller.abort());
        const error = await make(matrixOf(name, 36), { signal: controller.signal }).catch((error) => error);
        outcome.push({ error: error.name, left: left(), next: await works(make, matrixOf(name, 16)) });
      }
      return outcome;`;
    expect(await run(body, flags)).toEqual(Array(2).fill({ error: 'AbortError', left: [], next: true }));
  });

  test.runIf(IS_FULL)('a process that is killed in a factorization leaves no file', async () => {
    const body = "onceWriting(die); await factorOf('cholesky', matrixOf('cholesky', 36), options);";
    expect(await attempt(body, flags)).toMatchObject({ status: null, stdout: 'killed' });
    expect(readdirSync(project.path('disk'))).toEqual([]);
  });

  test.runIf(IS_FULL)('one that is killed in a save leaves the old file whole', async () => {
    const body = `
      await (await factorOf('ldl', matrixOf('ldl', 8))).save('disk/saved');
      fs.copyFileSync('disk/saved', 'before');
      const factor = await factorOf('cholesky', matrixOf('cholesky', 30), options);
      await factor.save('disk/saved', { onProgress: ({ fraction }) => fraction > 0.5 && fraction < 1 && die() });`;
    expect(await attempt(body, flags)).toMatchObject({ status: null, stdout: 'killed' });
    expect(readFileSync(project.path('disk/saved')).equals(readFileSync(project.path('before')))).toBe(true);
    const reopen = "return works(() => taskfront.loadFactor('disk/saved', options), matrixOf('ldl', 8));";
    expect(await run(reopen, flags)).toBe(true);
  });
});
