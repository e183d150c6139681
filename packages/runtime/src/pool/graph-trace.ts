import type { Trace } from '../graph/run-stats.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { sharedArray } from '../memory/shared-array.js';
import { numbersOf } from '../protocol/operands.js';
import { createTimeline, listsOf, type Timeline, takeNested, tracedTask } from '../protocol/timeline.js';

/** For each member of a team. Later runs are left out of a trace. */
const TRACED_REPEATS = 256;

export function timelineOf({ tasks, nodes, members }: TaskGraph, mayNest: boolean): Timeline {
  const timeline = createTimeline(tasks + TRACED_REPEATS * members, nodes, mayNest);
  if (members > 0) timeline.repeats = sharedArray(Int32Array, 1 + TRACED_REPEATS * members);
  return timeline;
}

/** `codelets` are the module's, if the graph is a user's. Its nested tasks follow the recorded ones. */
export function traceOf(graph: TaskGraph, timeline: Timeline, codelets: string[] | undefined): Trace {
  const { codeletNames, codelet, tasks, args, argStart } = graph;
  const { worker, start, end, waited, repeats } = timeline;
  if (codelets) {
    const names = new Map(codeletNames.map((name, number) => [name, number]));
    const nested = takeNested(timeline);
    for (const task of nested) {
      const name = codelets[task.codelet];
      task.codelet = names.get(name) ?? names.size;
      names.set(name, task.codelet);
    }
    const recorded = Array.from(codelet, (number, task) =>
      tracedTask(timeline, task, number, 0, numbersOf(args, argStart[task])),
    );
    const lists = listsOf(recorded.concat(nested));
    return {
      ...lists,
      codeletNames: [...names.keys()],
      codelet: Uint16Array.from(lists.codelet),
      worker: Int32Array.from(lists.worker),
      start: Float64Array.from(lists.start),
      end: Float64Array.from(lists.end),
    };
  }
  if (!repeats) return { codeletNames, codelet, worker, start, end, waited };
  const rows = Math.min(end.length, tasks + repeats[0]);
  return {
    codeletNames,
    codelet: Array.from({ length: rows }, (_, row) => codelet[row < tasks ? row : repeats[1 + row - tasks]]),
    worker: worker.subarray(0, rows),
    start: start.subarray(0, rows),
    end: end.subarray(0, rows),
    waited: waited.subarray(0, rows),
  };
}
