import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readMps } from '../formats/read';
import type { LpOptions } from '../method/lp-options';
import { solveLp } from '../solve/solve-lp';

const data = process.env.TASKFRONT_DATA ?? '';

describe.runIf(data)('the interior-point method on Netlib', () => {
  const lines = data ? readFileSync(join(data, 'netlib', 'optima.tsv'), 'utf8').match(/^\S+\t-?\d\S*/gm) : [];
  const optima = new Map(lines?.map((line) => line.split('\t') as [string, string]));

  async function expectOptimum(name: string, options: LpOptions = {}): Promise<void> {
    const problem = await readMps(join(data, 'netlib', `${name}.mps.gz`));
    const result = await solveLp(problem, { ...options, method: 'ipm' });
    expect(result.status).toBe('optimal');
    expect((result.objective - problem.offset) / Number(optima.get(name))).toBeCloseTo(1, 6);
    expect(result.iterations).toBeLessThan(100);
  }

  it.each([...optima.keys()])('solves %s', (name) => expectOptimum(name));

  it.each(['israel', 'seba', 'fit1p', 'fit2p'])('solves %s without presolve by both dense methods', async (name) => {
    await expectOptimum(name, { presolve: false, normal: { denseMethod: 'schur' } });
    await expectOptimum(name, { presolve: false, normal: { denseMethod: 'bordered' } });
  });

  it.each(data ? readdirSync(join(data, 'netlib-infeasible')) : [])('finds no point in %s', async (file) => {
    const result = await solveLp(await readMps(join(data, 'netlib-infeasible', file)), { method: 'ipm' });
    expect(result).toMatchObject({ status: 'infeasible', ray: expect.any(Float64Array) });
  });
});
