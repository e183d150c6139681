// What a user does on the page of examples/browser, and what must come of it. browser.test.ts serves the page.
import { gzipSync } from 'node:zlib';
import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { readComplexMatrix, readVectors } from '../entries/index';

/** Runs in the page. It keeps what was shown and the factors in use, and acts the moment that a phase begins. */
export const PROBE = `
  import { factorizeSync, SparseMatrix } from 'taskfront';
  const probe = (window.probe = { statuses: [], fractions: new Set(), factors: new Set(), factorsUsed: 0 });
  const sample = factorizeSync(SparseMatrix.identity(1));
  const prototype = Object.getPrototypeOf(sample);
  const { solve, dispose } = prototype;
  sample.dispose();
  prototype.solve = function (...given) { probe.factors.add(this); probe.factorsUsed++; return solve.apply(this, given); };
  prototype.dispose = function () { probe.factors.delete(this); dispose.call(this); };
  const [status, bar] = ['status', 'progress'].map((id) => document.getElementById(id));
  new MutationObserver(() => probe.fractions.add(bar.position)).observe(bar, { attributes: true });
  new MutationObserver((records) => {
    const texts = records.map(({ addedNodes }) => addedNodes[0].textContent);
    probe.statuses.push(...texts);
    if (!texts.some((text) => text.endsWith(probe.phase + '…'))) return;
    probe.phase = undefined;
    probe.heading = document.querySelector('h2').innerText;
    probe.act();
  }).observe(status, { childList: true });`;

const PHASES = ['reading', 'analysis', 'factorization', 'solve'];
/** [2 1; 1 3] */
const MATRIX = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 3\n';
/** The same, with b = A [1, 2]. */
const WITH_SIDE =
  '# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n2 1\n1 3\n\n# name: b\n# type: matrix\n# rows: 2\n# columns: 1\n4\n7\n';
const COMPLEX = '%%MatrixMarket matrix array complex general\n';

const statusAtEnd = (page: Page) => page.textContent('#status:not([data-state=working])', { timeout: 90_000 });
/** Without the wait for a steady frame that a real click makes. */
const press = (page: Page, selector: string) => page.dispatchEvent(selector, 'click');
const choose = (page: Page, input: string, name: string, content: string | Buffer) =>
  page.setInputFiles(`[name=${input}]`, { name, mimeType: 'text/plain', buffer: Buffer.from(content) });

export async function figuresOnceSolved(page: Page, name: string): Promise<Record<string, string>> {
  expect(await statusAtEnd(page)).toBe(`Solved ${name}.`);
  const [names, values] = await Promise.all(['dt', 'dd'].map((tag) => page.locator(tag).allTextContents()));
  return Object.fromEntries(names.map((name, k) => [name, values[k]]));
}

const dropping = (name: string, text: string, target: string) => `{
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([${JSON.stringify(text)}], ${JSON.stringify(name)}));
  document.querySelector('${target}').dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
}`;

export async function drop(page: Page, name: string, text: string, target = 'body'): Promise<void> {
  await page.evaluate(dropping(name, text, target));
}

async function download(page: Page, name: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent('download'), press(page, '#download')]);
  expect(file.suggestedFilename()).toBe(name);
  return file.path();
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 13));

async function solvePlateUntil(page: Page, phase: string, action: string): Promise<void> {
  await page.evaluate(`Object.assign(probe, { statuses: [], phase: '${phase}', act() { ${action} } }), 0`);
  await press(page, '[type=submit]');
}

export async function checkCancelling(page: Page): Promise<void> {
  const steps = (name: string) => PHASES.map((phase) => `Solving ${name}: ${phase}…`);
  await page.fill('[name=side]', '60');
  await drop(page, 'first.mtx', MATRIX);
  await figuresOnceSolved(page, 'first.mtx');
  const old = 'Old result x for first.mtx, with b of all ones';
  for (const phase of PHASES) {
    await solvePlateUntil(page, phase, `document.getElementById('cancel').click()`);
    expect(await statusAtEnd(page)).toBe('Cancelled.');
    expect([await page.evaluate('probe.heading'), await page.innerText('h2')]).toEqual([old, old]);
  }
  await press(page, '#again');
  expect(await figuresOnceSolved(page, 'a plate of 60 × 60')).toMatchObject({ Unknowns: '3,600' });
  const plate = steps('a plate of 60 × 60');
  expect(await page.evaluate('probe.statuses')).toEqual([
    ...plate,
    'Cancelled.',
    ...plate,
    'Solved a plate of 60 × 60.',
  ]);

  // From the moment that a job is replaced, nothing more is heard of it.
  for (const phase of PHASES) {
    await solvePlateUntil(page, phase, `probe.statuses = []; ${dropping('next.mtx', MATRIX, 'body')}`);
    expect(await figuresOnceSolved(page, 'next.mtx')).toMatchObject({ Unknowns: '2' });
    expect(await page.evaluate('probe.statuses')).toEqual([...steps('next.mtx'), 'Solved next.mtx.']);
    expect(await page.innerText('h2')).toBe('x for next.mtx, with b of all ones');
  }
  await press(page, '#cancel');
  expect(await statusAtEnd(page)).toBe('Solved next.mtx.');
  expect(await page.evaluate('probe.factorsUsed')).toBeGreaterThan(PHASES.length);
}

