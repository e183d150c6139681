// What the runtime itself costs on this host, in milliseconds, for the simulator.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { type Factor, FIXED_PROGRAM } from '@taskfront/multifrontal';
import { GraphBuilder, type Overheads, runGraph, type Trace } from '@taskfront/runtime';
import { median, timeOf } from '../timing';
import { type Refactorizer, storeOf } from './refactorizer';

const SAMPLES = 101;
/** A longer gap between two tasks of a worker is a wait for work, which the simulator finds by itself. */
const LONGEST_OVERHEAD = 0.05;

const ECHO = `
  const words = require('node:worker_threads').workerData;
  for (let k = 0; k < ${SAMPLES}; k++) {
    Atomics.wait(words, 0, k);
    Atomics.store(words, 1, k + 1);
    Atomics.notify(words, 1);
  }`;

let wake: Promise<number> | undefined;

/** Half a round trip between two threads that sleep. */
function wakeTime(): Promise<number> {
  wake ??= (async () => {
    const words = new Int32Array(new SharedArrayBuffer(8));
    await once(new Worker(ECHO, { eval: true, workerData: words }), 'online');
    const trips = Array.from({ length: SAMPLES }, (_, k) => {
      const start = performance.now();
      Atomics.store(words, 0, k + 1);
      Atomics.notify(words, 0);
      Atomics.wait(words, 1, k, 10_000);
      return performance.now() - start;
    });
    return median(trips) / 2;
  })();
  return wake;
}

/**
 * With a graph of one empty task on this factor: how long the caller is kept by posting a new run to one worker, and how
 * long a round takes once the worker has joined.
 */
async function runTimes(factor: Factor): Promise<{ start: number; round: number }> {
  const builder = new GraphBuilder();
  builder.submit('barrier', [], [], 0);
  const graph = builder.finish();
  const run = (panelWidth: number): Promise<unknown> => {
    const context = { memory: storeOf(factor).memory, settings: { panelWidth, shift: 0 } };
    return runGraph(graph, { program: FIXED_PROGRAM, context, threads: 1 });
  };
  const [starts, rounds]: number[][] = [[], []];
  for (let k = 1; k <= SAMPLES; k++) {
    const start = performance.now();
    const running = run(k);
    starts.push(performance.now() - start);
    await running;
    rounds.push(await timeOf(() => run(k)));
  }
  return { start: median(starts), round: median(rounds) };
}

export interface HostCosts extends Required<Overheads> {
  round: number;
}

/** The refactorizer must have been traced. A steal is charged as one more task. */
export async function measureCosts({ factor, traced }: Refactorizer): Promise<HostCosts> {
  const task = timeBetween(traced.run.trace as Trace) / Math.max(1, storeOf(factor).graphs.factorization.nodes);
  return { task, steal: task, wake: await wakeTime(), ...(await runTimes(factor)) };
}

/** The time that the workers spent between their tasks. */
function timeBetween({ worker, start, end }: Trace): number {
  const order = Int32Array.from(start, (_, task) => task).sort((a, b) => start[a] - start[b]);
  const free = new Map<number, number>();
  let between = 0;
  for (const task of order) {
    between += Math.min(LONGEST_OVERHEAD, Math.max(0, start[task] - (free.get(worker[task]) ?? start[task])));
    free.set(worker[task], end[task]);
  }
  return between;
}
