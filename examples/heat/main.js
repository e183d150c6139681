// The heat equation on a square with one hot edge, by slices with halos.   node examples/heat/main.js
import assert from 'node:assert';
import { createRuntime } from 'taskfront/runtime';
import { codelets, heat, sequentialHeat } from './heat.js';

const [n, steps] = [300, 200];

const runtime = await createRuntime({ codelets });
const grids = [runtime.vector(n * n), runtime.vector(n * n)];
for (const { view } of grids) view.fill(100, 0, n);
const expected = sequentialHeat(
  grids.map(({ view }) => view.slice()),
  n,
  steps,
);
const u = await heat(runtime, grids, n, steps, 8);
await runtime.close();

assert(u.every((value, k) => value === expected[k]));
console.log(`${u[10 * n + n / 2].toFixed(2)}° ten rows from the edge, after ${steps} steps: the sequential result`);
