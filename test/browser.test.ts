// The packed tarball in a Vite project, in headless Chromium.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, chromium, type Page } from 'playwright-core';
import { build, createServer, type InlineConfig, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CHROMIUM } from '../apps/bench/src/tiles/chromium';
import { viteCodelets } from '../entries/runtime';
import { checkCancelling, checkRightHandSides, drop, figuresOnceSolved, PROBE } from './demo-page.fixture';
import { IS_FULL, Project, ROOT } from './project.fixture';
import { TYPESCRIPT_OUTPUT, TYPESCRIPT_PROGRAM } from './typescript.fixture';

if (!CHROMIUM) process.stderr.write('Skipping the browser tests for lack of Chromium: apt-get install chromium\n');

/** Pages that use the runtime with codelets of their own: by the plugin, and bundled as a worker. */
const RUNTIME_PAGE = {
  ...TYPESCRIPT_PROGRAM,
  'counting.html': '<link rel="icon" href="data:,"><script type="module" src="./counting.ts"></script>',
  'runtime.html': '<link rel="icon" href="data:,"><script type="module" src="./runtime.js"></script>',
  'codelets.js': `
    import { dgemm, gemm } from 'taskfront/dense';
    import { read, reduce } from 'taskfront/runtime';
    export const scaled = ([A, x, y]) => dgemm(x, A.values, y, 2, 1, 1, { alpha: 10 });
    export function halve([x, sum], _, { submit }) {
      if (x.length === 1) sum[0] += x[0];
      else for (const part of [x.subarray(0, 1), x.subarray(1)]) submit('halve', [read(part), reduce(sum)]);
    }
    export const copy = ([x]) => x.slice();
    export const product = ([a, c]) => gemm(a, a, c, 1, 1, 2);
    export function pause([x], [ms]) { for (const end = performance.now() + ms; performance.now() < end; ); x[0]++; }
    export function explode() { throw new Error('out of fuel'); }`,
  'runtime.js': `
    import { backwardError, factorize, SparseMatrix, solve } from 'taskfront';
    import { commute, createRuntime, read, readWrite, reduce } from 'taskfront/runtime';
    import codelets from './codelets.js?worker&url';
    window.outcome = (async () => {
      const runtime = await createRuntime({ threads: 3, codelets, window: 64 });
      const [a, c, x] = [runtime.vector(2), runtime.vector(1), runtime.vector(1)];
      a.view.set([3, 4]);
      const submitAll = (to) => { for (let k = 0; k < 1000; k++) to.submit('product', [read(a), commute(c)]); };
      runtime.submit('explode', []);
      const failure = await runtime.waitForAll().catch((error) => error.message);
      submitAll(runtime);
      await runtime.waitForAll();
      await runtime.record(submitAll).run();
      const [B, t, sum] = [runtime.register(SparseMatrix.fromDense([[2]]).toShared()), runtime.temporary(3), runtime.vector(1)];
      const sumUp = (to) => {
        to.submit('scaled', [read(B), read(a), readWrite(runtime.slice(t, 1, 3))]);
        to.submit('halve', [read(t), reduce(sum)]);
      };
      await runtime.record(sumUp).run();
      sumUp(runtime);
      const calls = [runtime.call('explode', [readWrite(x)]), runtime.call('copy', [read(x)]), runtime.call('copy', [read(sum)])];
      const called = (await Promise.allSettled([...calls, runtime.waitFor(read(sum))])).map(({ value, reason }) => value?.[0] ?? reason.task);
      await runtime.unregister(t);
      // Only a page whose own thread stays free can abort a graph that would run for minutes.
      for (let k = 0; k < 1e5; k++) runtime.submit('pause', [commute(x)], [2]);
      const aborted = await runtime.waitForAll({ signal: AbortSignal.timeout(100) }).catch((error) => error.name);
      await runtime.close();
      const n = 6400;
      const entries = Array.from({ length: n }, (_, v) => [[v, v, 1], [v, (v + 1) % n, 2], [v, (v + 80) % n, -1], [(v + 80) % n, v, 3]]).flat();
      const [A, b] = [SparseMatrix.fromEntries({ rows: n, cols: n, entries }), new Float64Array(n).map((_, v) => Math.sin(v))];
      const lu = await factorize(A, { kind: 'lu', threads: 3, blockSize: 32 });
      const solved = [await lu.solve(b), await solve(A, b)].map((x) => backwardError(A, x, b) < 1e-14);
      return { threads: runtime.threads, sum: c.view[0], failure, called, aborted, solved };
    })();`,
};

const KEEP_EXPORTS = {
  name: 'keep-exports',
  options: (options: object) => ({ ...options, preserveEntrySignatures: 'strict' }),
};
const GENERAL = '%%MatrixMarket matrix coordinate real general\n2 2 3\n1 2 2\n2 1 4\n2 2 1\n';
const MATRIX = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 3\n';

