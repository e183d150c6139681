import { SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import { dot, Random, transposed } from '../random.fixture';
import { normalEquations } from './normal-equations';
import type { DenseMethod } from './options';

const METHODS: DenseMethod[] = ['bordered', 'schur', 'none'];

/** A unit column for each row from `uncovered` on, pairs among those rows, and then `dense` full columns. */
function rowsOf(random: Random, m: number, dense: number, uncovered = 0): number[][] {
  const unit = (i: number): number[] => Array.from({ length: m }, (_, k) => (k === i ? 1 + random.next() : 0));
  const columns: number[][] = [];
  for (let i = uncovered; i < m; i++) {
    const other = unit(random.integer(uncovered, m - 1));
    columns.push(
      unit(i),
      unit(i).map((entry, k) => entry - other[k]),
    );
  }
  for (let k = 0; k < dense; k++) columns.push(Array.from({ length: m }, () => random.next() - 0.5));
  return transposed(columns, m);
}

function product(rows: number[][], theta: number[], y: ArrayLike<number>): number[] {
  const weighted = transposed(rows, theta.length).map((column, j) => theta[j] * dot(column, y));
  return rows.map((row) => dot(row, weighted));
}

const distance = (a: ArrayLike<number>, b: number[]): number => Math.max(0, ...b.map((v, i) => Math.abs(v - a[i])));
const weights = (random: Random, n: number, decades: number): number[] =>
  Array.from({ length: n }, () => 10 ** (decades * (random.next() - 0.5)));

describe.each(METHODS)('normal equations with denseMethod %s', (denseMethod) => {
  const lastColumns = (rows: number[][], count: number): number[] | undefined =>
    denseMethod === 'none' ? undefined : Array.from({ length: count }, (_, k) => rows[0].length - 1 - k);

  it.each([1, 2, 3, 5, 10, 50, 130])('solves %i rows for one Θ after another, even unrefined', async (m) => {
    const random = new Random(m);
    const rows = rowsOf(random, m, 3);
    const denseColumns = lastColumns(rows, 3);
    const normal = await normalEquations(SparseMatrix.fromDense(rows), { denseMethod, denseColumns });
    expect(normal.stats.denseMethod).toBe(denseMethod);
    for (let trial = 0; trial < 3; trial++) {
      const theta = weights(random, rows[0].length, 3);
      theta[theta.length - 1] *= trial;
      const y = random.vector(m, 1);
      await normal.factorize(theta);
      expect(distance(await normal.solve(product(rows, theta, y), { refine: false }), y)).toBeLessThan(1e-8);
      expect(distance(await normal.solve(product(rows, theta, y)), y)).toBeLessThan(1e-10);
    }
    normal.dispose();
  });

  it('is exact when only the dense columns give full rank', async () => {
    const random = new Random(7);
    const rows = rowsOf(random, 40, 6, 4);
    // Rows 0 and 1 are equal in the sparse part; rows 2 and 3 are empty there.
    rows.forEach((row, i) => void row.unshift(i < 2 ? 1 : 0));
    const denseColumns = lastColumns(rows, 6);
    const normal = await normalEquations(SparseMatrix.fromDense(rows), { denseMethod, denseColumns });
    const theta = weights(random, rows[0].length, 2);
    const y = random.vector(40, 1);
    await normal.factorize(theta);
    expect(normal.stats.regularized).toBe(denseMethod === 'none' ? 0 : 3);
    expect(distance(await normal.solve(product(rows, theta, y), { refine: false }), y)).toBeLessThan(1e-9);
  });

  it('solves dependent rows when b is in the range, and says so when it is not', async () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = new Random(seed);
      const rows = rowsOf(random, 30, 2);
      rows.push(rows[3].map((entry, j) => 0.3 * entry - 0.7 * rows[8][j]));
      const denseColumns = lastColumns(rows, 2);
      const normal = await normalEquations(SparseMatrix.fromDense(rows), { denseMethod, denseColumns });
      const theta = weights(random, rows[0].length, 2);
      const b = product(rows, theta, random.vector(31, 1));
      await normal.factorize(theta);
      expect(distance(product(rows, theta, await normal.solve(b)), b)).toBeLessThan(1e-10);
      b[30] += 1;
      await expect(normal.solve(b), `seed ${seed}`).rejects.toMatchObject({ code: 'SINGULAR' });
    }
  });

  it('refines to a small residual when Θ spans 16 decades', async () => {
    for (let seed = 0; seed < 30; seed++) {
      const random = new Random(seed);
      const rows = rowsOf(random, 60, 5, seed % 3);
      const normal = await normalEquations(SparseMatrix.fromDense(rows), { denseMethod });
      const theta = weights(random, rows[0].length, 16);
      const b = product(rows, theta, random.vector(60, 1));
      await normal.factorize(theta);
      const residual = distance(product(rows, theta, await normal.solve(b)), b);
      expect(residual / Math.max(...b.map(Math.abs)), `seed ${seed}`).toBeLessThan(1e-11);
    }
  });
});

