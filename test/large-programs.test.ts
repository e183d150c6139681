import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { LP_MODELS } from '../apps/bench/src/lp-models';
import { ROOT } from './project.fixture';

// The built package, whose inner loops run faster than modules that the test runner has rewritten.
const { readMps, readQps, solveLp, solveQp }: typeof import('../entries/lp') = await import(`${ROOT}dist/lp.js`);
const { SparseMatrix }: typeof import('../entries/index') = await import(`${ROOT}dist/index.js`);

const data = process.env.TASKFRONT_DATA ?? '';
const TIMEOUT = 240_000;

function optimaOf(set: string): [string, number][] {
  const lines = data
    ? readFileSync(join(data, set, 'optima.tsv'), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
    : [];
  return lines.map((line) => line.split('\t')).map(([name, value]) => [name, Number(value)]);
}

const errorOf = (objective: number, optimum: number) => Math.abs(objective - optimum) / Math.max(1, Math.abs(optimum));

describe.runIf(data)('the interior-point method', () => {
  it.each(optimaOf('lp-large'))(
    'solves %s in one run',
    async (name, optimum) => {
      const problem = await readMps(join(data, 'lp-large', `${name}.mps.gz`), { relaxIntegers: true });
      const phases = new Set();
      const { status, objective } = await solveLp(problem, {
        method: 'ipm',
        onIteration: ({ phase }) => phases.add(phase),
      });
      expect([status, ...phases]).toEqual(['optimal', 'ipm']);
      expect(errorOf(objective, optimum)).toBeLessThan(1e-6);
    },
    TIMEOUT,
  );

  it(
    'solves a year of capacity expansion, whose normal equations lose accuracy near the end',
    async () => {
      const problem = LP_MODELS.expansion(false);
      const A = SparseMatrix.fromCsc(problem.A);
      const { status, objective } = await solveLp({ ...problem, A }, { method: 'ipm', maxIterations: 160 });
      // From HiGHS.
      expect([status, objective / 169572053.8176568]).toEqual(['optimal', expect.closeTo(1, 6)]);
    },
    TIMEOUT,
  );

  it.each(optimaOf('qp'))(
    'solves the quadratic program %s in one run',
    async (name, optimum) => {
      const phases = new Set(['ipm']);
      const { status, objective } = await solveQp(await readQps(join(data, 'qp', `${name}.qps.gz`)), {
        onIteration: ({ phase }) => phases.add(phase),
      });
      expect([status, ...phases]).toEqual(['optimal', 'ipm']);
      // The table has LISWET8's digits with an exponent one too high.
      expect(errorOf(objective, name === 'LISWET8' ? optimum / 10 : optimum)).toBeLessThan(1e-5);
    },
    TIMEOUT,
  );
});
