// Serves many solves at once from a Piscina pool, whose threads all read one copy of the factor.
// Run it with: node examples/solve-server/main.js
import { Piscina } from 'piscina';
import { factorize, SparseMatrix } from 'taskfront';

const SIDE = 100;
const THREADS = 3;
const REQUESTS = 200;

// Heat conduction on a square plate.
const n = SIDE ** 2;
const entries = [];
for (let v = 0; v < n; v++) {
  entries.push([v, v, 4]);
  if ((v + 1) % SIDE > 0) entries.push([v + 1, v, -1]);
  if (v + SIDE < n) entries.push([v + SIDE, v, -1]);
}
const A = SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric: true });

const factor = await factorize(A);
const pool = new Piscina({
  filename: new URL('worker.js', import.meta.url).href,
  workerData: factor.share(),
  minThreads: THREADS,
  maxThreads: THREADS,
});
// The shared value keeps the numbers alive, even for a thread that starts later.
factor.dispose();

/** Asks for a solution that is known, and gives the error of the answer. */
async function request(k) {
  const exact = new Float64Array(n).map((_, v) => Math.cos(k * v));
  const x = await pool.run(A.multiply(exact));
  return x.reduce((largest, value, v) => Math.max(largest, Math.abs(value - exact[v])), 0);
}

const errors = await Promise.all(Array.from({ length: REQUESTS }, (_, k) => request(k)));
await pool.close();
console.log(`${errors.length} solves on ${THREADS} threads, largest error ${Math.max(...errors).toFixed(16)}`);
