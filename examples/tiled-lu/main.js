// Dense LU with partial pivoting, on block columns.   node examples/tiled-lu/main.js [trace.json]
import assert from 'node:assert';
import { writeFileSync } from 'node:fs';
import { createRuntime, toChromeTrace } from 'taskfront/runtime';
import { blockColumns, codelets, submitLu } from './lu.js';

const n = 500;
const entry = (i, j) => Math.sin((i * n + j + 1) ** 2);

const runtime = await createRuntime({ codelets, trace: true });
const A = blockColumns(runtime, n, 96);
for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) A.set(i, j, entry(i, j));
submitLu(runtime, A);
const stats = await runtime.waitForAll();
await runtime.close();
if (process.argv[2]) writeFileSync(process.argv[2], JSON.stringify(toChromeTrace(stats)));

const LU = Array.from({ length: n }, (_, i) => Float64Array.from({ length: n }, (_, j) => entry(i, j)));
let difference = 0;
for (let k = 0; k < n; k++) {
  let pivot = k;
  for (let i = k + 1; i < n; i++) if (Math.abs(LU[i][k]) > Math.abs(LU[pivot][k])) pivot = i;
  assert.equal(A.pivot(k), pivot);
  [LU[k], LU[pivot]] = [LU[pivot], LU[k]];
  for (let i = k + 1; i < n; i++) {
    LU[i][k] /= LU[k][k];
    for (let j = k + 1; j < n; j++) LU[i][j] -= LU[i][k] * LU[k][j];
  }
  for (let j = 0; j < n; j++) difference = Math.max(difference, Math.abs(LU[k][j] - A.get(k, j)));
}
assert(difference < 1e-10);
console.log(
  `LU factors of order ${n}: the same pivots, and within ${difference.toExponential(1)} of the sequential result`,
);
