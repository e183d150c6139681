// Orders the tasks that one task has submitted, by the overlap of their views.
import { SHARED_WRITE } from '../graph/access.js';
import { Dependencies } from '../graph/dependencies.js';
import { Integers } from '../graph/lists.js';
import { Ranges } from '../graph/ranges.js';
import { firstRecord, Region, secondRecord } from '../graph/region.js';
import type { Brood } from '../schedule/nursery.js';
import { JOIN, Kind, type NodeRecord, SENIORITY } from '../schedule/window.js';
import type { Use } from './nested-call.js';

/** What a task gains in priority over its parent. Depth first keeps few tasks waiting, and their data in the cache. */
const DEPTH_BONUS = 2 ** -20;

export interface NestedTask {
  codelet: number;
  /** Beyond its parent's. */
  priority: number;
  call: Float64Array;
  uses: Use[];
}

const NO_CALL = new Float64Array(0);
const NO_LOCKS = new Int32Array(0);

export class BroodBuilder {
  private readonly dependencies = new Dependencies(1, Number.POSITIVE_INFINITY);
  private readonly accesses = new Integers();

  build(tasks: NestedTask[], parentPriority: number): Brood {
    const { dependencies, accesses } = this;
    const { joined, joinEnds } = dependencies;
    const { regions, count } = this.regionsOf(tasks);
    const nodes: NodeRecord[] = [];
    let next = 0;
    for (const { codelet, priority, call, uses } of tasks) {
      accesses.count = 0;
      for (const { mode } of uses) regions[next++]?.order(mode, accesses);
      dependencies.nextJoin = nodes.length;
      dependencies.prepare(accesses.at, accesses.count);
      for (let k = 0, start = 0; k < joinEnds.count; start = joinEnds.at[k++])
        nodes.push(recordOf(JOIN, Number.POSITIVE_INFINITY, NO_CALL, NO_LOCKS, joined.at.slice(start, joinEnds.at[k])));
      dependencies.commit(nodes.length);
      const { locks, lockCount, predecessors, predecessorCount } = dependencies;
      nodes.push(
        recordOf(
          codelet,
          parentPriority + priority + DEPTH_BONUS - nodes.length * SENIORITY,
          call,
          lockCount > 0 ? locks.slice(0, lockCount) : NO_LOCKS,
          predecessorCount > 0 ? predecessors.slice(0, predecessorCount) : NO_CALL,
        ),
      );
    }
    return { nodes, regions: count };
  }

  /** One for each use in turn, but for the copies of reductions, which need no order. */
  private regionsOf(tasks: NestedTask[]): { regions: (Region | undefined)[]; count: number } {
    const byBuffer = new Map<ArrayBufferLike, Ranges<Region>>();
    let count = 0;
    const regionOf = ({ buffer, from, to, mode }: Use): Region | undefined => {
      if (mode === SHARED_WRITE) return undefined;
      const ranges = byBuffer.get(buffer) ?? new Ranges();
      byBuffer.set(buffer, ranges);
      const older = ranges.overlapping(from, to);
      const same = older.find((other) => other.from === from && other.to === to);
      if (same) return same;
      const region = new Region(count++, from, to);
      this.dependencies.open(firstRecord(region.id));
      this.dependencies.open(secondRecord(region.id));
      for (const other of older) {
        other.hasSecondRecord = true;
        region.older.push(other);
      }
      ranges.add(region);
      return region;
    };
    const regions: (Region | undefined)[] = [];
    for (const { uses } of tasks) for (const use of uses) regions.push(regionOf(use));
    return { regions, count };
  }
}

function recordOf(
  codelet: number,
  priority: number,
  call: Float64Array,
  locks: Int32Array,
  predecessors: Float64Array,
): NodeRecord {
  return {
    codelet,
    priority,
    kind: Kind.Plain,
    call,
    callLength: call.length,
    locks,
    lockCount: locks.length,
    predecessors,
    predecessorCount: predecessors.length,
  };
}
