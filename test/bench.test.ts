import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SuiteResult } from '@taskfront/measure';
import { gridMatrix, writeMatrix } from '@taskfront/sparse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { IS_FULL, Project, ROOT } from './project.fixture';

const project = new Project();
const MARKUP = '<img src=x> & "more"';
const read = (name: string): string => readFileSync(project.path(name), 'utf8');
const result = (name: string): SuiteResult => JSON.parse(read(name));

/** With a compiler that always fails, no peer in C is installed. */
function bench(...args: string[]) {
  return project.attempt(process.execPath, [join(ROOT, 'scripts/bench.js'), ...args], { env: { CC: 'false' } });
}

beforeAll(() =>
  writeMatrix(project.path(`${MARKUP}.mtx`), gridMatrix({ size: [6, 6, 6], stencil: 'box', unknowns: 2 })),
);
afterAll(() => project.remove());

test.runIf(IS_FULL)("a user's files give tables, JSON and a report, in which their names stay text", async () => {
  project.write('saddle.mtx', '%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 1\n');
  const run = await bench(`${MARKUP}.mtx`, 'saddle.mtx', '--quick', '--threads', '1', '--peers', 'cholmod');
  expect(run.status, run.stderr).toBe(0);
  expect(run.stdout).toContain('CHOLMOD skipped: apt-get install gcc libsuitesparse-dev');
  expect(run.stdout).toMatch(/Refactorization, × CHOLMOD's speed +– +– +–\n/);
  expect(run.stdout).not.toMatch(/Target|Met\b/);
  expect(run.stdout).toMatch(/Taskfront failed on saddle: .*not positive definite/);

  const [{ rows }] = result('bench-results/cholesky.json').tables;
  expect(rows[0].slice(0, 2)).toEqual([MARKUP, 'Taskfront']);
  expect(rows[0].at(-1)).toBeLessThan(1e-14);

  const page = read('bench-results/report.html');
  expect(page).toContain('<td>&#60;img src=x&#62; &#38; &#34;more&#34;</td>');
  expect(page).not.toMatch(/<img|<script|<link/);
});

test.runIf(IS_FULL)(
  'a report is rebuilt from the saved results of several runs, with the chart by itself',
  async () => {
    const run = await bench(
      'scaling',
      `${MARKUP}.mtx`,
      '--quick',
      '--threads',
      '1,3',
      '--bandwidth',
      '0.001',
      '--out',
      'saved',
    );
    expect(run.status, run.stderr).toBe(0);
    const scaling = result('saved/scaling.json');
    const simulated = scaling.tables.find(({ title }) => title.endsWith('simulated'))?.rows ?? [];
    expect(simulated.map((row) => row[1])).toEqual([1, 2, 4, 8, 16, 32, 64, 128]);
    for (const [, , , , graph, bound] of simulated) expect(graph).toBeLessThanOrEqual((bound as number) * (1 + 1e-9));

    const whole = scaling.tables.find(({ title }) => title.startsWith('Matrix to solution'));
    expect(whole?.columns[6]).toBe('At 0.001 GB/s');
    for (const row of whole?.rows.slice(1) ?? []) expect(row[6]).toBeLessThan(row[3] as number);

    const chart = { kind: 'bars', label: 'Matrix', values: ['Ratio'], unit: '×' };
    const table = {
      title: 'Speed-up over CHOLMOD by size',
      notes: [],
      columns: ['Matrix', 'Ratio'],
      rows: [[MARKUP, 1.25]],
      chart,
    };
    project.write('saved/other.json', JSON.stringify({ ...scaling, suite: 'other', tables: [table] }));
    expect((await bench('--report', 'saved/scaling.json', 'saved/other.json', '--out', 'both')).status).toBe(0);
    expect(read('both/report.html').match(/<h2|<svg|<img/g)).toEqual([
      '<h2',
      '<svg',
      '<svg',
      '<svg',
      '<svg',
      '<h2',
      '<svg',
    ]);
    expect(read('both/speed.svg')).toMatch(/^<svg [^>]*xmlns=.*&lt;img src=x&gt; &amp; .*>1\.25</s);
  },
);

test.runIf(IS_FULL).each([
  [['choleski'], /choleski is neither a file nor a suite \(first, cholesky/],
  [['--threads', '0'], /whole numbers from 1/],
  [['--bandwidth', 'fast'], /gigabytes a second/],
  [['--only', 'nothing'], /No name of --only is a model/],
  [['--report', 'package.json'], /package.json is not a suite's result/],
])('bench %j is refused', async (args, message) => {
  const { status, stderr } = await bench(...args);
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
});

test.runIf(IS_FULL)('targets and verdicts appear only with --targets', async () => {
  const run = await bench('scaling', `${MARKUP}.mtx`, '--threads', '1', '--targets', '--out', 'judged');
  expect(run.stdout, run.stderr).toMatch(/Scaling: targets\n.* Met\n/);
  expect(read('judged/report.html')).toMatch(/class="(met|missed)"/);
  expect((await bench('--report', 'judged/scaling.json', '--out', 'plain')).status).toBe(0);
  expect(read('plain/report.html')).not.toMatch(/class="(met|missed)"|[Tt]arget[^s]/);
});
