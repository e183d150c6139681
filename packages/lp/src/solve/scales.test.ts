import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import { toModel } from '../problem/problem';
import { dot, Random, transposed } from '../random.fixture';
import { certifyInfeasible, certifyUnbounded } from './certificates';
import { evaluate, worstResidual } from './residuals';
import { solveLp, solveQp } from './solve-lp';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

/** s[k+1] = 1.25 s[k] + u[k] from s[0] = 5, with |u| ≤ 1. The state runs away, and nothing bounds it. */
function unstablePlant(steps) {
  const each = (u, s) => Array.from({ length: 2 * steps }, (_, j) => (j < steps ? u : s));
  const entries = [];
  for (let k = 0; k < steps; k++) {
    entries.push([k, k, -1], [k, steps + k, 1]);
    if (k > 0) entries.push([k, steps + k - 1, -1.25]);
  }
  const side = Array.from({ length: steps }, (_, k) => (k === 0 ? 6.25 : 0));
  const A = SparseMatrix.fromEntries({ rows: steps, cols: 2 * steps, entries });
  return {
    A,
    c: each(1, 0),
    rowLower: side,
    rowUpper: side,
    colLower: each(-1, -Infinity),
    colUpper: each(1, Infinity),
  };
}

describe('each variable on its own scale', () => {
  it.each([
    [-2e5, 0],
    [-2e7, 0],
    [-2e15, 0],
    [-2, 1e10],
  ])('is right beside a cost of %d and an offset of %d', async (cost, offset) => {
    const Q = SparseMatrix.fromDiagonal([2, 1, 1]).add(SparseMatrix.fromDense([[0, 1, 1]]).gram());
    const { status, x } = await solveQp({ Q, c: [cost, -1.1, -1.9], offset, A: [] });
    expect([status, x[0] / cost, x[1], x[2]]).toEqual(['optimal', ...near([-0.5, 0.1, 0.9], 12)]);
  });

  it.each([1e9, 1e12])('is right under a weight of %d', async (weight) => {
    // weight · (x − y)² + (x − 1)² + (y − 3)², halved.
    const Q = SparseMatrix.fromDense([[1, -1]])
      .gram()
      .scale(weight)
      .add(SparseMatrix.identity(2));
    const { status, x, objective } = await solveQp({ Q, c: [-1, -3], offset: 5, A: [] });
    const half = 1 / (2 * weight + 1);
    expect([status, ...x, objective]).toEqual(['optimal', ...near([2 - half, 2 + half, 1 - half], 10)]);
  });

  it('is polished in a program of many columns, one of which has nearly all of the objective', async () => {
    const Q = gridMatrix({ size: [25, 25, 1], stencil: 'faces', unknowns: 1 });
    const wanted = Float64Array.from({ length: Q.cols }, (_, j) => (j === 0 ? 1e6 : j % 3));
    const c = Q.multiply(wanted).map((slope, j) => Number(wanted[j] === 0) - slope);
    const { status, x } = await solveQp({ Q, c, A: [] });
    expect(status).toBe('optimal');
    expect(Math.max(...x.map((value, j) => Math.abs(value - wanted[j])))).toBeLessThan(1e-8);
  });

  it.each([1e4, 1e6])('is right in a narrow box that lies %d from zero', async (shift) => {
    const Q = gridMatrix({ size: [12, 12, 1], stencil: 'faces', unknowns: 1 });
    const wanted = Float64Array.from({ length: Q.cols }, (_, j) => shift + [0, 1 / 64, 1 / 8, 1 / 4][j % 4]);
    const held = (j) => [1 / 256, 0, 0, -1 / 256][j % 4];
    const c = Q.multiply(wanted).map((slope, j) => held(j) + 1 - slope);
    const total = wanted.reduce((sum, value) => sum + value);
    const bounds = { rowLower: total, rowUpper: total, colLower: shift, colUpper: shift + 1 / 4 };
    const { status, x } = await solveQp({ Q, c, A: [new Array(Q.cols).fill(1)], ...bounds });
    expect(status).toBe('optimal');
    expect(Math.max(...x.map((value, j) => Math.abs(value - wanted[j])))).toBeLessThan(1e-8);
  });

  it('is checked: a large term hides no other', () => {
    const model = toModel({ A: [[0, 1, 1]], c: [-1e15, 1, 2], rowLower: 1, colUpper: 1 });
    const error = (x) => worstResidual(evaluate(model, { x: Float64Array.from(x), y: Float64Array.of(1) }).residuals);
    expect(error([1, 1, 0])).toBeLessThan(1e-14);
    expect(error([1, 0.999, 0.001])).toBeGreaterThan(1e-5);
  });
});

