// Dense Cholesky on tiles.   node examples/tiled-cholesky/main.js [trace.json]
import assert from 'node:assert';
import { writeFileSync } from 'node:fs';
import { createRuntime, toChromeTrace } from 'taskfront/runtime';
import { codelets, submitCholesky } from './cholesky.js';

const n = 500;
const entry = (i, j) => 1 / (1 + i - j) + (i === j ? 2 : 0);

const runtime = await createRuntime({ codelets, trace: true });
const A = runtime.tiledMatrix({ rows: n, cols: n, tileSize: 96 });
for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) A.set(i, j, entry(i, j));
submitCholesky(runtime, A);
const stats = await runtime.waitForAll();
await runtime.close();
if (process.argv[2]) writeFileSync(process.argv[2], JSON.stringify(toChromeTrace(stats)));

const L = Array.from({ length: n }, () => new Float64Array(n));
let difference = 0;
for (let i = 0; i < n; i++) {
  for (let j = 0; j <= i; j++) {
    let rest = entry(i, j);
    for (let k = 0; k < j; k++) rest -= L[i][k] * L[j][k];
    L[i][j] = i === j ? Math.sqrt(rest) : rest / L[j][j];
    difference = Math.max(difference, Math.abs(L[i][j] - A.get(i, j)));
  }
}
assert(difference < 1e-13);
console.log(`Cholesky factor of order ${n}: within ${difference.toExponential(1)} of the sequential result`);
