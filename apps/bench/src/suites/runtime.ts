import type { Cell, Suite, Table } from '../suite';
import { againstSequential } from '../task-flow/against-sequential';
import { denseCholesky } from '../task-flow/dense-cholesky';
import { denseLu } from '../task-flow/dense-lu';
import { efficiency } from '../task-flow/efficiency';
import { emptyTasks } from '../task-flow/empty-tasks';
import { roundTrips, threadCost } from '../task-flow/many-threads';
import { stress } from '../task-flow/stress';

/** Threads, graphs and window. */
const STRESS_RUNS = [
  [2, 3000, 16_384],
  [3, 1500, 4],
  [4, 1500, 64],
  [8, 1500, 16_384],
  [16, 1000, 32],
  [32, 1000, 16_384],
  [64, 500, 256],
];

async function stressTable(_threads: number, quick: boolean): Promise<Table> {
  const rows: Cell[][] = [];
  for (const [threads, graphs, window] of quick ? [[4, 50, 16]] : STRESS_RUNS) {
    const { correct, failed, aborted, tasks } = await stress(threads, graphs, 1000 + threads, window);
    rows.push([threads, window, graphs, tasks, correct, failed, aborted]);
  }
  return {
    title: 'Seeded random graphs, with injected exceptions and aborts',
    notes: ['A wrong result, a lost or unexpected error, or a hang ends the benchmark.'],
    columns: [
      'Threads',
      'Window',
      'Graphs',
      'Tasks',
      'Sequential result',
      'Ended by the exception',
      'Ended by the abort',
    ],
    rows,
  };
}

const PARTS = {
  empty: emptyTasks,
  efficiency,
  trips: roundTrips,
  threads: threadCost,
  examples: againstSequential,
  cholesky: denseCholesky,
  lu: denseLu,
  stress: stressTable,
};

export const runtime: Suite = {
  name: 'runtime',
  description:
    'Cost per task against StarPU and piscina, the cost of 64 threads, examples against their sequential forms, tiled Cholesky and LU against OpenBLAS, and a stress run',
  async run({ threads, quick, only }) {
    const tables: Table[] = [];
    for (const [name, measure] of Object.entries(PARTS)) {
      if (!only || only.includes(name)) tables.push(await measure(threads[threads.length - 1], quick));
    }
    return tables;
  },
};
