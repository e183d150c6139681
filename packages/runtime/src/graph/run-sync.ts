import { kernelsOf, type Program } from './program.js';
import { type Observation, observed, type RunStats } from './run-stats.js';
import { isMember, membersWanted, type TaskGraph } from './task-graph.js';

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
  const run = (task: number): void => {
    if (isMember(graph, task)) return;
    for (;;) {
      const members = membersWanted(graph, task, kernels[codelet[task]](args, argStart[task]));
      if (members === 0) return;
      for (let member = task + 1; member <= task + members; member++) kernels[codelet[member]](args, argStart[member]);
    }
  };
  let seen = {};
  if (wanted.trace || wanted.profile) {
    const times = new Float64Array(tasks + 1);
    times[0] = performance.now() - began;
    for (let task = 0; task < tasks; task++) {
      run(task);
      times[task + 1] = performance.now() - began;
    }
    const worker = new Int32Array(tasks);
    seen = observed({ codeletNames, codelet, worker, start: times.subarray(0, tasks), end: times.subarray(1) }, wanted);
  } else {
    for (let task = 0; task < tasks; task++) run(task);
  }
  const elapsed = performance.now() - began;
  return { elapsed, workers: [{ busy: elapsed, idle: 0, steals: 0, tasks }], ...seen };
}
