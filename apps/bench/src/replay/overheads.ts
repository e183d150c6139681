// What the runtime itself costs on this host, in milliseconds, for the simulator.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Factor } from '@taskfront/multifrontal';
import { GraphBuilder, runGraph, type Trace } from '@taskfront/runtime';
import { storageOf } from './refactorizer';

const SAMPLES = 101;
/** A longer gap between two tasks of a worker is a wait for work, which the simulator finds by itself. */
const LONGEST_OVERHEAD = 0.05;

const median = (times: number[]): number => times.sort((a, b) => a - b)[times.length >> 1];

const ECHO = `
  const words = require('node:worker_threads').workerData;
  for (let k = 0; k < ${SAMPLES}; k++) {
    Atomics.wait(words, 0, k);
    Atomics.store(words, 1, k + 1);
    Atomics.notify(words, 1);
  }`;

let wake: Promise<number> | undefined;

/** Half a round trip between two threads that sleep. */
export function wakeTime(): Promise<number> {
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

/** How long the caller is kept by posting this factor's context to one worker, found with a graph of one empty task. */
export async function postTime(factor: Factor): Promise<number> {
  const storage = storageOf(factor);
  const builder = new GraphBuilder();
  builder.submit('barrier', [], [], 0);
  const graph = builder.finish();
  const context = { memory: storage.memory, settings: { panelWidth: 1, shift: 0 } };
  const times: number[] = [];
  while (times.length < SAMPLES) {
    const start = performance.now();
    const running = runGraph(graph, { program: 'choleskyProgram', context, threads: 1 });
    times.push(performance.now() - start);
    await running;
  }
  return median(times);
}

/** The time that the workers spent between their tasks, and the span from the first task to the last. */
export function gapsOf({ worker, start, end }: Trace): { between: number; span: number } {
  const order = Int32Array.from(start, (_, task) => task).sort((a, b) => start[a] - start[b]);
  const free = new Map<number, number>();
  let between = 0;
  for (const task of order) {
    between += Math.min(LONGEST_OVERHEAD, Math.max(0, start[task] - (free.get(worker[task]) ?? start[task])));
    free.set(worker[task], end[task]);
  }
  return { between, span: order.length > 0 ? Math.max(...free.values()) - start[order[0]] : 0 };
}
