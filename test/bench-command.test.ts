import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { defaultThreads } from '@taskfront/runtime';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { BenchResult } from '../apps/cli/src/bench/run';
import { IS_FULL, Project, ROOT } from './project.fixture';

const CLI = `${ROOT}dist/cli.js`;
const ONCE = ['--runs', '1', '--time', '0'];
const PHASES = ['analyze', 'factorize', 'refactorize', 'solve'];
const MARKUP = '=1+1,<img src=x> "\x1b[31m.mtx';

const market = (kind: string, size: string, entries: string[]) =>
  [`%%MatrixMarket matrix coordinate ${kind}`, `${size} ${entries.length}`, ...entries, ''].join('\n');

const FILES = {
  [MARKUP]: market('real symmetric', '2 2', ['1 1 4', '2 1 1', '2 2 3']),
  'singular.mtx': market('real symmetric', '2 2', ['1 1 1', '2 1 1', '2 2 1']),
  'broken.mtx': '%%MatrixMarket nonsense\n',
  'indefinite.mtx': market('real symmetric', '2 2', ['2 1 1']),
  'unsymmetric.csv': '2,1\n0.5,2\n',
  'tall.mtx': market('real general', '3 2', ['1 1 2', '2 2 3', '3 1 1', '3 2 1']),
  'wide.mtx': market('real general', '2 3', ['1 1 2', '2 2 3', '1 3 1', '2 3 1']),
  'complex.mtx': market('complex hermitian', '2 2', ['1 1 4 0', '2 1 1 1', '2 2 3 0']),
};

const project = new Project();
beforeAll(() => {
  for (const [name, text] of Object.entries(FILES)) project.write(name, text);
});
afterAll(() => project.remove());

const read = (name: string): string => readFileSync(project.path(name), 'utf8');
const saved = (folder: string): BenchResult => JSON.parse(read(`${folder}/bench.json`));
const bench = (args: string[], input?: string) => project.attempt(process.execPath, [CLI, 'bench', ...args], { input });

test('matrices of every kind are measured and checked, bad ones lose no other, and names stay text', async () => {
  const { status, stdout, stderr } = await bench([...Object.keys(FILES), '--threads', '2,1', ...ONCE]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/singular.mtx: The matrix is singular.* --allow-singular .*\[SINGULAR]/);
  expect(stdout + stderr).not.toContain('\x1b');

  const { matrices, interrupted } = saved('bench-results');
  expect(interrupted).toBe(false);
  const outcomes = matrices.map(({ measurements, failures }) => failures[0]?.code ?? measurements[0].kind);
  expect(outcomes.slice(0, 5)).toEqual(['cholesky', 'SINGULAR', 'PARSE_ERROR', 'ldl', 'lu']);
  const measured = matrices.filter(({ failures }) => failures.length === 0);
  expect(measured).toHaveLength(6);
  for (const { matrix, measurements } of measured) {
    expect(measurements.map(({ threads, phase }) => [threads, phase])).toEqual(
      [1, 2].flatMap((threads) => PHASES.map((phase) => [threads, phase])),
    );
    for (const [k, one] of measurements.entries()) {
      expect(one.speedUp).toBe(measurements[k % 4].median / one.median);
      expect(one.efficiency).toBe(one.speedUp / one.threads);
      expect(one).toMatchObject({ runs: 1, deviation: null });
      expect(one.gflops === null).toBe(one.phase === 'analyze');
      expect(one.backwardError).toBeLessThan(1e-14);
      expect(one.forwardError).toEqual(matrix === 'wide.mtx' ? null : expect.closeTo(0, 12));
    }
  }

  const csv = read('bench-results/bench.csv').trimEnd().split('\n');
  expect(csv).toHaveLength(1 + 6 * 8 + 2);
  expect(csv[1]).toMatch(/^"'=1\+1,<img src=x> ""\?\[31m.mtx",analyze,1,/);
  const page = read('bench-results/bench.html');
  expect(page).toContain('&#60;img src=x&#62;');
  expect(page).toContain('Failed: The matrix is singular');
  expect(page).not.toMatch(/<img|<script|<link|target/i);
  expect(page.match(/>ideal</g)).toHaveLength(6);
});

