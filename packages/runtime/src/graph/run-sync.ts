import { kernelsOf, type Program } from './program.js';
import { type Observation, observed, type RunStats } from './run-stats.js';
import type { TaskGraph } from './task-graph.js';

/** Runs the tasks in program order on the calling thread. */
export function runGraphSync<Context>(
  graph: TaskGraph,
  program: Program<Context>,
  context: Context,
  wanted: Observation = {},
): RunStats {
  const { tasks, codelet, codeletNames, args, argStart } = graph;
  const began = performance.now();
  const kernels = kernelsOf(graph, program(context, 0));
  let seen = {};
  if (wanted.trace || wanted.profile) {
    const times = new Float64Array(tasks + 1);
    times[0] = performance.now() - began;
    for (let task = 0; task < tasks; task++) {
      kernels[codelet[task]](args, argStart[task]);
      times[task + 1] = performance.now() - began;
    }
    const worker = new Int32Array(tasks);
    seen = observed({ codeletNames, codelet, worker, start: times.subarray(0, tasks), end: times.subarray(1) }, wanted);
  } else {
    for (let task = 0; task < tasks; task++) kernels[codelet[task]](args, argStart[task]);
  }
  const elapsed = performance.now() - began;
  return { elapsed, workers: [{ busy: elapsed, idle: 0, steals: 0, tasks }], ...seen };
}
