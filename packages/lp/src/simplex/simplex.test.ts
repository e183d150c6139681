import { describe, expect, it } from 'vitest';
import { Random } from '../random.fixture';
import { faultOf, randomLp } from '../solve/problems.fixture';
import { solveLp } from '../solve/solve-lp';

const method = 'simplex';

describe('the simplex method', () => {
  it.each([
    [4, 1500],
    [10, 1500],
    [40, 300],
  ])('proves its answer on random problems of up to %i rows', async (size, count) => {
    const endings = new Set<string>();
    for (let seed = 0; seed < count; seed++) {
      const lp = randomLp(seed, size);
      for (const presolve of [true, false]) {
        const result = await solveLp(lp, { method, presolve, scale: seed % 4 > 0 });
        expect(faultOf(lp, result, 1e-7), `seed ${seed}, presolve ${presolve}`).toBeUndefined();
        endings.add(result.status);
        if (result.status !== 'optimal') continue;
        expect((await solveLp(lp, { basis: result.basis })).iterations, `seed ${seed}, again`).toBe(0);
      }
    }
    expect([...endings].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it('warm-starts after a change of bounds or costs in fewer iterations', async () => {
    let [warm, cold] = [0, 0];
    for (let seed = 0; seed < 300; seed++) {
      const lp = randomLp(seed, 30);
      const { status, basis } = await solveLp(lp, { method });
      if (status !== 'optimal') continue;
      if (seed % 2) lp.c[0] &&= -lp.c[0];
      else lp.rowUpper = lp.rowUpper.map((upper, i) => upper + Number(i % 7 === 0));
      const result = await solveLp(lp, { basis });
      expect(faultOf(lp, result, 1e-7), `seed ${seed}`).toBeUndefined();
      warm += result.iterations;
      cold += (await solveLp(lp, { method, presolve: false })).iterations;
    }
    expect(warm).toBeLessThan(cold / 3);
  });

  it('starts from any basis, singular or not', async () => {
    for (let seed = 0; seed < 400; seed++) {
      const lp = randomLp(seed, 12);
      const random = new Random(seed);
      const statuses = lp.A.map((): 'basic' | 'lower' | 'upper' | 'free' => 'basic');
      for (const _ of lp.c)
        statuses.splice(random.integer(0, statuses.length), 0, random.pick(['lower', 'upper', 'free']));
      const basis = { columns: statuses.slice(0, lp.c.length), rows: statuses.slice(lp.c.length) };
      expect(faultOf(lp, await solveLp(lp, { basis }), 1e-7), `seed ${seed}`).toBeUndefined();
    }
  });

  it("ends on Beale's cycling example, by the dual and by the primal method, and on its dual", async () => {
    const A = [
      [1 / 4, -60, -1 / 25, 9],
      [1 / 2, -90, -1 / 50, 3],
      [0, 0, 1, 0],
    ];
    const beale = { A, c: [-3 / 4, 150, -1 / 50, 6], rowUpper: [0, 0, 1] };
    const dual = { A: beale.c.map((_, j) => A.map((row) => -row[j])), c: beale.rowUpper, rowUpper: beale.c };
    const raw = { method, presolve: false, scale: false, maxIterations: 500 } as const;
    const basis = { columns: new Array(4).fill('lower'), rows: new Array(3).fill('basic') };
    const results = [await solveLp(beale, raw), await solveLp(beale, { ...raw, basis }), await solveLp(dual, raw)];
    for (const { status, objective } of results) {
      expect(status).toBe('optimal');
      expect(Math.abs(objective)).toBeCloseTo(0.05, 12);
    }
  });
});
