// Orders the tasks that one task has submitted, by the overlap of their views.
import { READ, SHARED_WRITE } from '../graph/access.js';
import { Dependencies } from '../graph/dependencies.js';
import { Integers } from '../graph/lists.js';
import { Ranges } from '../graph/ranges.js';
import { firstRecord, Region, secondRecord } from '../graph/region.js';
import type { Brood } from '../schedule/nursery.js';
import { copyOrder, JOIN_WORK, Kind, orderOfJoin, SENIORITY } from '../schedule/window.js';
import type { Use } from './nested-call.js';

/** What a task gains in priority over its parent. Depth first keeps few tasks waiting, and their data in the cache. */
const DEPTH_BONUS = 2 ** -20;

/** Pairs of different views. Each costs time and memory, and they can grow as the square of the tasks. */
const MOST_OVERLAPS = 2 ** 20;

export interface NestedTask {
  codelet: number;
  /** Beyond its parent's. */
  priority: number;
  call: Float64Array;
  uses: Use[];
}

export class BroodBuilder {
  private readonly dependencies = new Dependencies(1, Number.POSITIVE_INFINITY);
  private readonly accesses = new Integers();

  /** Undefined if ordering them would cost too much. */
  build(tasks: NestedTask[], parentPriority: number): Brood | undefined {
    const { dependencies, accesses } = this;
    const { joined, joinEnds } = dependencies;
    const found = this.regionsOf(tasks);
    if (!found) return undefined;
    const { regions, count } = found;
    const nodes: Brood['nodes'] = [];
    let next = 0;
    for (const { codelet, priority, call, uses } of tasks) {
      accesses.count = 0;
      for (const { mode } of uses) regions[next++]?.order(mode, accesses);
      dependencies.nextJoin = nodes.length;
      const distinct = dependencies.add(accesses.at, accesses.count, nodes.length);
      for (let k = 0, start = 0; k < joinEnds.count; start = joinEnds.at[k++])
        nodes.push({ work: JOIN_WORK, order: orderOfJoin(joined.at.slice(start, joinEnds.at[k])) });
      dependencies.renumber(accesses.at, distinct, nodes.length);
      const urgency = parentPriority + priority + DEPTH_BONUS - nodes.length * SENIORITY;
      const work = { codelet, priority: urgency, kind: Kind.Plain, call, callLength: call.length };
      nodes.push({ work, order: copyOrder(dependencies) });
    }
    return { nodes, regions: count };
  }

  /** One for each use in turn, but for the copies of reductions, which need no order. Undefined if too many overlap. */
  private regionsOf(tasks: NestedTask[]): { regions: (Region | undefined)[]; count: number } | undefined {
    const uses = tasks.flatMap((task) => task.uses);
    const regions: (Region | undefined)[] = uses.map(() => undefined);
    const byBuffer = new Map<ArrayBufferLike, { changed: Ranges<Region>; all: Map<string, Region> }>();
    let [count, overlaps] = [0, 0];
    // Those that are changed come first. One that is only read need then follow no other such.
    for (const isRead of [false, true]) {
      for (let k = 0; k < uses.length; k++) {
        const { buffer, from, to, mode } = uses[k];
        if (mode === SHARED_WRITE || isRead !== (mode === READ)) continue;
        const known = byBuffer.get(buffer) ?? { changed: new Ranges<Region>(), all: new Map<string, Region>() };
        byBuffer.set(buffer, known);
        const key = `${from} ${to}`;
        regions[k] = known.all.get(key);
        if (regions[k]) continue;
        const region = new Region(count++, from, to);
        this.dependencies.open(firstRecord(region.id));
        this.dependencies.open(secondRecord(region.id));
        for (const older of known.changed.overlapping(from, to)) region.follow(older);
        overlaps += region.older?.size ?? 0;
        if (overlaps > MOST_OVERLAPS) return undefined;
        if (!isRead) known.changed.add(region);
        known.all.set(key, region);
        regions[k] = region;
      }
    }
    return { regions, count };
  }
}
