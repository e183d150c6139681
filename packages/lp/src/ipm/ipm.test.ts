import { gridMatrix, SparseMatrix } from '@taskfront/sparse';
import { describe, expect, it } from 'vitest';
import type { LpProblem } from '../problem/problem';
import { Random } from '../random.fixture';
import type { LpOptions, LpProgress } from '../solve/lp-options';
import { faultOf, randomLp } from '../solve/problems.fixture';
import { solveLp } from '../solve/solve-lp';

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

describe('the interior-point method', () => {
  it.each<[LpOptions, number]>([
    [{}, 25],
    [{ presolve: false }, 8],
    [{ presolve: false, scale: false }, 25],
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
