import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, watch } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

const CLI = `${ROOT}dist/cli.js`;

const matrixMarket = (symmetry: string, n: number, entries: string[]) =>
  [`%%MatrixMarket matrix coordinate real ${symmetry}`, `${n} ${n} ${entries.length}`, ...entries, ''].join('\n');

const SPD = matrixMarket('symmetric', 3, ['1 1 4', '2 1 1', '2 2 3', '3 2 -1', '3 3 2']);

const model = (limit: number) => `NAME SMALL
ROWS
 N COST
 L LIMIT
COLUMNS
 X COST -2 LIMIT 1
 Y COST -1 LIMIT 1
RHS
 B LIMIT ${limit}
BOUNDS
 UP B X 3
ENDATA
`;

const diagonal = (name: string, ...values: number[]) =>
  `# name: ${name}\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n${values.join('\n')}\n`;
const LOADS = '# name: f\n# type: double_range\n# base, limit, increment\n4 8 4\n';

let project: Project;
beforeAll(() => {
  project = new Project();
  project.write('A.mtx', SPD);
  project.write('b.csv', 'b1,b2\n6,4\n4,1\n4,0\n');
  project.write('unsymmetric.mtx', matrixMarket('general', 2, ['1 1 2', '1 2 1', '2 1 0.5', '2 2 2']));
  project.write('indefinite.mtx', matrixMarket('symmetric', 2, ['2 1 1']));
  project.write('small.mps', model(4));
  project.write('saved.txt', [diagonal('K', 2, 8), diagonal('M', 2, 2), LOADS].join('\n'));
});
afterAll(() => project.remove());

const taskfront = (words: string, input?: string | Uint8Array) =>
  project.attempt(process.execPath, [CLI, ...words.split(' ').filter(Boolean)], { input });

async function report(words: string, input?: string | Uint8Array) {
  const { status, stdout, stderr } = await taskfront(`${words} --json`, input);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const saved = (name: string) => readFileSync(project.path(name), 'utf8');
const numbersIn = (text: string, headerLines = 2) => text.trim().split('\n').slice(headerLines).map(Number);
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 12));

