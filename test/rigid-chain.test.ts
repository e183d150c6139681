import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Project, ROOT } from './project.fixture';

test('the chain of rigid bodies keeps its joints and its energy, and its tail falls freely once cut', async () => {
  const project = new Project();
  const output = await project
    .run(process.execPath, [join(ROOT, 'examples/rigid-chain.js')])
    .finally(() => project.remove());
  const lines = output.trim().split('\n').slice(1);
  const rows = lines.map((line) => line.trim().split(/\s+/).map(Number));
  expect(rows.map(([, unknowns]) => unknowns)).toEqual([74, 74, 74, 69, 69, 69]);
  for (const [, , kinetic, potential, error] of rows) {
    // It starts at rest at height 0, and joints do no work.
    expect(Math.abs(kinetic + potential)).toBeLessThan(0.01 * kinetic);
    expect(error).toBeLessThan(1e-4);
  }

  // The second difference of the height of a centre of mass, 0.2 s apart, is its acceleration.
  const acceleration = (k: number): number => (rows[k - 1][5] - 2 * rows[k][5] + rows[k + 1][5]) / 0.2 ** 2;
  expect(Math.abs(acceleration(1) + 9.81)).toBeGreaterThan(0.01);
  for (const k of [3, 4]) expect(acceleration(k)).toBeCloseTo(-9.81, 3);
});