test.skipIf(defaultThreads() > 16)('with no file it runs the models, and marks a count above the cores', async () => {
  const above = defaultThreads() + 1;
  const run = await bench(['--scale', '0.03', '--threads', `1,${above}`, '--runs', '2', '--time', '0', '-o', 'a/b']);
  expect(run.status, run.stderr).toBe(0);
  expect(run.stderr).toContain('[4/4] grid3d at scale 0.03: 1 thread');
  expect(run.stdout).toMatch(new RegExp(`^refactorization +${above} +2 .* above cores`, 'm'));
  const { matrices, host } = saved('a/b');
  expect(matrices.map(({ size }) => size?.rows)).toEqual([900, 180, 24, 8]);
  for (const one of matrices.flatMap(({ measurements }) => measurements)) {
    expect(one.aboveCores).toBe(one.threads === above);
    expect(one.deviation).toBeTypeOf('number');
  }
  expect(read('a/b/bench.html')).toContain(`above the host's ${above - 1} cores`);
  expect(host).toContain(`${above - 1} cores`);
});

test('the flags of solve apply, to standard input too, and a run that measures nothing replaces no file', async () => {
  const flags = ['-t', '1', '--allow-singular', '--backend', 'wasm', '--json', '-o', 'piped', ...ONCE];
  const { status, stdout, stderr } = await bench(['-', ...flags], FILES['singular.mtx']);
  expect(status, stderr).toBe(0);
  const { matrices } = JSON.parse(stdout) as BenchResult;
  expect(matrices[0].measurements[3]).toMatchObject({ backend: 'wasm', forwardError: null });
  expect((await bench(['missing.mtx', ...flags])).status).toBe(1);
  expect(saved('piped').matrices).toEqual(matrices);
});

test.each([
  ['--threads 1,,2', 2, /--threads 1,,2 is invalid. Give whole numbers/],
  ['--models cube', 2, /"cube" is no model/],
  ['--out tall.mtx', 1, /Cannot make the folder "tall.mtx"/],
])('bench %s is refused', async (words, status, message) => {
  expect(await bench(words.split(' '))).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

/** Sends Ctrl-C this long after the progress names `stage`. */
async function interrupt(args: string[], stage: string, delay: number): Promise<void> {
  const child = spawn(process.execPath, [CLI, 'bench', ...args], { cwd: project.folder, timeout: 60_000 });
  let progress = '';
  child.stdout.resume();
  child.stderr.on('data', (chunk) => {
    const isNew = !progress.includes(stage);
    progress += chunk;
    if (isNew && progress.includes(stage)) setTimeout(() => child.kill('SIGINT'), delay);
  });
  expect(await once(child, 'close')).toEqual([null, 'SIGINT']);
  expect(progress).toContain('Interrupted.');
}

test.skipIf(process.platform === 'win32')('Ctrl-C in a long factorization keeps what was measured', async () => {
  const args = ['tall.mtx', '--grid', '40x40x40', '--ordering', 'natural', '-t', '1', '-o', 'cut', ...ONCE];
  await interrupt(args, 'grid: warm-up', 300);
  expect(readdirSync(project.path('cut')).sort()).toEqual(['bench.csv', 'bench.html', 'bench.json']);
  const { interrupted, matrices } = saved('cut');
  expect(interrupted).toBe(true);
  expect(matrices.map(({ measurements, failures }) => [measurements.length, failures.length])).toEqual([
    [4, 0],
    [0, 0],
  ]);
});

test.runIf(IS_FULL)('Ctrl-C is heard between calls too short to yield', async () => {
  await interrupt(['tall.mtx', '-t', '1', '--time', '1000', '-o', 'short'], 'warm-up', 200);
  expect(existsSync(project.path('short/bench.json'))).toBe(false);
});

test('only this command loads the timer and the charts', () => {
  const importing = (pattern: RegExp) =>
    readdirSync(`${ROOT}dist`).filter(
      (name) => /^(?!bench).*\.[cm]?js$/.test(name) && pattern.test(readFileSync(`${ROOT}dist/${name}`, 'utf8')),
    );
  expect(importing(/(from |import |require\()"\.\/(measure|charts)\./)).toEqual(['measure.js']);
  expect(importing(/import\("\.\/measure\.js"\)/)).toEqual(['cli.js']);
});