describe('solve', () => {
  test('prints its report, with no terminal codes in a pipe', async () => {
    const { status, stdout, stderr } = await taskfront('solve --grid 12x12x12 --threads 2');
    expect([status, stderr]).toEqual([0, '']);
    for (const line of [/^n +1,728$/m, /^nnz\(L\) +\d/m, /^flops +\d/m, /^back end +(native|wasm)/m, /^threads +\d/m]) {
      expect(stdout).toMatch(line);
    }
    expect(stdout).toMatch(/^analyze .*\nfactorize .*GFLOP\/s.*\nsolve .*\n(.*\n)*backward error +\d\.\de-1[5-9]/m);
  });

  test('solves several right-hand sides into a file', async () => {
    expect(await report('solve A.mtx --rhs b.csv --out x.mtx --ordering natural')).toMatchObject({
      n: 3,
      nnzL: 5,
      flops: 9,
    });
    expect(numbersIn(saved('x.mtx'))).toEqual(near(1, 2, 3, 1, 0, 0));
  });

  test('works in a pipe, from either input', async () => {
    expect(await report('solve --backend wasm', gzipSync(SPD))).toMatchObject({ n: 3, backend: 'wasm' });
    const { stdout, stderr } = await taskfront('solve A.mtx --rhs - --out -', '6 4 4\n');
    expect(numbersIn(stdout)).toEqual(near(1, 2, 3));
    expect(stderr).toMatch(/backward error/);
  });

  test('--kind ldl and --kind lu solve what Cholesky refuses', async () => {
    expect(await report('solve indefinite.mtx --kind ldl --rhs - --out ldl.txt', '2\n5\n')).toMatchObject({
      inertia: { positive: 1, negative: 1, zero: 0 },
    });
    expect(numbersIn(saved('ldl.txt'), 0)).toEqual(near(5, 2));
    await report('solve unsymmetric.mtx --kind lu --rhs - --out lu.txt', '4\n4.5\n');
    expect(numbersIn(saved('lu.txt'), 0)).toEqual(near(1, 2));
  });

  test('without --kind it chooses the method, and says which', async () => {
    for (const [file, kind] of Object.entries({ 'A.mtx': 'cholesky', 'indefinite.mtx': 'ldl' })) {
      expect(await report(`solve ${file}`)).toMatchObject({ kind, warnings: [] });
    }
    const general = matrixMarket('general', 2, ['1 1 1', '2 1 2', '1 2 3', '2 2 4']);
    expect(await report('solve --ordering nd --block-size 8', general)).toMatchObject({
      kind: 'lu',
      entries: 4,
      warnings: [],
    });
    const { stdout, stderr } = await taskfront('solve', SPD.replace('symmetric', 'general'));
    expect(stdout).toMatch(/kind +triangular, chosen automatically/);
    expect(stderr).toMatch(/warning.*--symmetric/);
  });

  test('reads triplets and chosen columns, and writes what the name says', async () => {
    project.write('A.txt', '0 0 2\n1 0 1\n1 1 4\n');
    project.write('loads.csv', 'node,load\n1,4\n2,9\n');
    await report('solve A.txt --layout triplets --symmetric --rhs loads.csv --columns load --out x.json');
    expect(JSON.parse(saved('x.json'))).toEqual(near(1, 2));
    const { stdout, stderr } = await taskfront('solve A.txt --index-base 0 --symmetric --rhs loads.csv --json');
    expect(JSON.parse(stdout)).toMatchObject({ rightHandSides: 2, warnings: [expect.stringMatching(/only counts/)] });
    expect(stderr).toMatch(/^taskfront: warning: loads.csv: column 1/);
  });

  test('--symmetric mirrors a triangle', async () => {
    project.write('triangle.mtx', SPD.replace('symmetric', 'general'));
    expect(numbersIn((await taskfront('solve triangle.mtx --symmetric --rhs - --out -', '6\n4\n4\n')).stdout)).toEqual(
      near(1, 2, 3),
    );
  });

  test('--allow-singular solves with a warning, and so does lu when nearly singular', async () => {
    const nearly = (corner: number) => matrixMarket('symmetric', 2, ['1 1 1', '2 1 1', `2 2 ${corner}`]);
    expect(await taskfront('solve --kind ldl --allow-singular', nearly(1))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning.*rank is 1 of 2/),
    });
    expect(numbersIn((await taskfront('solve --least-norm --out -', nearly(1))).stdout)).toEqual(near(1, 1));
    expect(await taskfront('solve --kind lu', nearly(1 + 2.5e-13))).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/warning.*numerically singular/),
    });
  });

  test.each([0, 1])('n = %i', async (n) => {
    expect(await report('solve', matrixMarket('symmetric', n, n ? ['1 1 4'] : []))).toMatchObject({
      n,
      backwardError: 0,
    });
  });

  test('--trace writes trace events', async () => {
    await report('solve --grid 16x16x16 --threads 2 --trace trace.json');
    expect(JSON.parse(saved('trace.json')).traceEvents).toContainEqual(expect.objectContaining({ ph: 'X' }));
  });

  test.each(['cholesky', 'ldl', 'lu'])(
    '%s treats a singular Laplacian alike at every scale, and never as sound',
    async (kind) => {
      const side = 20;
      const verdicts = [];
      for (const scale of [1e-12, 1, 1e12]) {
        const entries = [];
        for (let v = 1; v <= side * side; v++) {
          for (const u of [v % side ? v + 1 : Infinity, v + side].filter((next) => next <= side * side)) {
            const weight = scale * (1.5 + Math.sin(u * v));
            entries.push(`${v} ${v} ${weight}`, `${u} ${u} ${weight}`, `${u} ${v} ${-weight}`);
          }
        }
        const { status, stderr } = await taskfront(
          `solve --kind ${kind}`,
          matrixMarket('symmetric', side * side, entries),
        );
        expect(stderr).toMatch(/singular/);
        verdicts.push(status);
      }
      expect(new Set(verdicts).size).toBe(1);
    },
  );
});