/** Shipping from n sources to n sinks, which want more than there is. The last n columns make that up, at a price. */
function shipping(n, { penalty = 100, common = 0, offset = 0, least = 0 }) {
  const random = new Random(n);
  const amounts = (from) => Array.from({ length: n }, () => from + random.integer(0, 255) / 256 + n * least);
  const sides = [...amounts(1), ...amounts(2)];
  const [entries, c] = [[], []];
  for (let j = 0; j < n * n; j++) {
    entries.push([Math.floor(j / n), j, 1], [n + (j % n), j, 1]);
    c.push(common + random.integer(0, 2 ** 20) / 2 ** 16);
  }
  for (let i = 0; i < n; i++) entries.push([n + i, c.push(common + penalty) - 1, 1]);
  const A = SparseMatrix.fromEntries({ rows: 2 * n, cols: c.length, entries });
  return { A, c, offset, rowLower: sides, rowUpper: sides, colLower: c.map((_, j) => (j < n * n ? least : 0)) };
}

describe.each(['simplex', 'ipm'] as const)('a part of the objective that no choice changes, by %s', (method) => {
  it.each([{ penalty: 1e9 }, { penalty: 1e11 }, { common: 1e8 }, { common: 1e10 }, { offset: 1e12 }, { least: 1e4 }])(
    'hides no choice: %j',
    async (change) => {
      const [plain, problem] = [shipping(40, {}), shipping(40, change)];
      const wanted = await solveLp(plain);
      const { status, x } = await solveLp(problem, { method });
      const error = [...x].map((value, j) => value - problem.colLower[j] - wanted.x[j]);
      expect(status).toBe('optimal');
      expect(Math.abs(dot(error, plain.c))).toBeLessThan(1e-7 * dot([...wanted.x].slice(0, 1600), plain.c));
      // Two routes nearly tie, and the interior point leaves a little on the dearer one.
      expect(Math.max(...error.map(Math.abs))).toBeLessThan(method === 'ipm' ? 1e-3 : 1e-9);
    },
  );
});

describe('a proof', () => {
  it.each([30, 100])('is not found for an unstable plant of %i steps', async (steps) => {
    const plant = unstablePlant(steps);
    const results = [
      await solveQp({ ...plant, Q: SparseMatrix.identity(2 * steps) }),
      await solveLp(plant, { method: 'ipm', presolve: false }),
      await solveLp(plant),
    ];
    for (const { status, x } of results) {
      expect([status, x[0], (x[2 * steps - 1] - 4) / 1.25 ** steps]).toEqual(['optimal', ...near([-1, 1], 7)]);
    }
  });

  it('assumes no size of a point, nor of a dual', () => {
    const ray = Float64Array.from({ length: 100 }, (_, k) => 1.25 ** -k);
    expect(certifyInfeasible(toModel(unstablePlant(100)), ray)).toBeUndefined();
    // x ≤ y and y ≤ 1 + (1 − 1e-10) x meet at 1e10.
    const wedge = toModel({
      A: [
        [1, -1],
        [1e-10 - 1, 1],
      ],
      c: [-1, 0],
      rowUpper: [0, 1],
    });
    expect(certifyUnbounded(wedge, Float64Array.of(1, 1))).toBeUndefined();
  });
});

describe.each(['simplex', 'ipm'] as const)('odd bounds, by %s', (method) => {
  it.each([1e15, 1e18])('may stand in for infinity at %d', async (huge) => {
    for (let seed = 0; seed < 20; seed++) {
      const random = new Random(seed);
      const integers = (length) => Array.from({ length }, () => random.integer(-5, 5));
      const [A, x, y] = [[0, 1, 2].map(() => integers(5)), integers(5), integers(3).map((dual) => 1e6 * dual)];
      // c = Aᵀy, so every feasible point has the same objective.
      const [side, c] = [A.map((row) => dot(row, x)), transposed(A, 5).map((column) => dot(column, y))];
      const result = await solveLp(
        { A, c, rowLower: side, rowUpper: side, colLower: -huge, colUpper: huge },
        { method },
      );
      const found = [result.status, result.objective, ...A.map((row) => dot(row, result.x))];
      expect(found, `seed ${seed}`).toEqual(['optimal', expect.closeTo(dot(side, y), 2), ...near(side, 9)]);
    }
  });

  it('bind however distant they are', async () => {
    const { status, x } = await solveLp({ A: [[0, 1]], c: [-1, 1], rowLower: 3, colUpper: 1e18 }, { method });
    expect([status, ...x]).toEqual(['optimal', 1e18, 3]);
  });

  it('are not called infeasible for round-off in place of a zero', async () => {
    const problem = { A: [[1, 1, 0]], c: [1, 1, -1], rowUpper: 0.3 - 0.1 - 0.2, colUpper: 5 };
    expect(await solveLp(problem, { method })).toMatchObject({ status: 'optimal', objective: -5 });
    expect((await solveLp({ ...problem, rowUpper: -1e-12 }, { method })).status).toBe('infeasible');
  });
});
