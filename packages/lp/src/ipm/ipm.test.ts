import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it, vi } from 'vitest';
import { PrimalNormal } from '../kkt/primal-normal';
import type { LpOptions, LpProgress } from '../method/lp-options';
import type { LpProblem } from '../problem/problem';
import { Random } from '../random.fixture';
import { faultOf, randomLp } from '../solve/problems.fixture';
import { solveLp } from '../solve/solve-lp';
import { PredictorCorrector } from './predictor-corrector';

const method = 'ipm';

/** A fit in the 1-norm: each coefficient is a free, dense column. */
function fit(points: number, coefficients: number): LpProblem {
  const random = new Random(points);
  const entries: [number, number, number][] = [];
  for (let i = 0; i < points; i++) {
    for (let j = 0; j < coefficients; j++) entries.push([i, j, random.next() - 0.5]);
    entries.push([i, coefficients + 2 * i, 1], [i, coefficients + 2 * i + 1, -1]);
  }
  const cols = coefficients + 2 * points;
  const b = random.vector(points, 1);
  const c = Array.from({ length: cols }, (_, j) => (j < coefficients ? 0 : 1));
  const A = SparseMatrix.fromEntries({ rows: points, cols, entries });
  return { A, c, rowLower: b, rowUpper: b, colLower: c.map((cost) => (cost === 0 ? -Infinity : 0)) };
}

/** The polynomial nearest to |t| in the largest error: two rows for each point. */
function chebyshev(points: number, degree: number): LpProblem {
  const t = Array.from({ length: points }, (_, k) => (2 * k) / (points - 1) - 1);
  const A = t.flatMap((at) =>
    [1, -1].map((sign) => [...Array.from({ length: degree + 1 }, (_, n) => sign * Math.cos(n * Math.acos(at))), 1]),
  );
  return {
    A,
    c: [...new Array(degree + 1).fill(0), 1],
    rowLower: t.flatMap((at) => [Math.abs(at), -Math.abs(at)]),
    colLower: -Infinity,
  };
}

/** Hourly dispatch of plants whose capacities, dense columns, are chosen too. */
function expansion(hours: number, plants: number): LpProblem {
  const random = new Random(hours);
  const entries: [number, number, number][] = [];
  const c = Array.from({ length: plants }, (_, k) => hours * (12 - 1.3 * k));
  const [rowLower, rowUpper] = [[], []];
  for (let hour = 0; hour < hours; hour++) {
    const balance = rowLower.push(600 + 250 * Math.sin((hour * Math.PI) / 12) + 80 * random.next()) - 1;
    rowUpper.push(rowLower[balance]);
    for (let k = 0; k < plants; k++) {
      const [output, row] = [c.push(k < 2 ? 0 : 10 * k + random.next()) - 1, rowLower.push(-Infinity) - 1];
      rowUpper.push(0);
      entries.push([balance, output, 1], [row, output, 1], [row, k, k < 2 ? -random.next() : -1]);
    }
  }
  return { A: SparseMatrix.fromEntries({ rows: rowLower.length, cols: c.length, entries }), c, rowLower, rowUpper };
}

async function watched(problem: LpProblem, options: LpOptions = {}) {
  const seen: LpProgress[] = [];
  const result = await solveLp(problem, { method, ...options, onIteration: (progress) => seen.push(progress) });
  return { ...result, seen, systems: [...new Set(seen.map(({ system }) => system))] };
}

