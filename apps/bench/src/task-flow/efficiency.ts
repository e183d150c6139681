import { setTimeout } from 'node:timers/promises';
import { createRuntime, type Recorder, readWrite } from '@taskfront/runtime';
import type { Table } from '../suite';
import { median } from '../timing';
import { CODELETS } from './stress';
import { bestTime } from './timing';

const TASK_MS = 0.02;

/** Parallel efficiency on short independent tasks, the latency of a small graph, and the cost of an idle pool. */
export async function efficiency(threads: number, quick: boolean): Promise<Table> {
  const [tasks, repeats, idleMs] = quick ? [200, 1, 50] : [20_000, 7, 2000];
  const { compute } = (await import(CODELETS.href)) as { compute(views: Float64Array[], numbers: number[]): void };
  const runtime = await createRuntime({ threads, codelets: CODELETS });
  const results = Array.from({ length: tasks }, () => runtime.vector(1));
  const plainLoop = (steps: number) => async (): Promise<void> => {
    for (const { view } of results) compute([view], [steps]);
  };
  const trialSteps = 10_000;
  const steps = Math.round((trialSteps * TASK_MS * tasks) / (await bestTime(plainLoop(trialSteps), 2)));
  const submitAll = (to: Recorder): void => {
    for (const result of results) to.submit('compute', [readWrite(result)], [steps]);
  };
  const stream = (): Promise<unknown> => {
    submitAll(runtime);
    return runtime.waitForAll();
  };
  const graph = runtime.record(submitAll);
  const sequential = await bestTime(plainLoop(steps), repeats);
  const percent = (time: number): number => (100 * sequential) / (threads * time);
  const streamed = percent(await bestTime(stream, repeats));
  const replayed = percent(await bestTime(() => graph.run(), repeats));

  const small = runtime.record((to) => {
    for (const result of results.slice(0, 8)) to.submit('empty', [readWrite(result)]);
  });
  const latencies: number[] = [];
  for (let k = 0; k < tasks / 10; k++) {
    const start = performance.now();
    await small.run();
    latencies.push(1e3 * (performance.now() - start));
  }

  // The collector and the compiler are still at work just after a run.
  await setTimeout(idleMs);
  const before = process.cpuUsage();
  await setTimeout(idleMs);
  const { user, system } = process.cpuUsage(before);
  await runtime.close();
  return {
    title: `Short tasks and an idle pool, on ${threads} threads`,
    notes: [`Efficiency is a plain loop's time over the threads' total, for ${tasks} independent tasks. Target: 90%.`],
    columns: ['Measure', 'Value'],
    rows: [
      ['Length of a task, µs', (1e3 * sequential) / tasks],
      ['Efficiency when submitted, %', streamed],
      ['Efficiency when replayed, %', replayed],
      ['A graph of 8 empty tasks from call to result, median µs', median(latencies)],
      ['CPU use of the idle process, % of a core', (user + system) / (10 * idleMs)],
    ],
  };
}