describe('normal equations', () => {
  const A = SparseMatrix.fromDense([
    [1, 1, 0],
    [0, 1, 0],
  ]);

  it('finds the dense columns, and keeps the factor sparse', async () => {
    const B = SparseMatrix.fromDense(rowsOf(new Random(1), 300, 2));
    const [treated, untreated] = [await normalEquations(B), await normalEquations(B, { denseMethod: 'none' })];
    expect([...treated.stats.denseColumns]).toEqual([600, 601]);
    expect(untreated.stats.nnzL).toBe((300 * 301) / 2);
    expect(treated.stats.nnzL).toBeLessThan(2000);
    expect((await normalEquations(SparseMatrix.fromDense(rowsOf(new Random(1), 50, 200)))).stats.denseMethod).toBe(
      'none',
    );
  });

  it('takes a matrix without rows or without columns', async () => {
    for (const [rows, cols] of [
      [0, 0],
      [0, 2],
      [2, 0],
    ]) {
      const normal = await normalEquations(SparseMatrix.fromTriplets({ rows, cols, i: [], j: [], values: [] }));
      await normal.factorize(new Array(cols).fill(1));
      expect(await normal.solve(new Float64Array(rows))).toEqual(new Float64Array(rows));
    }
  });

  it('runs calls in their order, on copies of their arguments', async () => {
    const normal = await normalEquations(A, { threads: 4 });
    const theta = [1, 1, 1];
    const calls = [normal.factorize(theta), normal.solve([2, 1])];
    calls.push(normal.factorize(theta.fill(2)), normal.solve([2, 1]));
    const [, first, , second] = await Promise.all(calls);
    expect([first, second]).toEqual([Float64Array.of(1, 0), Float64Array.of(0.5, 0)]);
  });

  it('names what is wrong, and stays usable', async () => {
    const refused = (call: Promise<unknown>, code: string, message: RegExp) =>
      expect(call).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    await refused(normalEquations([[1]] as never), 'INVALID_INPUT', /SparseMatrix/);
    await refused(normalEquations(A, { denseColumns: [1, 1] }), 'INVALID_INPUT', /denseColumns\[1\] is 1/);
    await refused(normalEquations(A, { denseColumns: [3] }), 'INVALID_INPUT', /from 0 to 2/);
    await refused(normalEquations(A, { dense: 1 } as never), 'INVALID_INPUT', /no field 'dense'/);
    await refused(normalEquations(A, { threads: 0 }), 'INVALID_INPUT', /threads/);
    const normal = await normalEquations(A);
    await refused(normal.solve([1, 1]), 'NOT_FACTORIZED', /factorize/);
    await refused(normal.factorize([1, 1]), 'INVALID_INPUT', /3 numbers, one for each column/);
    await refused(normal.factorize([1, -1, 1]), 'INVALID_INPUT', /theta\[1\] is -1/);
    await refused(normal.factorize([1e308, 1e308, 1]), 'INVALID_INPUT', /Row 0 .* overflows/);
    await normal.factorize([1, 0, 1]);
    await refused(normal.solve([1, NaN]), 'INVALID_INPUT', /b\[1\] is NaN/);
    await refused(normal.solve([1, 1]), 'SINGULAR', /Row 1/);
    const reason = new Error('enough');
    await expect(normal.factorize([1, 1, 1], { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    expect(await normal.solve([3, 0])).toEqual(Float64Array.of(3, 0));
    normal.dispose();
    await refused(normal.solve([1, 0]), 'DISPOSED', /disposed/);
  });
});

it('an aborted solve does not wait for the calls ahead of it', async () => {
  const normal = await normalEquations(SparseMatrix.identity(2), { threads: 2 });
  const controller = new AbortController();
  const ahead = normal.factorize([1, 2]).then(() => 'ahead');
  const aborted = normal.solve([1, 1], { signal: controller.signal }).catch((reason) => reason);
  const behind = normal.solve([3, 4]);
  controller.abort('enough');
  expect(await Promise.race([ahead, aborted])).toBe('enough');
  expect([...(await behind)]).toEqual([3, 2]);
});
