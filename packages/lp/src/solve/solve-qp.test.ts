import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import { dot, Random } from '../random.fixture';
import { faultOf, randomQp } from './problems.fixture';
import { solveLp, solveQp } from './solve-lp';

/** The point of x + y ≤ 2 nearest to (2, 3) is (0.5, 1.5). */
const nearest = {
  Q: [
    [2, 0],
    [0, 2],
  ],
  c: [-4, -6],
  offset: 13,
  A: [[1, 1]],
  rowUpper: 2,
};

describe('solveQp', () => {
  it("answers in the caller's terms, and leaves the problem as it was", async () => {
    const problem = structuredClone(nearest);
    const { status, method, objective, x, duals, reducedCosts } = await solveQp(problem);
    expect([status, method]).toEqual(['optimal', 'ipm']);
    expect([objective, ...x, ...duals, ...reducedCosts]).toEqual(
      [4.5, 0.5, 1.5, -3, 0, 0].map((value) => expect.closeTo(value, 6)),
    );
    expect(problem).toEqual(nearest);
  });

  it.each([
    [{}, 20],
    [{ presolve: false, scale: false }, 8],
    [{ system: 'dual-normal' }, 3],
    [{ system: 'pivoted' }, 8],
  ])('proves its answer to random problems with %j', async (options, size) => {
    const seen = new Set();
    for (let seed = 0; seed < 200; seed++) {
      const qp = randomQp(seed, size);
      const result = await solveQp(qp, options);
      expect(faultOf(qp, result, 1e-5), `seed ${seed}`).toBeUndefined();
      seen.add(result.status);
    }
    expect([...seen].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it('gives the same answer whatever the units', async () => {
    for (let seed = 0; seed < 150; seed++) {
      const qp = randomQp(seed, 10);
      const random = new Random(seed);
      const unit = () => 10 ** random.integer(-3, 3);
      const [r, s, money] = [qp.A.map(unit), qp.c.map(unit), unit()];
      const scaled = {
        sense: qp.sense,
        offset: qp.offset * money,
        Q: qp.Q.map((row, i) => row.map((entry, j) => entry * s[i] * s[j] * money)),
        A: qp.A.map((row, i) => row.map((entry, j) => entry * r[i] * s[j])),
        c: qp.c.map((cost, j) => cost * s[j] * money),
        rowLower: qp.rowLower.map((bound, i) => bound * r[i]),
        rowUpper: qp.rowUpper.map((bound, i) => bound * r[i]),
        colLower: qp.colLower.map((bound, j) => bound / s[j]),
        colUpper: qp.colUpper.map((bound, j) => bound / s[j]),
      };
      const [plain, other] = [await solveQp(qp), await solveQp(scaled)];
      expect(other.status, `seed ${seed}`).toBe(plain.status);
      if (plain.status === 'optimal')
        expect(
          (other.objective / money - plain.objective) / (1 + Math.abs(plain.objective)),
          `seed ${seed}`,
        ).toBeCloseTo(0, 4);
    }
  });

  it('finds a distant optimum, and does not take slight curvature for none', async () => {
    const { status, x } = await solveQp({ Q: [[1e-10]], c: [-1], A: [] });
    expect([status, x[0] / 1e10]).toEqual(['optimal', expect.closeTo(1, 5)]);
  });

  it('does not take an ill-conditioned Q for a singular one', async () => {
    const { status, objective } = await solveQp({
      Q: [
        [1, 1],
        [1, 1 + 1e-7],
      ],
      c: [-1, 1],
      A: [],
      colLower: -Infinity,
    });
    expect([status, objective / -20000000.5]).toEqual(['optimal', expect.closeTo(1, 7)]);
  });

  it.each([
    [0, 1e9],
    [-1e9, Infinity],
    [-1e12, 1e12],
  ])('fits underdetermined data within the bounds %d and %d', async (colLower, colUpper) => {
    for (let seed = 0; seed < 30; seed++) {
      const random = new Random(seed);
      const F = SparseMatrix.fromDense(
        Array.from({ length: 4 }, () => Array.from({ length: 9 }, () => random.integer(-3, 3))),
      );
      const b = F.multiply(Array.from({ length: 9 }, () => random.integer(0, 5)));
      const c = F.multiplyTransposed(b).map((slope) => -slope);
      const { status, objective } = await solveQp({ Q: F.gram(), c, offset: dot(b, b) / 2, A: [], colLower, colUpper });
      expect([status, objective], `seed ${seed}`).toEqual(['optimal', expect.closeTo(0, 6)]);
    }
  });

  it('honours a distant bound that binds', async () => {
    const { status, x } = await solveQp({
      Q: [
        [1, 0],
        [0, 0],
      ],
      c: [-1, -1],
      A: [],
      colUpper: 1e8,
    });
    expect([status, x[1] / 1e8]).toEqual(['optimal', expect.closeTo(1, 7)]);
  });

  it('finds x where the objective is far below 1', async () => {
    const Q = SparseMatrix.fromDiagonal([1e-8, 2e-8, 4e-8, 0, 0]);
    const { x } = await solveQp({ Q, c: [0, 0, 0, 1, 1], A: [[1, 1, 1, 1, -1]], rowLower: 1, rowUpper: 1 });
    expect([...x]).toEqual([4 / 7, 2 / 7, 1 / 7, 0, 0].map((weight) => expect.closeTo(weight, 4)));
  });

  it('takes a sparse Q in symmetric storage, on more threads than cores', async () => {
    const Q = gridMatrix({ size: [30, 30, 1], stencil: 'faces', unknowns: 1 });
    const wanted = Float64Array.from({ length: Q.cols }, (_, j) => (j % 3 === 0 ? 0 : 1));
    const c = Q.multiply(wanted).map((slope, j) => 1 - wanted[j] - slope);
    const { x } = await solveQp({ Q, c, A: [] }, { normal: { threads: 6 } });
    expect(Math.max(...x.map((value, j) => Math.abs(value - wanted[j])))).toBeLessThan(1e-5);
  });

  it('solves a program without curvature by either method', async () => {
    const linear = { ...nearest, Q: SparseMatrix.fromEntries({ rows: 2, cols: 2, entries: [] }) };
    expect(await solveQp(linear, { method: 'simplex' })).toMatchObject({ status: 'optimal', objective: 1 });
  });

  it.each([
    [
      {
        Q: [
          [1, 2],
          [2, 1],
        ],
        colNames: ['a', 'b'],
      },
      /not positive semidefinite: column '[ab]'/,
    ],
    [
      {
        Q: [
          [1e-20, 1.0001],
          [1.0001, 1e20],
        ],
      },
      /not positive semidefinite/,
    ],
    [
      {
        Q: [
          [0, 1e-9],
          [1e-9, 1],
        ],
      },
      /not positive semidefinite: column 0/,
    ],
    [
      {
        Q: [
          [1, 0],
          [0, -1e-30],
        ],
      },
      /not positive semidefinite: column 1/,
    ],
    [{ sense: 'max' }, /not negative semidefinite/],
  ])('refuses %j as not convex', async (change, message) => {
    await expect(solveQp({ ...nearest, ...change })).rejects.toMatchObject({
      code: 'NOT_POSITIVE_DEFINITE',
      message: expect.stringMatching(message),
    });
  });

  it.each([
    [{ Q: [[2, 1]] }, {}, /Q is 1 × 2, but must be 2 × 2/],
    [
      {
        Q: [
          [2, NaN],
          [0, 2],
        ],
      },
      {},
      /Q\[0\]\[1\]/,
    ],
    [{ Q: 3 }, {}, /Q must be a sparse matrix/],
    [{}, { method: 'simplex' }, /takes no Q/],
    [{}, { system: 'dense' }, /'augmented'/],
  ])('refuses %j with %j', async (change, options, message) => {
    await expect(solveQp({ ...nearest, ...change }, options)).rejects.toMatchObject({
      code: 'INVALID_INPUT',
      message: expect.stringMatching(message),
    });
  });

  it('refuses one triangle that is not marked as such', async () => {
    const Q = SparseMatrix.fromDense([
      [2, 1],
      [0, 2],
    ]);
    await expect(solveQp({ ...nearest, Q })).rejects.toMatchObject({
      code: 'NOT_SYMMETRIC',
      message: expect.stringMatching(/^Q is not/),
    });
  });

  it('is named by solveLp, which would otherwise drop Q', async () => {
    await expect(solveLp(nearest)).rejects.toThrow(/solveQp/);
  });
});
