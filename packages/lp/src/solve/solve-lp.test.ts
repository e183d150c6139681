import { describe, expect, it } from 'vitest';
import type { LpOptions, LpProgress } from '../method/lp-options';
import { type LpProblem, toModel } from '../problem/problem';
import { Random, sparseOf } from '../random.fixture';
import { certifyInfeasible, certifyUnbounded } from './certificates';
import { randomLp } from './problems.fixture';
import { evaluate, worstResidual } from './residuals';
import { solveLp } from './solve-lp';

const method = 'simplex';
const workshop = {
  sense: 'max',
  c: [30, 50],
  A: [
    [1, 2],
    [2, 1],
  ],
  rowUpper: [40, 50],
} satisfies LpProblem;

function packing(size: number): LpProblem {
  const random = new Random(size);
  const rows = Array.from({ length: size }, () => random.vector(size, 0.3).map(Math.abs));
  return { sense: 'max', A: sparseOf(rows), c: new Array(size).fill(1), rowUpper: 1 };
}

describe('solveLp', () => {
  it("answers in the caller's terms, and leaves the problem as it was", async () => {
    const problem = structuredClone({ ...workshop, offset: 7 });
    const { objective, x, duals, rowActivity } = await solveLp(problem, { method });
    const expected = [1107, 20, 10, 70 / 3, 10 / 3, 40, 50];
    expect([objective, ...x, ...duals, ...rowActivity]).toEqual(expected.map((value) => expect.closeTo(value, 9)));
    expect(problem).toEqual({ ...workshop, offset: 7 });
  });

  it('gives the same answer whatever the units of rows, columns and costs', async () => {
    for (let seed = 0; seed < 500; seed++) {
      const lp = randomLp(seed, 12);
      const random = new Random(seed);
      const unit = (): number => 10 ** random.integer(-3, 3);
      const [r, s, money] = [lp.A.map(unit), lp.c.map(unit), unit()];
      const scaled = {
        sense: lp.sense,
        offset: lp.offset * money,
        A: lp.A.map((row, i) => row.map((entry, j) => entry * r[i] * s[j])),
        c: lp.c.map((cost, j) => cost * s[j] * money),
        rowLower: lp.rowLower.map((bound, i) => bound * r[i]),
        rowUpper: lp.rowUpper.map((bound, i) => bound * r[i]),
        colLower: lp.colLower.map((bound, j) => bound / s[j]),
        colUpper: lp.colUpper.map((bound, j) => bound / s[j]),
      };
      const [plain, other] = [await solveLp(lp, { method }), await solveLp(scaled, { method })];
      expect(other.status, `seed ${seed}`).toBe(plain.status);
      if (plain.status === 'optimal') expect(other.objective / money, `seed ${seed}`).toBeCloseTo(plain.objective, 5);
    }
  });

  it('calls crossed bounds infeasible, and takes 1e30 as no bound', async () => {
    expect((await solveLp({ ...workshop, colLower: 2, colUpper: 1 })).status).toBe('infeasible');
    expect(await solveLp({ ...workshop, rowUpper: 1e30 })).toMatchObject({ status: 'unbounded', objective: Infinity });
  });

  it('reports every iteration, and stops at its limits', async () => {
    const seen: LpProgress[] = [];
    const result = await solveLp(packing(40), { method, onIteration: (progress) => seen.push(progress) });
    expect(seen.map(({ iteration }) => iteration)).toEqual(Array.from({ length: result.iterations }, (_, k) => k + 1));
    expect(seen.at(-1)?.objective).toBeCloseTo(result.objective, 4);
    const cut = await solveLp(packing(40), { method, maxIterations: 3 });
    expect(cut).toMatchObject({ status: 'iteration-limit', iterations: 3 });
    expect((await solveLp(packing(40), { basis: cut.basis })).objective).toBeCloseTo(result.objective, 9);
    expect((await solveLp(packing(40), { method, timeLimit: 0 })).status).toBe('time-limit');
  });

  it('reports the objective of each vertex between its surveys of a large problem', async () => {
    const problem = { ...packing(300), colUpper: 0.05 };
    const seen = [];
    await solveLp(problem, { method, onIteration: (progress) => seen.push(progress) });
    for (const maxIterations of [20, 21, 41]) {
      const { objective } = await solveLp(problem, { method, maxIterations });
      expect(seen[maxIterations - 1].objective / objective).toBeCloseTo(1, 4);
    }
  });

  it("lets a timer abort it, and rejects with the signal's reason", async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    const onIteration = ({ iteration }: LpProgress): void => {
      if (iteration === 1) setTimeout(() => controller.abort(reason));
    };
    await expect(solveLp(packing(600), { method, signal: controller.signal, onIteration })).rejects.toBe(reason);
    await expect(solveLp(workshop, { signal: controller.signal })).rejects.toBe(reason);
  });

  it.each<[object, object, RegExp]>([
    [{ c: [1] }, {}, /A\[0\] needs 1 numbers/],
    [{ c: [1, NaN] }, {}, /c\[1\] must be a number/],
    [{ c: [1, Infinity] }, {}, /must be finite/],
    [{ rowUpper: [1, '2'] }, {}, /the text '2'/],
    [{ rowLower: Infinity }, {}, /nothing meets/],
    [{ A: [[1, Infinity]], rowUpper: 1 }, {}, /Entry \(0, 1\)/],
    [{ b: [1, 2] }, {}, /no field 'b'/],
    [{ sense: 'maximize' }, {}, /'min' or 'max'/],
    [{}, { method: 'newton' }, /'simplex'/],
    [{}, { timeLimit: -1 }, /not negative/],
    [{}, { lu: { update: 'reid' } }, /'modified' or 'plain'/],
    [{}, { basis: { columns: ['basic'], rows: [] } }, /the problem has 2 and 2/],
    [{}, { basis: { columns: ['basic', 'basic'], rows: ['basic', 'lower'] } }, /3 basic entries/],
  ])('refuses %j with %j', async (change, options, message) => {
    const refusal = solveLp({ ...workshop, ...change }, { method, ...(options as LpOptions) });
    await expect(refusal).rejects.toMatchObject({ code: 'INVALID_INPUT', message: expect.stringMatching(message) });
  });
});

describe('the checks of a result', () => {
  const model = toModel(workshop);
  const error = (x: number[], y: number[]): number =>
    worstResidual(evaluate(model, { x: Float64Array.from(x), y: Float64Array.from(y) }).residuals);

  it('pass the optimum and nothing near it', () => {
    const y = [-70 / 3, -10 / 3];
    expect(error([20, 10], y)).toBeLessThan(1e-14);
    expect(error([20.001, 10], y)).toBeGreaterThan(1e-5);
    expect(error([19.999, 10], y)).toBeGreaterThan(1e-5);
    expect(error([20, 10], [-27.5, 0])).toBeGreaterThan(1e-5);
    expect(error([NaN, 10], y)).toBe(Infinity);
  });

  it('find no ray in a problem that has an optimum', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 200; trial++) {
      const ray = Float64Array.from(random.vector(2, 0.7));
      expect(certifyInfeasible(model, ray) ?? certifyUnbounded(model, ray)).toBeUndefined();
    }
  });
});
