import { isMember, type TaskGraph } from '../graph/task-graph.js';
import { sharedArray } from '../memory/shared-array.js';
import { type Control, controlLength, Word } from './control.js';
import type { Nodes, Receiver } from './nodes.js';
import { type Policy, WARM_MARGIN } from './policy.js';
import { Scheduler } from './scheduler.js';

/** All that one run of a graph changes: its control words, then its counters, links and lock words. */
export function createReplayState(graph: TaskGraph, workers: number): Int32Array {
  return sharedArray(Int32Array, replayStateLength(graph, workers));
}

export function replayStateLength(graph: TaskGraph, workers: number): number {
  return controlLength(workers) + 3 * graph.nodes + graph.lockCount;
}

/** The graph that a policy schedules. Without priorities all tasks tie, and ties go by program order. */
export function underPolicy(graph: TaskGraph, policy: Policy | undefined): TaskGraph {
  if (policy?.priorities !== false) return graph;
  const priority = sharedArray(Float64Array, graph.nodes).fill(Number.POSITIVE_INFINITY, graph.tasks);
  return { ...graph, priority, criticalCost: 0, roots: graph.roots.slice().sort() };
}

/** A recorded graph together with the state of one run. */
export class Replay implements Nodes {
  readonly controlWords: Int32Array;
  readonly priority: Float64Array;
  readonly warmBonus: number;
  readonly links: Int32Array;
  readonly lockWords: Int32Array;
  readonly locks: Int32Array;
  private readonly waitingFor: Int32Array;
  /** The members that the lead which this thread has just run asked for. */
  private forked = 0;

  constructor(
    private readonly graph: TaskGraph,
    state: Int32Array,
  ) {
    const { nodes } = graph;
    const start = state.length - 3 * nodes - graph.lockCount;
    this.controlWords = state.subarray(0, start);
    this.waitingFor = state.subarray(start, start + nodes);
    this.links = state.subarray(start + nodes, start + 3 * nodes);
    this.lockWords = state.subarray(start + 3 * nodes);
    this.priority = graph.priority;
    this.warmBonus = WARM_MARGIN * graph.criticalCost;
    this.locks = graph.locks;
  }

  /** Opens a round that `control` has begun. Workers may start on it before this returns. */
  open(control: Control): void {
    const { graph } = this;
    Atomics.store(control.words, Word.Target, graph.nodes - graph.members);
    this.waitingFor.set(graph.predecessorCount);
    this.lockWords.fill(0);
    new Scheduler(this, control, 0).deal(graph.roots);
  }

  firstLock(node: number): number {
    return this.graph.lockStart[node];
  }

  endOfLocks(node: number): number {
    return this.graph.lockStart[node + 1];
  }

  /**
   * Makes the next `release` start a round of the lead's team. The target rises before the round's first node can be
   * counted, and before this run of the lead is, so the count cannot reach it early.
   */
  fork(lead: number, members: number): void {
    Atomics.add(this.controlWords, Word.Target, members + 1);
    Atomics.store(this.waitingFor, lead, members);
    this.forked = members;
  }

  release(node: number, receiver: Receiver): void {
    const { successorStart, successors, predecessorCount, leadOf, members } = this.graph;
    if (this.forked > 0) {
      for (; this.forked > 0; this.forked--) receiver.ready(node + this.forked);
      return;
    }
    if (members > 0 && isMember(this.graph, node) && Atomics.sub(this.waitingFor, leadOf[node], 1) === 1)
      receiver.ready(leadOf[node]);
    for (let k = successorStart[node], end = successorStart[node + 1]; k < end; k++) {
      const next = successors[k];
      if (predecessorCount[next] === 1 || Atomics.sub(this.waitingFor, next, 1) === 1) receiver.ready(next);
    }
  }
}