test('analyze counts the factor, and plots it', async () => {
  // In natural order, an arrow with its hub first fills in completely.
  const arrow = matrixMarket('symmetric', 4, ['1 1 9', '2 1 1', '3 1 1', '4 1 1', '2 2 9', '3 3 9', '4 4 9']);
  expect(await report('analyze - --ordering natural', arrow)).toMatchObject({ n: 4, nnzL: 10, flops: 30 });
  expect(await report('analyze - --ordering amd --plot fill.svg', arrow)).toMatchObject({ nnzL: 7, ordering: 'amd' });
  expect(saved('fill.svg')).toMatch(/<svg[\s\S]*<\/svg>/);
});

describe('lp', () => {
  test.each(['ipm', 'simplex'])('%s logs its iterations and writes the solution', async (method) => {
    const { status, stdout } = await taskfront(`lp small.mps --method ${method} --no-presolve --out ${method}.txt`);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^iteration.*\n +\d+ [\s\S]*status +optimal/m);
    const lines = saved(`${method}.txt`)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split('\t'));
    expect(lines.map(([kind, name, value]) => [kind, name, Number(value)])).toEqual([
      ['objective', '', expect.closeTo(-7, 5)],
      ['column', 'X', expect.closeTo(3, 5)],
      ['column', 'Y', expect.closeTo(1, 5)],
      ['row', 'LIMIT', expect.closeTo(4, 5)],
    ]);
  });

  test('tells LP text from MPS by content, and follows --format', async () => {
    const text = '\n\\ A comment\nMaximize\n 2 x + y\nSubject To\n x + y <= 4\nBounds\n x <= 3\nGeneral\n x\nEnd\n';
    const relaxed = await taskfront('lp --json --relax-integers', gzipSync(text));
    expect(JSON.parse(relaxed.stdout)).toMatchObject({ rows: 1, cols: 2, objective: expect.closeTo(7, 5) });
    expect((await taskfront('lp', text)).stderr).toMatch(/standard input, line 10: .*--relax-integers/);
    expect((await taskfront('lp small.mps --format lp')).stderr).toMatch(/line 1: this looks like MPS/);
  });

  test('solves a convex quadratic program, and refuses another by name', async () => {
    const text = (square: number) => `Minimize\n - 4 x - y + [ ${square} x^2 ] / 2\nSubject To\n x + y <= 4\nEnd\n`;
    const { stdout } = await taskfront('lp --json', text(2));
    expect(JSON.parse(stdout)).toMatchObject({ nnzQ: 1, method: 'ipm', objective: expect.closeTo(-6.25, 6) });
    expect((await taskfront('lp', text(-2))).stderr).toMatch(/not positive semidefinite: column 'x'/);
  });

  test('--out keeps names from being taken for formulas', async () => {
    const marked = ['=A1', '+x', '-x', '@x', '"=A1"', "'x"];
    const names = [...marked, 'x,=A1', 'x;-2+A1', 'x\x1b', 'x[1,-2]', 'x-y'];
    await report(
      'lp --out names.txt',
      `ROWS\n N c\n L =r\nCOLUMNS\n${names.map((name) => ` ${name} c 1\n`).join('')}ENDATA\n`,
    );
    const written = saved('names.txt')
      .trim()
      .split('\n')
      .slice(2)
      .map((line) => line.split('\t')[1]);
    expect(written).toEqual([...marked.map((name) => `'${name}`), "x,'=A1", "x;'-2+A1", 'x?', 'x[1,-2]', 'x-y', "'=r"]);
  });

  test('--threads bounds the threads of the interior point', async () => {
    const order = 900;
    const rows = Array.from({ length: order }, (_, i) => ` G r${i}\n`);
    const column = (j: number) =>
      Array.from({ length: 12 }, (_, k) => ` x${j} r${(j + k * (k + 1 + (j % 60))) % order} 1\n`);
    const columns = rows.map((_, j) => [` x${j} c 1\n`, ...column(j)].join(''));
    project.write(
      'large.mps',
      `ROWS\n N c\n${rows.join('')}COLUMNS\n${columns.join('')}RHS\n${rows.map((_, i) => ` b r${i} 1\n`).join('')}ENDATA\n`,
    );
    project.write('count.cjs', "process.on('worker', () => console.error('thread'));");
    async function started(threads: number) {
      const words = ['-r', './count.cjs', CLI, 'lp', 'large.mps', '--method', 'ipm', '--threads', `${threads}`];
      const { status, stderr } = await project.attempt(process.execPath, words);
      expect(status, stderr).toBe(0);
      return stderr.match(/^thread$/gm)?.length ?? 0;
    }
    expect(await started(1)).toBe(1);
    expect(await started(3)).toBe(3);
  });

  test('an infeasible model ends with status 3, and writes nothing', async () => {
    const { status, stdout } = await taskfront('lp --json --out none.txt', model(-1));
    expect([status, JSON.parse(stdout).status, existsSync(project.path('none.txt'))]).toEqual([3, 'infeasible', false]);
  });
});

