// The job that every way of installing, bundling and running must do.
import { existsSync } from 'node:fs';
import { ROOT } from './project.fixture';

/** Builds A and b for a cube of this side, with x all ones. It needs `taskfront` in scope. */
export const CUBE = `
  function cube(side) {
    const n = side ** 3, entries = [];
    for (let v = 0; v < n; v++) {
      entries.push([v, v, 7]);
      for (const step of [1, side, side ** 2]) if (v + step < n) entries.push([v + step, v, -1]);
    }
    const A = taskfront.SparseMatrix.fromEntries({ rows: n, cols: n, entries, symmetric: true });
    return { A, b: A.multiply(new Float64Array(n).fill(1)) };
  }
  const isOnes = (x) => x.length > 0 && x.every((value) => Math.abs(value - 1) < 1e-12);
`;

/**
 * Factorizes on two threads by each method, and leaves the stats in `outcome`. The calling thread stands in for threads
 * that fail, so it repeats until the trace shows a second worker, or a note says why there is none.
 */
export const mainJob = (side = 24): string => `
  ${CUBE}
  const { A, b } = cube(${side});
  const outcome = { right: true, workers: 0 };
  for (const kind of ['cholesky', 'ldl', 'lu']) {
    const factor = await taskfront.factorize(A, { kind, threads: 2, ordering: 'nd' });
    for (let turn = 0; turn < 200 && outcome.workers < 2 && !factor.stats.threadsNote; turn++) {
      await factor.refactorize(A, { trace: true });
      outcome.workers = new Set(factor.trace().traceEvents.filter(({ ph }) => ph === 'X').map(({ tid }) => tid)).size;
    }
    outcome.right &&= isOnes(await factor.solve(b, { refine: true }));
    Object.assign(outcome, factor.stats);
    factor.dispose();
  }
`;

const PRINT = 'console.log(JSON.stringify(outcome));';
export const moduleJob = (side?: number): string =>
  `import * as taskfront from 'taskfront'; (async () => { ${mainJob(side)} ${PRINT} })();`;
export const COMMON_JOB = `const taskfront = require('taskfront'); (async () => { ${mainJob()} ${PRINT} })();`;

export const doneOn = (backend: string): object => ({ right: true, backend, threads: 2, workers: 2 });

/** Native, where this machine could build the addon for the checkout. */
export const BACKEND = existsSync(`${ROOT}packages/dense/native/taskfront.node`) ? 'native' : 'wasm';

/** Prints whether `require` and `import` give the same classes and the same pool, for every entry point. */
export const BOTH_WAYS = `
  let started = 0;
  process.on('worker', () => started++);
  (async () => {
    const loads = [
      [require('taskfront'), await import('taskfront')],
      [require('taskfront/runtime'), await import('taskfront/runtime')],
      [require('taskfront/dense'), await import('taskfront/dense')],
      [require('taskfront/lp'), await import('taskfront/lp')],
    ];
    const isSame = ([required, imported]) => Object.keys(imported).every((name) => imported[name] === required[name]);
    for (const taskfront of loads[0]) { ${mainJob()} }
    console.log(JSON.stringify([loads.every(isSame), new Set(loads.flat().map((each) => each.TaskfrontError)).size, started <= 2]));
  })();
`;
