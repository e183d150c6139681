import { describe, expect, it, vi } from 'vitest';
import { Monitor } from '../method/monitor';
import { toModel } from '../problem/problem';
import { Random } from '../random.fixture';
import { type DenseLp, faultOf, randomLp, randomQp } from '../solve/problems.fixture';
import { solveQp } from '../solve/solve-lp';
import { reduce } from './reduce';
import { scale } from './scale';

// A wrong postsolve would be hidden by the second attempt, which scales again.
vi.mock('./scale', { spy: true });

/** Adds multiples of columns, at the same price or not, and multiples of rows with bounds near theirs. */
function withTwins(lp: DenseLp, seed: number): DenseLp {
  const random = new Random(seed + 2e6);
  const factor = () => random.pick([1, -1, -1, 2, -0.5, 3]);
  const bounds = () =>
    random.pick([
      [0, Infinity],
      [0, Infinity],
      [0, 2],
      [-Infinity, 0],
      [-3, 0],
      [-1, Infinity],
      [-Infinity, Infinity],
    ]);
  for (let left = lp.c.length; left > 0; left--) {
    const [j, times] = [random.integer(0, lp.c.length - 1), factor()];
    const [lower, upper] = bounds();
    for (const row of lp.A) row.push(times * row[j]);
    lp.c.push(times * lp.c[j] + random.pick([0, 0, 0, 1, -1]));
    lp.colLower.push(lower);
    lp.colUpper.push(upper);
    const inQ = random.pick([0, times]);
    for (const row of lp.Q ?? []) row.push(inQ * row[j]);
    lp.Q?.push(lp.Q[j].map((entry) => inQ * entry));
  }
  for (let left = lp.A.length; left > 0; left--) {
    const [i, times] = [random.integer(0, lp.A.length - 1), factor()];
    const [lower, upper] = [
      lp.rowLower[i] + random.pick([0, -1, 0.25, -Infinity]),
      lp.rowUpper[i] + random.pick([0, 1]),
    ];
    if (lower > upper) continue;
    lp.A.push(lp.A[i].map((entry) => times * entry));
    lp.rowLower.push(times * (times > 0 ? lower : upper));
    lp.rowUpper.push(times * (times > 0 ? upper : lower));
  }
  return lp;
}

describe('presolve of parallel lines', () => {
  it.each([
    ['simplex', randomLp, 1500, 1e-7],
    ['ipm', randomLp, 300, 1e-5],
    ['ipm', randomQp, 300, 1e-5],
  ] as const)('restores the proof of each ending by %s, for %o', async (method, make, count, tolerance) => {
    const endings = new Set<string>();
    for (let seed = 0; seed < count; seed++) {
      const lp = withTwins(make(seed, 2 + (seed % 7)), seed);
      vi.mocked(scale).mockClear();
      const result = await solveQp(lp, { method });
      expect([faultOf(lp, result, tolerance), vi.mocked(scale).mock.calls.length], `seed ${seed}`).toEqual([
        undefined,
        1,
      ]);
      endings.add(result.status);
      if (result.status !== 'optimal' || !result.basis) continue;
      expect((await solveQp(lp, { basis: result.basis })).iterations, `seed ${seed}, again`).toBe(0);
    }
    expect([...endings].sort()).toEqual(['infeasible', 'optimal', 'unbounded']);
  });

  it('makes a range of two rows, and a free variable of its two parts', async () => {
    const A = [
      [1, -1, 2, 1],
      [-2, 2, -4, -2],
      [3, -3, 1, -1],
    ];
    const problem = toModel({ A, c: [1, -1, 5, 4], rowLower: [1, -8, 2], rowUpper: [Infinity, Infinity, 9] });
    const { rowLower, rowUpper, colLower } = (await reduce(problem, 0, new Monitor({}))).model;
    expect([[...rowLower], [...rowUpper], [...colLower]]).toEqual([
      [1, 2],
      [4, 9],
      [-Infinity, 0, 0],
    ]);
  });
});
