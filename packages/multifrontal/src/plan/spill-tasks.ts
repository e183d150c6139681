// Out-of-core, a blocked front waits for its place in the ring, and its panels are written as they become final. These
// tasks are added to the front's own by the handles that those declare. A subtree task writes its range itself.

import { roundUp } from '@taskfront/dense';
import { GraphBuilder, handleOf, reads, type TaskGraph, UNPLACED, writes } from '@taskfront/runtime';
import { CALL_COST, type Fronts, MOVE_COST } from './layout';
import { BLOCK, LARGEST_BUFFER, Ring, rangeSize } from './window';

/** In doubles: what one task writes of a planned front. */
const SPILL = 2 * LARGEST_BUFFER;

class Spills {
  readonly builder = new GraphBuilder();
  private readonly ring: Ring<number>;
  /** Claims go in turn, so each also waits for what the earlier ones have evicted. */
  private readonly turn: number;

  constructor(
    private readonly graph: TaskGraph,
    private readonly fronts: Fronts,
    ringSize: number,
  ) {
    for (const [handle, segment] of graph.segment.entries())
      this.builder.handle(graph.bytes[handle], segment, graph.offset[handle]);
    this.ring = new Ring(ringSize);
    this.turn = this.builder.handle();
  }

  /** Submits the task again, and returns the one after it and its team. With `placed`, it also reads that. */
  copy(task: number, placed?: number): number {
    const { codeletNames, codelet, args, argStart, cost, leadOf } = this.graph;
    const accesses = placed === undefined ? this.accessesOf(task) : [...this.accessesOf(task), reads(placed)];
    const numbers = args.subarray(argStart[task], argStart[task + 1]);
    const lead = codeletNames[codelet[task]];
    let size = 0;
    while (leadOf[task + 1 + size] === task) size++;
    if (size === 0) this.builder.submit(lead, accesses, numbers, cost[task]);
    else
      this.builder.submitTeam({ lead, member: codeletNames[codelet[task + 1]], size }, accesses, numbers, cost[task]);
    return task + 1 + size;
  }

  /** The same for all the tasks of the blocked front that begins with this one. Their first number is the front. */
  copyFront(first: number): number {
    const { graph, fronts, builder, ring } = this;
    const front = graph.args[graph.argStart[first]];
    const range = fronts.rangeOf[front];
    const { position, place, evicted } = ring.take(roundUp(rangeSize(fronts, range), BLOCK));
    const placed = builder.handle();
    builder.submit('claim', [this.turn, placed, ...evicted].map(writes), [range, place], CALL_COST);
    // In the order of their places, which is that of their first use. That use waits for the claim.
    const panels = new Set<number>();
    let task = first;
    while (task < graph.tasks && graph.args[graph.argStart[task]] === front) {
      const known = panels.size;
      for (const access of this.accessesOf(task))
        if (graph.segment[handleOf(access)] >= UNPLACED) panels.add(handleOf(access));
      task = this.copy(task, panels.size > known ? placed : undefined);
    }
    for (const handle of panels) ring.hold(handle, position + graph.offset[handle] / 8);
    this.submitSpills(range, [...panels]);
    return task;
  }

  private submitSpills(range: number, panels: number[]): void {
    const { builder, fronts } = this;
    const { offset, bytes } = this.graph;
    const size = rangeSize(fronts, range);
    // A dynamic front gives its room back as well.
    if (fronts.dynamic) builder.submit('spill', [writes(panels[0])], [range], MOVE_COST * size);
    for (let from = 0, k = 0; !fronts.dynamic && from < size; from += SPILL) {
      const count = Math.min(SPILL, size - from);
      const accesses: number[] = [];
      while (offset[panels[k]] + bytes[panels[k]] <= 8 * from) k++;
      for (let p = k; p < panels.length && offset[panels[p]] < 8 * (from + count); p++) accesses.push(reads(panels[p]));
      builder.submit('spill', accesses, [range, from, count], MOVE_COST * count);
    }
  }

  private accessesOf(task: number): Int32Array {
    const { accesses, accessStart } = this.graph;
    return accesses.subarray(accessStart[task], accessStart[task + 1]);
  }
}

export function withSpills(graph: TaskGraph, fronts: Fronts, ringSize: number): TaskGraph {
  const spills = new Spills(graph, fronts, ringSize);
  for (let task = 0; task < graph.tasks; )
    task = graph.codeletNames[graph.codelet[task]] === 'subtree' ? spills.copy(task) : spills.copyFront(task);
  return spills.builder.finish();
}
