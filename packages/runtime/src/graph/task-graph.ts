import { handleOf, modeOf, READ } from './access.js';

/** In place of a handle's segment: its data have no place before the graph runs, or it only orders tasks. */
export const UNPLACED = -1;

/**
 * A recorded graph: plain data in shared memory, which no run changes. Its nodes are the tasks, numbered in program
 * order, and after them the joins, which run no code. `xStart[i]..xStart[i + 1]` is node i's stretch of the array `x`.
 */
export interface TaskGraph {
  tasks: number;
  nodes: number;
  /** The number of handles that tasks commute on. */
  lockCount: number;
  totalCost: number;
  /** The cost of the longest path. */
  criticalCost: number;
  codeletNames: string[];
  codelet: Uint16Array;
  cost: Float32Array;
  /** The cost of the longest path that starts at the node. The largest runs first; a join is infinitely urgent. */
  priority: Float64Array;
  argStart: Int32Array;
  args: Float64Array;
  /** Each task's accesses (see access.ts), one for each of its handles. */
  accessStart: Int32Array;
  accesses: Int32Array;
  /** By handle: its bytes, and where they start in a segment. What a segment's number means is the recorder's to say. */
  segment: Int32Array;
  offset: Float64Array;
  bytes: Float64Array;
  lockStart: Int32Array;
  locks: Int32Array;
  successorStart: Int32Array;
  successors: Int32Array;
  predecessorCount: Int32Array;
  /** For each member of a team, its lead; else -1. Empty in a graph without teams. See TaskList.addMembers. */
  leadOf: Int32Array;
  members: number;
  /** The tasks with no predecessor, members aside, the most urgent first. */
  roots: Int32Array;
}

export interface TaskDescription {
  codelet: string;
  args: number[];
  accesses: { changes: boolean; segment: number; offset: number; bytes: number }[];
  /** The tasks that wait for this one directly or through joins, ascending. */
  successors: number[];
}

export function describeTask(graph: TaskGraph, task: number): TaskDescription {
  const reached = new Set([task]);
  for (const node of reached) {
    if (node === task || node >= graph.tasks) for (const next of successorsOf(graph, node)) reached.add(next);
  }
  return {
    codelet: graph.codeletNames[graph.codelet[task]],
    args: [...graph.args.subarray(graph.argStart[task], graph.argStart[task + 1])],
    accesses: Array.from(graph.accesses.subarray(graph.accessStart[task], graph.accessStart[task + 1]), (access) => {
      const [segment, offset, bytes] = [graph.segment, graph.offset, graph.bytes].map((list) => list[handleOf(access)]);
      return { changes: modeOf(access) !== READ, segment, offset, bytes };
    }),
    successors: [...reached].filter((node) => node !== task && node < graph.tasks).sort((a, b) => a - b),
  };
}

export function successorsOf(graph: TaskGraph, node: number): Int32Array {
  return graph.successors.subarray(graph.successorStart[node], graph.successorStart[node + 1]);
}

/** The memory that the graph takes, with the counters and queue links of one run. */
export function graphBytes(graph: TaskGraph): number {
  return graph.args.buffer.byteLength + Int32Array.BYTES_PER_ELEMENT * (3 * graph.nodes + graph.lockCount);
}

export const isMember = ({ leadOf }: TaskGraph, node: number): boolean => node < leadOf.length && leadOf[node] >= 0;

/** How many members a task asked for, by what its kernel returned. Only a lead can ask. */
export function membersWanted(graph: TaskGraph, task: number, returned: unknown): number {
  let count = 0;
  while (task + 1 + count < graph.leadOf.length && graph.leadOf[task + 1 + count] === task && count < Number(returned))
    count++;
  return count;
}
