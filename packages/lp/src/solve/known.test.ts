// For a long run: TASKFRONT_CASES=100000 npx vitest run known.test
import { describe, expect, it } from 'vitest';
import { faultIn, withFarkasRay, withImprovingRay, withManyBlocks, withOptimum } from './known.fixture';
import { solveQp } from './solve-lp';

const CASES = Number(process.env.TASKFRONT_CASES ?? (process.env.TASKFRONT_FULL ? 1200 : 60));
const FIRST_SEED = Number(process.env.TASKFRONT_SEED ?? 0);
const TIMEOUT = 120_000 + 50 * CASES;

const WAYS = ['simplex', 'ipm', 'qp'].flatMap((name) => [true, false].map((presolve) => ({ name, presolve })));

/** Each seed takes the next of the ways in turn. */
async function expectRight(make, ways) {
  const [wrong, refused] = [[], []];
  for (let seed = FIRST_SEED; seed < FIRST_SEED + CASES; seed++) {
    const { name, presolve } = ways[seed % ways.length];
    const known = make(seed, name === 'qp');
    const result = await solveQp(known.problem, { method: name === 'simplex' ? name : 'ipm', presolve });
    if (result.status === 'numerical-failure') refused.push(seed);
    else wrong.push(...[faultIn(known, result, 1e-8) ?? []].flat().map((fault) => `seed ${seed}: ${fault}`));
  }
  expect(wrong).toEqual([]);
  expect(refused.length, `refused seeds ${refused}`).toBeLessThan(CASES / 1000);
}

describe('programs in any units, whose answers are known', { timeout: TIMEOUT }, () => {
  it.each(WAYS)('have their chosen optimum by $name, with presolve $presolve', (way) =>
    expectRight(withOptimum, [way]),
  );

  it.each([
    ['are infeasible by a chosen ray', withFarkasRay, false],
    ['are feasible, but only just', withFarkasRay, true],
    ['are unbounded along a chosen ray', withImprovingRay, false],
    ['are bounded, but only just', withImprovingRay, true],
  ])('%s', (_, make, nearly) => expectRight((seed, isQuadratic) => make(seed, isQuadratic, nearly), WAYS));

  it.each([
    ['presolve would add a small cost to that of a heavy weight', withOptimum(18080, true), true],
    ['round-off makes a distant point look still', withOptimum(29914, true), true],
    ['one step of the polish leaves an error in the rows', withOptimum(38490, false), true],
    ['the same, without presolve', withOptimum(82933, false), false],
    ['round-off in a ray gives it a margin', withImprovingRay(31252, true, true), true],
    ['the same, in an unbounded program', withImprovingRay(79659, false, false), false],
    ['the feasible point drifts along the ray', withImprovingRay(54317, true, false), false],
    ['a drift that costs nothing takes the digits of a row', withImprovingRay(205665, false, true), false],
  ])('are right where %s', async (_, known, presolve) => {
    expect(faultIn(known, await solveQp(known.problem, { method: 'ipm', presolve }), 1e-8)).toBeUndefined();
  });
});

describe('large programs, joined from blocks whose answers are known', { timeout: TIMEOUT }, () => {
  it.each([
    { name: 'mild quadratic', isQuadratic: true, isMild: true, few: 3, many: 100 },
    { name: 'mild linear', isQuadratic: false, isMild: true, few: 1, many: 30 },
    { name: 'wild quadratic', isQuadratic: true, isMild: false, few: 1, many: 10 },
    { name: 'wild linear', isQuadratic: false, isMild: false, few: 1, many: 10 },
  ])('have their chosen optimum: $name', async ({ isQuadratic, isMild, few, many }) => {
    for (let seed = 1; seed <= (process.env.TASKFRONT_FULL ? many : few); seed++) {
      const { problem, x } = withManyBlocks(seed, isQuadratic, isMild);
      const result = await solveQp(problem, { method: 'ipm' });
      const wrong = x.filter((value, j) => Math.abs(result.x[j] - value) > 1e-8 * Math.max(1, Math.abs(value)));
      expect([result.status, wrong], `seed ${seed}`).toEqual(['optimal', []]);
    }
  });
});
