import { SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import { Random, solveDense, sparseOf, transposed } from '../random.fixture';
import { BasisFactor } from './basis-factor';
import { BasisLu } from './basis-lu';
import { type BasisLuOptions, resolveBasisOptions } from './basis-options';
import { SparseVector } from './sparse-vector';

function expectSolves(lu: BasisLu, A: number[][], b: number[]): void {
  const cols = A[0].length;
  const B = A.map((row, i) => Array.from(lu.basis, (j) => (j < cols ? row[j] : Number(j - cols === i))));
  const x = new SparseVector(b.length);
  for (const isTransposed of [false, true]) {
    const expected = solveDense(isTransposed ? transposed(B) : B, b);
    if (isTransposed) lu.btran(x.assign(b));
    else lu.ftran(x.assign(b));
    const size = Math.max(1, ...expected.map(Math.abs));
    expect(Math.max(...expected.map((value, k) => Math.abs(value - x.values[k]))) / size).toBeLessThan(1e-9);
    const listed = [...x.index.subarray(0, x.count)].sort((p, q) => p - q);
    expect(listed).toEqual([...x.values.keys()].filter((k) => x.values[k] !== 0));
  }
}

/** Makes random replacements that have sound pivots, and checks solves of every density on the way. */
function walk(seed: number, size: number, steps: number, options: BasisLuOptions): BasisLu {
  const random = new Random(seed);
  const A = Array.from({ length: size }, () => random.vector(3 * size, random.pick([2, 4, 6]) / size));
  const lu = new BasisLu(sparseOf(A, 3 * size), undefined, options);
  const column = new SparseVector(size);
  for (let step = 0; step < steps; ) {
    const entering = random.integer(0, 4 * size - 1);
    const { values } = lu.ftranColumn(entering, column);
    const largest = Math.max(...values.map(Math.abs));
    if (largest === 0) continue;
    const position = random.pick([...values.keys()].filter((r) => Math.abs(values[r]) >= 0.3 * largest));
    // Another column's spike must not be taken for this one's.
    if (step % 3 === 0) lu.ftranColumn(random.integer(0, size), column);
    expect(lu.replace(position, entering)).not.toBe('refused');
    if (++step % 10 === 0) expectSolves(lu, A, random.vector(size, random.pick([1.5 / size, 0.2, 1])));
  }
  return lu;
}

describe('column replacements', () => {
  it.each(['modified', 'plain'] as const)('match a dense solve through compactions, with the %s update', (update) => {
    for (const size of [20, 33, 70]) {
      const { stats } = walk(size, size, 400, { update, spareStorage: 0, maxGrowth: Infinity });
      expect(stats.compactions).toBeGreaterThan(0);
      expect(stats.factorizations).toBeLessThan(5);
    }
  });

  it.each([1, 2, 3, 5, 10, 50])('match a dense solve at size %i with the default rules', (size) => {
    walk(size, size, 200, {});
  });

  it('reinvert on growth, on count and on a small diagonal', () => {
    const count = (options: BasisLuOptions): number => walk(1, 30, 100, options).stats.factorizations;
    expect(count({ maxGrowth: Infinity })).toBe(1);
    expect(count({})).toBeGreaterThan(count({ maxGrowth: 2 }));
    expect(count({ maxUpdates: 0 })).toBe(101);
    expect(count({ maxGrowth: Infinity, maxUpdates: 9 })).toBe(11);
    expect(new BasisLu(sparseOf([[1e-7]])).replace(0, 0)).toBe('refactorized');
    expect(new BasisLu(sparseOf([[1e-7]]), undefined, { minDiagonal: 1e-8 }).replace(0, 0)).toBe('updated');
  });

  it('fail the stability check when the pivots by row and by column differ, and change nothing', () => {
    const A = sparseOf(
      [
        [2, 1, 4],
        [0, 3, 6],
      ],
      3,
    );
    const factor = new BasisFactor(A, resolveBasisOptions({}));
    const x = new SparseVector(2);
    factor.factorize(Int32Array.of(0, 1));
    factor.ftranColumn(2, x);
    expect(factor.update(0, x.values[0] * (1 + 1e-6))).toBe(false);
    factor.ftranColumn(2, x);
    expect([...x.values]).toEqual([1, 2]);
    expect(factor.update(0, x.values[0])).toBe(true);
  });

  it('keep hyper-sparse solves right in a large basis', () => {
    const random = new Random(3);
    const size = 5000;
    const j = Array.from({ length: 2 * size }, (_, p) => p >> 1);
    const i = j.map(() => random.integer(0, size - 1));
    const A = SparseMatrix.fromTriplets({ rows: size, cols: size, i, j, values: random.vector(2 * size) });
    const lu = new BasisLu(A);
    const [column, row] = [new SparseVector(size), new SparseVector(size)];
    for (let entering = 0; entering < 3000; entering++) {
      const { index, count, values } = lu.ftranColumn(entering, column);
      const position = index.subarray(0, count).reduce((p, q) => (Math.abs(values[q]) > Math.abs(values[p]) ? q : p));
      expect(lu.replace(position, entering)).not.toBe('refused');
      if (entering % 50 > 0) continue;
      lu.btran(row.clear().add(position, 1));
      const products = [...A.transpose().multiply(row.values), ...row.values];
      expect(lu.basis.every((k, r) => Math.abs(products[k] - Number(r === position)) < 1e-10)).toBe(true);
      expect(row.count).toBeLessThan(size / 10);
    }
  });

  it('are refused when the basis would be singular, and leave it usable', () => {
    const A = [
      [0.1, 0.7, 0.1 * 3 + 0.7 / 3],
      [0.3, 0.2, 0.3 * 3 + 0.2 / 3],
      [0.9, 0.4, 0.9 * 3 + 0.4 / 3],
    ];
    const lu = new BasisLu(sparseOf(A), [0, 1, 3]);
    expect(lu.replace(2, 2)).toBe('refused');
    expect(lu.replace(2, 0)).toBe('refused');
    expect([...lu.basis]).toEqual([0, 1, 3]);
    expectSolves(lu, A, [1, 2, 3]);
    expect(lu.replace(0, 2)).not.toBe('refused');
    expectSolves(lu, A, [1, 2, 3]);
  });
});

describe('factorization', () => {
  it.each([11, 12, 31, 32, 33, 65])('finishes a full matrix of order %i', (size) => {
    const random = new Random(size);
    const A = Array.from({ length: size }, () => random.vector(size));
    const lu = new BasisLu(sparseOf(A), [...A.keys()]);
    expect(lu.stats).toMatchObject({ nucleus: size, dense: size < 12 ? 0 : size });
    expectSolves(lu, A, random.vector(size));
  });

  it('leaves no nucleus of a permuted triangle', () => {
    const A = [
      [0, 2, 0],
      [1, 3, 4],
      [0, 5, 6],
    ];
    expect(new BasisLu(sparseOf(A), [2, 0, 1]).stats).toMatchObject({ nucleus: 0, entries: 6 });
  });

  it('reports dependent columns, and repairs them with slacks', () => {
    for (let seed = 0; seed < 60; seed++) {
      const random = new Random(seed);
      const size = random.integer(6, 45);
      const density = random.pick([2 / size, 1]);
      const columns = Array.from({ length: size }, (_, j) => random.vector(size, density).with(j, size));
      const lost = random.integer(1, 3);
      for (let j = 0; j < lost; j++) {
        const [u, v, s] = [columns[3], columns[random.integer(4, size - 1)], random.pick([0, 0.3])];
        columns[j] = u.map((entry, i) => s * entry + j * v[i]);
      }
      const A = transposed(columns);
      const lu = new BasisLu(sparseOf(A), [...A.keys()]);
      expect(lu.dependent).toHaveLength(lost);
      expect(() => lu.ftran(new SparseVector(size))).toThrow(expect.objectContaining({ code: 'SINGULAR' }));
      for (const { position, slack } of lu.repair()) expect(lu.basis[position]).toBe(slack);
      expectSolves(lu, A, random.vector(size));
    }
  });

  it('finds a repeated slack', () => {
    const lu = new BasisLu(sparseOf([[1], [1]], 1), [1, 1]);
    expect(lu.dependent).toEqual([{ position: 1, column: 1, slack: 2 }]);
  });

  it('refuses bad arguments, and stays as it was', () => {
    const A = sparseOf([[2]]);
    const lu = new BasisLu(A, [0]);
    const calls = [
      () => lu.factorize([0, 1]),
      () => lu.factorize([2]),
      () => lu.replace(1, 0),
      () => lu.replace(0, 0.5),
      () => lu.ftran(new SparseVector(2)),
      () => new SparseVector(1).add(1, 1),
      () => new SparseVector(1).assign([NaN]),
      () => new BasisLu(A, [0], { pivotThreshold: 0 }),
      () => new BasisLu(sparseOf([[NaN]])),
    ];
    for (const call of calls) expect(call).toThrow(expect.objectContaining({ code: 'INVALID_INPUT' }));
    expectSolves(lu, [[2]], [3]);
  });
});

describe('hard bases', () => {
  function factorized(n: number, list: (add: (i: number, j: number, value: number) => void) => void) {
    const entries: [number, number, number][] = [];
    list((i, j, value) => entries.push([i, j, value]));
    const A = SparseMatrix.fromEntries({ rows: n, cols: n, entries });
    const basis = Int32Array.from({ length: n }, (_, j) => j);
    const lu = new BasisLu(A, basis);
    const expected = Array.from(basis, (j) => 1 + Math.sin(j) / 2);
    const { values } = lu.ftran(new SparseVector(n).assign(A.multiply(expected)));
    expect(Math.max(...expected.map((value, j) => Math.abs(values[j] - value)))).toBeLessThan(1e-11);
    return { A, basis };
  }

  it.each([
    [1, 4, 1],
    [-1, 2.5, -1],
    [-2.5, 1, 2.5],
  ])('the periodic matrix (%d, %d, %d) does not grow', (below, diagonal, above) => {
    for (const n of [10, 20, 31, 200, 3000]) {
      factorized(n, (add) => {
        for (let i = 0; i < n; i++) [add(i, i, diagonal), add(i, (i + 1) % n, above), add((i + 1) % n, i, below)];
      });
    }
  });

  it("nor does Wilkinson's", () => {
    factorized(70, (add) => {
      for (let i = 0; i < 70; i++)
        for (let j = 0; j < 70; j++) if (j <= i || j === 69) add(i, j, j === i || j === 69 ? 1 : -1);
    });
  });

  it.each([1, 3])('%i dense rows cost work in proportion to the order', (rails) => {
    const n = 8000;
    const { A, basis } = factorized(n, (add) => {
      for (let i = 0; i < n; i++) {
        add(i, i, i < rails ? n + 1 : 3 + rails);
        for (let rail = 0; i >= rails && rail < rails; rail++) [add(i, rail, -0.5), add(rail, i, -1 / (1 + rail))];
        if (i > rails) [add(i, i - 1, -1), add(i - 1, i, -0.7)];
      }
    });
    const factor = new BasisFactor(A, resolveBasisOptions({}));
    factor.factorize(basis);
    expect(factor.record.work).toBeLessThan(100 * n);
  });
});