describe.skipIf(!CHROMIUM)('in Chromium', () => {
  let project: Project;
  let browser: Browser;
  let config: InlineConfig;

  beforeAll(async () => {
    project = new Project();
    await project.installTarball();
    cpSync(join(ROOT, 'examples/browser'), project.folder, {
      recursive: true,
      filter: (path) => !/(package\.json|node_modules|dist)$/.test(path),
    });
    for (const [name, text] of Object.entries(RUNTIME_PAGE)) project.write(name, text);
    project.write('probe.js', PROBE);
    const html = readFileSync(project.path('index.html'), 'utf8');
    project.write('index.html', html.replace('<script', '<script type="module" src="./probe.js"></script><script'));
    config = {
      root: project.folder,
      logLevel: 'error',
      plugins: [viteCodelets()],
      worker: { format: 'es', plugins: () => [KEEP_EXPORTS] },
      build: {
        rolldownOptions: { input: ['index', 'runtime', 'counting'].map((name) => project.path(`${name}.html`)) },
      },
      server: { host: '127.0.0.1', port: 0 },
      preview: { host: '127.0.0.1', port: 0 },
    };
    await build(config);
    browser = await chromium.launch({ executablePath: CHROMIUM });
  });

  afterAll(async () => {
    await browser?.close();
    project?.remove();
  });

  const coloursIn = (page: Page, canvas: string): Promise<number> =>
    page.locator(canvas).evaluate((element: HTMLCanvasElement) => {
      const pixels = element.getContext('2d')?.getImageData(0, 0, element.width, element.height).data.buffer;
      return new Set(new Uint32Array(pixels ?? [])).size;
    });

  test('the bundle holds no Node module', () => {
    const scripts = readdirSync(project.path('dist/assets')).filter((name) => name.endsWith('.js'));
    expect(scripts.filter((name) => name.startsWith('taskfront-worker'))).toHaveLength(1);
    for (const name of scripts) {
      expect(readFileSync(project.path(`dist/assets/${name}`), 'utf8')).not.toMatch(/["'`]node:|browser-external/);
    }
  });

  test.each([
    ...(IS_FULL ? [{ mode: 'dev', isolated: true, serve: async () => (await createServer(config)).listen() }] : []),
    { mode: 'build', isolated: true, serve: () => preview(config) },
    { mode: 'build', isolated: false, serve: () => preview({ ...config, configFile: false }) },
  ])('the solver and the runtime work in $mode, isolated: $isolated', async ({ mode, isolated, serve }) => {
    const server = await serve();
    const page = await browser.newPage({ viewport: { width: 1120, height: 720 } });
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    try {
      const url = server.resolvedUrls?.local[0] ?? '';
      await page.goto(url);
      await figuresOnceSolved(page, 'a plate of 400 × 400');
      await page.fill('[name=threads]', '3');
      await page.click('[type=submit]');
      const figures = await figuresOnceSolved(page, 'a plate of 400 × 400');
      expect(figures).toMatchObject({ Unknowns: '160,000', 'Back end': 'wasm', Threads: isolated ? '3' : '1' });
      const fractions = await page.evaluate<number[]>('[...probe.fractions]');
      expect(fractions.filter((fraction) => fraction > 0 && fraction < 1).length).toBeGreaterThan(1);
      expect(Number(figures['Backward error'])).toBeLessThan(1e-14);
      expect(await page.textContent('#notice')).toMatch(isolated ? /^$/ : /not cross-origin isolated/);
      expect(await coloursIn(page, '#solution')).toBeGreaterThan(100);
      expect(await page.locator('#legend span').count()).toBeGreaterThan(0);
      const folder = process.env.TASKFRONT_SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${mode}-${isolated ? 'isolated' : 'plain'}.png`) });

      await drop(page, '<b>two.mtx', MATRIX);
      await figuresOnceSolved(page, '<b>two.mtx');
      expect(await page.textContent('#caption')).toContain('0.200 to 0.400');
      await drop(page, 'saddle.mtx', MATRIX.replace('1 1 2', '1 1 -2'));
      expect(await figuresOnceSolved(page, 'saddle.mtx')).toMatchObject({ Method: 'LDLᵀ' });
      await drop(page, 'empty.mtx', GENERAL.replace(/2 2 3.*/s, '0 0 0\n'));
      expect(await figuresOnceSolved(page, 'empty.mtx')).toMatchObject({ Unknowns: '0' });
      await drop(page, 'general.mtx', GENERAL);
      expect(await figuresOnceSolved(page, 'general.mtx')).toMatchObject({ Method: 'LU' });
      expect(await page.textContent('#caption')).toContain('0.125 to 0.500');
      await drop(page, 'tall.mtx', GENERAL.replace('2 2 3', '3 2 3'));
      expect(await figuresOnceSolved(page, 'tall.mtx')).toMatchObject({ Method: 'Least squares', Unknowns: '2' });
      await drop(page, 'complex.csv', 'i,j,re,im\n0,0,1,1\n');
      await figuresOnceSolved(page, 'complex.csv');
      expect(await page.textContent('#caption')).toMatch(/real part.*0.500/);
      await drop(page, 'bad.mtx', GENERAL.replace('2 1 4', '2 1 0'));
      expect(await page.textContent('#status[data-state=failed]')).toMatch(/singular/);
      expect(await page.innerText('h2')).toBe('Old result x for complex.csv, with b of all ones');
      expect(await coloursIn(page, '#solution')).toBeGreaterThan(1);

      await checkCancelling(page);
      await checkRightHandSides(page);
      expect(await page.evaluate('probe.factors.size')).toBe(0);

      await page.goto(`${url}runtime.html`);
      expect(await (await page.waitForFunction('window.outcome')).jsonValue()).toEqual({
        threads: isolated ? 3 : 1,
        sum: -25 * 2000,
        failure: 'Task "explode" failed: out of fuel',
        called: ['explode', 'explode', 280, 280],
        aborted: 'TimeoutError',
        solved: [true, true],
      });
      const printed = page.waitForEvent('console', (message) => message.type() === 'log');
      await page.goto(`${url}counting.html`);
      expect(`${(await printed).text()}\n`).toBe(TYPESCRIPT_OUTPUT);
      expect(errors).toEqual([]);
    } finally {
      await page.close();
      await server.close();
    }
  });
});
