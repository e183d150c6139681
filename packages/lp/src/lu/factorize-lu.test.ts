import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { backwardError, readMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import { Random, sparseOf } from '../random.fixture';
import { factorizeLu, type LuFactor } from './factorize-lu';

function expectSolves(A: SparseMatrix): LuFactor {
  const lu = factorizeLu(A);
  const b = new Random(A.rows).vector(A.rows);
  expect(backwardError(A, lu.solve(b), b)).toBeLessThanOrEqual(1e-14);
  expect(backwardError(A.transpose(), lu.solve(b, { transpose: true }), b)).toBeLessThanOrEqual(1e-14);
  return lu;
}

/** Random values on a 7-point grid. */
function mesh(side: number, diagonal: (i: number) => number): number[][] {
  const random = new Random(side);
  const n = side ** 3;
  const rows = Array.from({ length: n }, (_, i) => new Array<number>(n).fill(0).with(i, diagonal(i)));
  for (let i = 0; i < n; i++) {
    for (const stride of [1, side, side * side]) {
      if (Math.floor(i / stride) % side === side - 1) continue;
      rows[i][i + stride] = random.entry();
      rows[i + stride][i] = random.entry();
    }
  }
  return rows;
}

describe('factorizeLu', () => {
  it.each([0, 1, 2, 3, 5, 10, 50, 200])('solves a badly scaled matrix of order %i', (n) => {
    const random = new Random(n);
    const rows = Array.from({ length: n }, (_, i) => {
      const scale = 10 ** random.integer(-30, 30);
      const row = random.vector(n, 4 / n).with(n - 1 - i, 1);
      return row.map((entry) => entry * scale);
    });
    expectSolves(sparseOf(rows));
  });

  it.each([8, 1e-9])('takes a mesh with diagonal %d by fronts', (size) => {
    expect(expectSolves(sparseOf(mesh(10, (i) => (i % 4 === 0 ? 0 : size)))).stats.strategy).toBe('frontal');
  });

  it('recovers from the growth that a lax threshold allows', () => {
    const A = sparseOf(mesh(8, () => 1e-13));
    const b = new Random(1).vector(A.rows);
    expect(backwardError(A, factorizeLu(A, { pivotThreshold: 1e-16 }).solve(b), b)).toBeLessThanOrEqual(1e-12);
  });

  it('uses both triangles of a symmetric matrix', () => {
    const A = SparseMatrix.fromTriplets({ rows: 2, cols: 2, i: [1], j: [0], values: [2], symmetric: true });
    expect([...factorizeLu(A).solve([2, 4])]).toEqual([2, 1]);
  });

  it.each([2, 10])('names the empty column of a mesh of side %i', (side) => {
    const A = sparseOf(mesh(side, () => 8).map((row) => row.with(5, 0)));
    expect(() => factorizeLu(A)).toThrow(expect.objectContaining({ code: 'SINGULAR', index: 5 }));
  });

  it('refuses what it cannot solve', () => {
    expect(() => factorizeLu(sparseOf([[1, 2]], 2))).toThrow(/square/);
    expect(() => factorizeLu(sparseOf([[1]])).solve([1, 2])).toThrow(/Expected 1 entries/);
    expect(() => factorizeLu(sparseOf([[1]])).solve([NaN])).toThrow(/finite/);
    expect(() => factorizeLu(sparseOf([[1e-200]])).solve([1e200])).toThrow(/overflows/);
  });
});

const data = process.env.TASKFRONT_DATA;

describe.runIf(data)('public unsymmetric matrices', () => {
  const folder = join(data ?? '', 'unsymmetric');
  it.each(data ? readdirSync(folder) : [])('%s solves, transposed too', async (file) => {
    expectSolves(await readMatrix(join(folder, file)));
  });
});