test.each<[string, string | undefined, number, RegExp]>([
  ['solve missing.mtx', undefined, 1, /Cannot read missing.mtx/],
  ['solve', SPD.replace('3 2 -1', '0 2 -1'), 1, /standard input, line 6: row index 0/],
  ['solve unsymmetric.mtx --kind cholesky', undefined, 1, /not symmetric.*--kind lu/],
  ['solve indefinite.mtx --kind cholesky --out never.mtx', undefined, 1, /--kind ldl.*NOT_POSITIVE_DEFINITE/],
  ['solve A.mtx --rhs -', '1\n2\n', 1, /2 values.*3 rows/],
  ['solve A.mtx --rhs -', LOADS, 1, /one row of 2 values.*3 rows/],
  ['solve A.mtx --out nowhere/x.mtx', undefined, 1, /Cannot write nowhere/],
  ['solve --grid 30x30x30 --max-memory 1M', undefined, 1, /TOO_LARGE/],
  ['solve A.mtx --out ./A.mtx', undefined, 2, /is an input/],
  ['solve A.mtx --out x.json --trace ./x.json', undefined, 2, /a file of its own/],
  ['solve saved.txt', undefined, 1, /several arrays.*with --variable\./],
  ['solve A.mtx --rhs -', diagonal('a', 1, 2) + diagonal('b', 1, 2), 1, /several arrays.*with --rhs-variable\./],
  ['eigs A.mtx --mass saved.txt', undefined, 1, /several arrays.*with --mass-variable\./],
  ['analyze', '1 1 4\n2 2 5\n3 3 6\n', 1, /with --layout dense or triplets\./],
  ['analyze unsymmetric.mtx', undefined, 1, /not symmetric.*counting from 0\. \[NOT_SYMMETRIC/],
  ['analyze', SPD.replace('symmetric', 'general'), 1, /\(--symmetric, or .* banner\)\. \[NOT_SYMMETRIC/],
  ['solve A.mtx --threads 1.5', undefined, 2, /whole number/],
  ['solve', matrixMarket('general', 2, ['1 1 1', '2 1 2', '1 2 3', '2 2 6']), 1, /singular.*--allow-singular/],
  ['solve A.mtx --columns 2', undefined, 2, /Name it with --rhs/],
  ['solve - --rhs -', undefined, 2, /only one/],
  ['slove', undefined, 2, /Did you mean solve/],
  ['', undefined, 2, /Usage: taskfront/],
])('"%s" fails with a plain message', async (words, input, status, message) => {
  const outcome = await taskfront(words, input);
  expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  expect(outcome.stderr).not.toMatch(/^\s+at /m);
  expect([saved('A.mtx'), existsSync(project.path('never.mtx'))]).toEqual([SPD, false]);
});

test("Octave's text gives the matrix, the mass and the right-hand side", async () => {
  await report('solve saved.txt --variable K --kind cholesky --rhs saved.txt --out x.json');
  expect(JSON.parse(saved('x.json'))).toEqual(near(2, 1));
  expect((await report('eigs saved.txt --variable K --mass-variable M')).values).toEqual(near(1, 4));
});

test.each([
  ['analyze --grid 3 --variable K --layout dense --decimal ,', ['--variable', '--layout', '--decimal']],
  ['solve A.mtx --rhs b.csv --rhs-variable f --index-base 1 --decimal .', ['--rhs-variable', '--index-base']],
  ['eigs saved.txt --variable K --mass M2.mtx --mass-variable M', ['--mass-variable']],
  ['solve A.mtx --out first.mtx --out second.mtx --threads 1 --threads 1', ['--out']],
  ['solve lower.mtx --ordering nd', ['--ordering']],
  ['lp small.mps --threads 2', ['--threads']],
  ['lp small.mps --threads 1', []],
])('"%s" warns that it ignores %j', async (words, flags) => {
  project.write('M2.mtx', matrixMarket('symmetric', 2, ['1 1 4', '2 2 4']));
  project.write('lower.mtx', SPD.replace('symmetric', 'general'));
  const { status, stdout, stderr } = await taskfront(`${words} --json`);
  const ignored = (text: string) => text.match(/--[a-z-]+(?=( \S+)? is ignored)/g) ?? [];
  expect([status, ignored(stderr), ignored(JSON.parse(stdout).warnings.join())]).toEqual([0, flags, flags]);
});

test.each([
  ['lp small.mps --no-presolve --out piped.txt', 'piped.txt', /row\tLIMIT.*\n$/],
  ['solve A.mtx --trace - --out piped.mtx', 'piped.mtx', /3 1\n(\S+\n){3}$/],
  ['solve A.mtx --out - --trace piped.json --decimal .', 'piped.json', /\}\n$/],
  ['analyze A.mtx --decimal . --plot piped.svg', 'piped.svg', /<\/svg>\n$/],
  ['eigs A.mtx -k 1 --decimal . --out piped.csv', 'piped.csv', /^(\S+\n){3}$/],
])('"%s" writes its file though nobody reads what it prints', async (words, file, whole) => {
  const child = spawn(process.execPath, [CLI, ...words.split(' ')], { cwd: project.folder });
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'close')).toEqual([0, null]);
  expect(saved(file)).toMatch(whole);
  expect(readdirSync(project.folder).filter((name) => name.startsWith('.piped'))).toEqual([]);
});