describe('the interior-point method', () => {
  it("takes the dual's normal equations for a tall problem", async () => {
    const { systems, objective } = await watched(chebyshev(1001, 2));
    // |t| − t² − 1/8 equioscillates.
    expect([systems, objective]).toEqual([['dual-normal'], expect.closeTo(1 / 8, 7)]);
  });

  it('moves on from normal equations that lose accuracy, and keeps its iterate', async () => {
    const problem = expansion(40, 4);
    const plain = await watched(problem, { system: 'normal' });
    const { solve } = PrimalNormal.prototype;
    let calls = 0;
    const spoilt = vi.spyOn(PrimalNormal.prototype, 'solve').mockImplementation(async function (rhs, out) {
      await solve.call(this, rhs, out);
      if (++calls > 16) out.fill(1);
    });
    const { status, objective, systems, iterations } = await watched(problem, { system: 'normal' }).finally(() =>
      spoilt.mockRestore(),
    );
    expect([status, systems, objective / plain.objective]).toEqual([
      'optimal',
      ['normal', 'augmented'],
      expect.closeTo(1, 7),
    ]);
    expect(iterations).toBeLessThanOrEqual(plain.iterations + 2);
  });

  it.each([true, false])('is not misled by penalties, with presolve %s', async (presolve) => {
    const A = [
      [1, -1, -1, 1, 0],
      [-1, 1, 1, 0, -1],
    ];
    const problem = {
      A,
      c: [0, 0.004, 1e7, 0.001, 1e7],
      rowLower: [2000, -2000],
      rowUpper: [2000, -2000],
      colUpper: [7980, 12000, Infinity, 1080, Infinity],
    };
    const { status, objective, iterations } = await watched(problem, { presolve });
    expect([status, objective, iterations < 20]).toEqual(['optimal', expect.closeTo(0, 6), true]);
  });

  it.each([true, false])('finds a ray that gains little beside the costs, with presolve %s', async (presolve) => {
    const problem = {
      A: [
        [4, -4],
        [4, -4],
      ],
      c: [3e7, -30000001],
      rowLower: [16, 14],
      rowUpper: [18, Infinity],
      colLower: [4, 0],
    };
    expect((await solveLp(problem, { method, presolve })).status).toBe('unbounded');
  });

  it('returns its best iterate at a limit, whatever the phase', async () => {
    const problem = expansion(30, 4);
    const { x } = await solveLp(problem, { method, maxIterations: 8 });
    const { advance } = PredictorCorrector.prototype;
    let steps = 0;
    // The run stalls after eight steps, and turns to the auxiliary problems.
    const stalled = vi.spyOn(PredictorCorrector.prototype, 'advance').mockImplementation(function () {
      if (++steps <= 8 || steps > 20) advance.call(this);
    });
    const cut = await watched(problem, { maxIterations: 24 }).finally(() => stalled.mockRestore());
    expect([cut.status, cut.seen.at(-1)?.phase, cut.x]).toEqual(['iteration-limit', 'ipm-feasibility', x]);
  });

  it('stops within its set-up, at the time limit or an abort', async () => {
    const options = { method, system: 'normal', normal: { denseMethod: 'none' } } as const;
    const problem = chebyshev(2500, 20);
    expect(await solveLp(problem, { ...options, timeLimit: 0.05 })).toMatchObject({
      status: 'time-limit',
      iterations: 0,
    });
    const [signal, onIteration] = [AbortSignal.timeout(50), vi.fn()];
    await expect(solveLp(problem, { ...options, signal, onIteration, timeLimit: 1e9 })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
    expect(onIteration).not.toHaveBeenCalled();
  });

  it.each<[LpOptions, number]>([
    [{}, 25],
    [{ presolve: false }, 8],
    [{ presolve: false, scale: false, system: 'normal' }, 25],
    [{ presolve: false, system: 'dual-normal' }, 12],
    [{ presolve: false, system: 'augmented' }, 12],
  ])('proves its answer to random problems with %j', async (options, size) => {
    const seen = new Set<string>();
    for (let seed = 0; seed < 400; seed++) {
      const lp = randomLp(seed, size);
      const result = await solveLp(lp, { ...options, method });
      expect(faultOf(lp, result, 1e-5), `seed ${seed}`).toBeUndefined();
      seen.add(result.status);
    }
    expect([...seen].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it.each(['bordered', 'schur', 'none'] as const)(
    'agrees with the simplex method with denseMethod %s',
    async (denseMethod) => {
      const problem = fit(300, 6);
      const [vertex, interior] = [
        await solveLp(problem, { method: 'simplex' }),
        await solveLp(problem, { method, normal: { denseMethod } }),
      ];
      expect(interior.status).toBe('optimal');
      expect(interior.iterations).toBeLessThan(30);
      expect(interior.objective).toBeCloseTo(vertex.objective, 5);
    },
  );

  it('gives the same bits on one thread and on more threads than cores', async () => {
    const A = gridMatrix({ size: [40, 40, 1], stencil: 'faces', unknowns: 1 });
    const problem = { A, c: new Array(A.cols).fill(1), rowLower: 1 };
    const run = (threads: number) => solveLp(problem, { method, normal: { threads, deterministic: true } });
    const [one, many] = [await run(1), await run(6)];
    expect(one.status).toBe('optimal');
    expect(many.x).toEqual(one.x);
  });

  it('loses no digits to distant bounds', async () => {
    const problem = fit(40, 3);
    const colLower = Array.from(problem.colLower as number[], (bound) => Math.max(bound, -1e12));
    const [near, far] = [
      await solveLp(problem, { method }),
      await solveLp({ ...problem, colLower, colUpper: 1e15 }, { method }),
    ];
    expect(far.status).toBe('optimal');
    expect(far.objective).toBeCloseTo(near.objective, 5);
  });

  it('reports every iteration, and stops at its limits', async () => {
    const seen: LpProgress[] = [];
    const result = await solveLp(fit(50, 3), { method, onIteration: (progress) => seen.push(progress) });
    expect(seen.map(({ iteration }) => iteration)).toEqual(Array.from({ length: result.iterations }, (_, k) => k + 1));
    expect(seen.at(-1)?.dualObjective).toBeCloseTo(result.objective, 5);
    expect(await solveLp(fit(50, 3), { method, maxIterations: 2 })).toMatchObject({
      status: 'iteration-limit',
      iterations: 2,
    });
    expect((await solveLp(fit(50, 3), { method, timeLimit: 0 })).status).toBe('time-limit');
  });

  it("rejects with an abort's reason, and with a bad setting's cause", async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const onIteration = (): void => controller.abort(reason);
    await expect(solveLp(fit(50, 3), { method, signal: controller.signal, onIteration })).rejects.toBe(reason);
    for (const normal of [{ panelWidth: 0 }, { backend: 'gpu' }, { denseColumns: [1] }]) {
      await expect(solveLp(fit(50, 3), { method, normal } as LpOptions)).rejects.toMatchObject({
        code: 'INVALID_INPUT',
      });
    }
  });
});