export async function checkRightHandSides(page: Page): Promise<void> {
  async function solution(name: string): Promise<number[][]> {
    await figuresOnceSolved(page, name);
    const columns = await readVectors(await download(page, name.replace(/\..*/, '_x.mtx')));
    return columns.map((x) => [...x]);
  }
  async function complexSolution(name: string): Promise<number[]> {
    await figuresOnceSolved(page, name);
    const X = await readComplexMatrix(await download(page, name.replace(/\..*/, '_x.mtx')));
    return [...X.re, ...X.im];
  }

  // More columns than one batch takes.
  const X = Array.from({ length: 20 }, (_, k) => [k + 1, -k / 7]);
  const rows = [X.map(([u, v]) => 2 * u + v), X.map(([u, v]) => u + 3 * v)];
  await choose(page, 'file', 'A.mtx', MATRIX);
  await choose(page, 'sidesFile', '<i>b.csv.gz', gzipSync(`${rows.join('\n')}\n`));
  expect(await solution('A.mtx')).toEqual(X.map(near));
  expect(await page.innerText('h2')).toBe('x for A.mtx, with b from <i>b.csv.gz');
  expect(await page.innerText('#sides-name')).toBe('<i>b.csv.gz');
  await page.fill('#column', '8');
  expect(await page.textContent('#caption')).toContain('-1.00 to 8.00');

  for (const [name, text, message] of [
    ['long.txt', '1\n2\n3\n', /^long.txt has 3 values in a column, but the matrix has 2 rows/],
    ['<i>bad.txt', '1\n<b>two\n', /^<i>bad.txt.*line 2.*<b>two/],
    ['nothing.txt', '', /^nothing.txt/],
    ['huge.mtx', `${COMPLEX.replace('array', 'coordinate')}90000 90000 1\n1 1 1 1\n`, /^huge.mtx.*too many/],
    ['A.mtx', MATRIX, /^A.mtx holds a matrix, and no right-hand side/],
  ] as const) {
    await drop(page, name, text, '#sides legend');
    expect(await statusAtEnd(page)).toMatch(message);
  }
  expect(await page.innerText('h2')).toBe('Old result x for A.mtx, with b from <i>b.csv.gz');
  await drop(page, 'row.txt', '4 7\n', '#sides');
  await figuresOnceSolved(page, 'A.mtx');
  expect(await page.textContent('#caption')).toContain('1.00 to 2.00');

  await drop(page, 'h.mtx', `${COMPLEX.replace('general', 'hermitian')}2 2\n5 0\n0 5\n5 0\n`, '#sides');
  expect(await complexSolution('A.mtx')).toEqual(near([3, -1, -1, 2, -1, 2, -3, 1]));
  await drop(page, 'z.mtx', `${COMPLEX}2 1\n4 10\n7 15\n`, '#sides');
  expect(await complexSolution('A.mtx')).toEqual(near([1, 2, 3, 4]));
  await drop(page, 'Z.mtx', `${COMPLEX}2 2\n0 2\n0 1\n0 1\n0 3\n`);
  expect(await complexSolution('Z.mtx')).toEqual(near([3, 4, -1, -2]));

  await press(page, '[value=stored]');
  expect(await statusAtEnd(page)).toMatch(/^Z.mtx is complex/);
  await drop(page, 'A.mtx', MATRIX);
  expect(await statusAtEnd(page)).toMatch(/no right-hand side/);
  await drop(page, 'both.txt', WITH_SIDE);
  expect(await solution('both.txt')).toEqual([near([1, 2])]);

  // With A = I, x is b to the last bit.
  const b = [0.1 + 0.2, -1e-30 / 3];
  await drop(page, 'I.json', '[[1, 0], [0, 1]]');
  await drop(page, 'b.json', JSON.stringify(b), '#sides');
  expect(await solution('I.json')).toEqual([b]);
}