test('--json reports a failure as JSON too', async () => {
  const { status, stdout } = await taskfront('solve unsymmetric.mtx --kind cholesky --json');
  expect([status, JSON.parse(stdout).error]).toMatchObject([1, { code: 'NOT_SYMMETRIC', row: 1, col: 0 }]);
});

describe('solve, beyond real square matrices', () => {
  const banner = (type: string) => `%%MatrixMarket matrix coordinate ${type}\n`;

  test('least squares reports the residual norm, and a rank', async () => {
    project.write('tall.mtx', `${banner('real general')}3 2 4\n1 1 1\n2 1 1\n3 2 2\n1 2 0\n`);
    project.write('c.txt', '1\n3\n4\n');
    const fitted = await report('solve tall.mtx --rhs c.txt --out x.mtx');
    expect(fitted).toMatchObject({ rows: 3, n: 2, rank: 2, residualNorm: expect.closeTo(Math.SQRT2, 12) });
    expect(numbersIn(saved('x.mtx'))).toEqual(near(2, 2));
    expect((await taskfront('solve tall.mtx --rhs c.txt')).stdout).toMatch(
      /^shape +3 × 2$.*^residual norm +1\.414214$/ms,
    );

    const wide = `${banner('real general')}2 3 2\n1 1 1\n2 1 1\n`;
    expect((await taskfront('solve', wide)).stderr).toMatch(/have rank 1.*--allow-singular.*\[SINGULAR\]/);
    expect(await taskfront('solve --allow-singular', wide)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/rank is 1 of 2/),
    });
  });

  test('complex matrices and right-hand sides are read and written', async () => {
    project.write('Z.mtx', `${banner('complex hermitian')}2 2 3\n1 1 2 0\n2 1 0 1\n2 2 2 0\n`);
    project.write('z.csv', 're,im\n3,0\n0,3\n');
    const solved = await report('solve Z.mtx --rhs z.csv --out x.json');
    expect([solved.kind, solved.backwardError < 1e-15]).toEqual(['cholesky', true]);
    expect(JSON.parse(saved('x.json'))).toEqual({ re: near(1, 0), im: near(0, 1) });
    await report('solve indefinite.mtx --rhs z.csv --out x.json');
    expect(JSON.parse(saved('x.json'))).toEqual({ re: near(0, 3), im: near(3, 0) });
    expect((await report('eigs Z.mtx')).values).toEqual(near(1, 3));
  });
});

