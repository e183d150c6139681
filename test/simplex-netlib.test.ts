import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ROOT } from './project.fixture';

// The built package, whose inner loops run faster than modules that the test runner has rewritten.
const { readMps, solveLp }: typeof import('../entries/lp') = await import(`${ROOT}dist/lp.js`);

const data = process.env.TASKFRONT_DATA ?? '';
/** These take the simplex method minutes. */
const TOO_SLOW = ['qap12', 'qap15'];

describe.runIf(data)('the simplex method on Netlib', () => {
  const table = data && readFileSync(join(data, 'netlib', 'optima.tsv'), 'utf8');
  const optima = table
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));

  it.each(optima.filter(([name]) => !TOO_SLOW.includes(name)))('solves %s', async (name, value) => {
    const problem = await readMps(join(data, 'netlib', `${name}.mps.gz`));
    const { status, objective } = await solveLp(problem, { method: 'simplex' });
    expect(status).toBe('optimal');
    expect(Math.abs((objective - problem.offset) / Number(value) - 1)).toBeLessThanOrEqual(1e-7);
  });

  it.each(data ? readdirSync(join(data, 'netlib-infeasible')) : [])('calls %s infeasible', async (file) => {
    const problem = await readMps(join(data, 'netlib-infeasible', file));
    expect((await solveLp(problem, { method: 'simplex' })).status).toBe('infeasible');
  });
});