describe('saved factors', () => {
  const file = (type: string, lines: string) =>
    `%%MatrixMarket matrix coordinate ${type}\n${lines.replaceAll(', ', '\n')}\n`;
  const bytesOf = (name: string) => readFileSync(project.path(name));

  beforeAll(() =>
    project.node(
      'save.js',
      `import { factorize, readMatrix } from '${pathToFileURL(`${ROOT}dist/index.js`)}';
      const A = await readMatrix('A.mtx');
      await (await factorize(A)).save('A.factor');
      await (await factorize(A, { schur: [2] })).save('schur.factor');`,
    ),
  );

  // Without --rhs, x is all ones only if the matrix that comes back from the file is the one that was factorized.
  test.concurrent.each<[string, string, string, string, unknown, object]>([
    ['lu', file('real general', '2 2 4, 1 1 1, 2 1 2, 1 2 3, 2 2 4'), '', '7\n10', near(1, 2), { kind: 'lu' }],
    [
      'singular',
      file('real symmetric', '2 2 3, 1 1 1, 2 1 1, 2 2 1'),
      '--allow-singular',
      '4\n4',
      near(2, 2),
      { rank: 1 },
    ],
    [
      'tall',
      file('real general', '3 2 3, 1 1 3, 2 1 3, 3 2 20'),
      '',
      '5\n7\n40',
      near(2, 2),
      { rows: 3, n: 2, residualNorm: expect.closeTo(Math.SQRT2, 12) },
    ],
    [
      'wide',
      file('complex general', '1 2 2, 1 1 0 5, 1 2 0 5'),
      '',
      '',
      { re: near(1, 1), im: near(0, 0) },
      { rows: 1, n: 2 },
    ],
    [
      'complex',
      file('complex symmetric', '2 2 3, 1 1 2 0, 2 1 0 1, 2 2 2 0'),
      '',
      're,im\n1,0\n0,3',
      { re: near(1, 0), im: near(0, 1) },
      { nnz: 3 },
    ],
  ])('%s goes through a file', async (name, matrix, flags, b, x, figures) => {
    expect((await taskfront(`factorize ${flags} --out ${name}.factor`, matrix)).status).toBe(0);
    const options = `${b && '--rhs -'} ${flags && '--least-norm'} --out ${name}.json --json`;
    const solved = JSON.parse((await taskfront(`solve ${name}.factor ${options}`, b)).stdout);
    expect(solved).toMatchObject({ ...figures, backwardError: expect.closeTo(0, 14) });
    expect(JSON.parse(saved(`${name}.json`))).toEqual(x);
  });

  test('out-of-core fits in what analyze says, and a gzipped factor comes through a pipe', async () => {
    mkdirSync(project.path('scratch'));
    const problem = '--grid 24x24x24 --ordering amd';
    const { peakBytes } = await report(`analyze ${problem} --out-of-core`);
    const capped = `factorize ${problem} --max-memory ${peakBytes} --out grid.factor`;
    expect((await taskfront(capped)).stderr).toMatch(/With --out-of-core, L goes to a file.*TOO_LARGE/);
    const made = await taskfront(`${capped} --scratch-dir scratch --json`);
    expect(JSON.parse(made.stdout)).toMatchObject({ n: 24 ** 3, outOfCore: true, factor: 'grid.factor' });
    const piped = gzipSync(bytesOf('grid.factor'), { level: 0 });
    const { stdout, stderr } = await taskfront('solve --scratch-dir scratch --kind lu --out -', piped);
    expect(numbersIn(stdout).filter((value) => Math.abs(value - 1) < 1e-12)).toHaveLength(24 ** 3);
    expect(stderr).toMatch(/--kind is ignored.*^kind +cholesky, as saved$.*^load .*^backward error/ms);
    expect(readdirSync(project.path('scratch'))).toEqual([]);
  });

  test.skipIf(process.platform === 'win32')('an interrupt leaves neither the file nor its draft', async () => {
    mkdirSync(project.path('cut'));
    const words = [CLI, 'factorize', '--grid', '20x20x20', '--out', 'cut/A.gz'];
    const child = spawn(process.execPath, words, { cwd: project.folder });
    const watcher = watch(project.path('cut')).once('change', () => child.kill('SIGINT'));
    expect(await once(child, 'close').finally(() => watcher.close())).toEqual([null, 'SIGINT']);
    expect(readdirSync(project.path('cut'))).toEqual([]);
  });

  test.concurrent.each<[string, number, RegExp]>([
    ['factorize A.mtx', 2, /required option.*--out/],
    ['factorize A.mtx --out ./A.mtx', 2, /is an input/],
    ['factorize missing.mtx --out .', 1, /Cannot write \.: it names a folder/],
    ['solve --scratch-dir A.mtx', 1, /Cannot use A.mtx as --scratch-dir/],
    ['solve schur.factor', 1, /stops at a Schur complement.*taskfront factorize/],
    ['analyze A.factor', 1, /A.factor is a saved factor. Only taskfront solve/],
    ['lp', 1, /standard input is a saved factor/],
  ])('"%s" is refused', async (words, status, message) => {
    const outcome = await taskfront(words, bytesOf('A.factor'));
    expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe('eigs', () => {
  test('prints the smallest eigenvalues of a grid', async () => {
    const { stdout } = await taskfront('eigs --grid 30 -k 2');
    const values = [...stdout.matchAll(/^λ\d +(\S+)$/gm)].map((match) => Number(match[1]));
    expect(values).toEqual(near(...[1, 2].map((k) => 3 - 2 * Math.cos((k * Math.PI) / 31))));
  });

  test('takes a mass matrix and a shift, and writes the vectors', async () => {
    project.write('M.mtx', matrixMarket('symmetric', 2, ['1 1 4', '2 2 4']));
    expect((await report('eigs indefinite.mtx --mass M.mtx --sigma -0.2 --k 1 --out v.mtx')).values).toEqual(
      near(-0.25),
    );
    expect(numbersIn(saved('v.mtx')).sort()).toEqual(near(-Math.SQRT1_2 / 2, Math.SQRT1_2 / 2));
    expect(await taskfront('eigs unsymmetric.mtx')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/NOT_SYMMETRIC/),
    });
    expect((await taskfront('eigs A.mtx --sigma low')).status).toBe(2);
  });

  test('takes an end of the spectrum, or an interval', async () => {
    const line = (...list) => near(...list.map((k) => 3 - 2 * Math.cos((k * Math.PI) / 31)));
    expect(await report('eigs --grid 30 -k 2 --which largest --no-count')).toMatchObject({
      values: line(29, 30),
      counted: true,
    });
    expect((await report('eigs --grid 30 --interval -inf,1.05')).values).toEqual(line(1, 2));
    expect((await taskfront('eigs --grid 30 --interval 2,1')).status).toBe(2);
  });
});

test.each(['solve', 'factorize', 'analyze', 'eigs', 'lp', 'doctor'])(
  'the manual has every option of %s --help',
  async (name) => {
    const { status, stdout } = await taskfront(`${name} --help`);
    const manual = readFileSync(`${ROOT}docs/cli.md`, 'utf8');
    expect([status, stdout.match(/--[a-z-]+/g)?.filter((option) => !manual.includes(option))]).toEqual([0, []]);
  },
);

test("npm start takes the user's paths from where they stand", async () => {
  const stdout = await project.run('npm', ['--prefix', ROOT, '--silent', 'start', '--', 'solve', 'A.mtx', '--json']);
  expect(JSON.parse(stdout).n).toBe(3);
});
