// A solve is one task for each range of fronts on the way up the tree, and one on the way down.
//
// The vector X has a row for each pivot, then a buffer of rows for each front whose parent is in another range. On the
// way up, what a range owes to pivots outside it gathers in those buffers; on the way down they bring the solution
// in. So no two tasks write one row, and the sums have a fixed order.
import { GraphBuilder, reads, sharedArrays, type TaskGraph, writes } from '@taskfront/runtime';
import type { Fronts } from './fronts';
import { cutIntoRanges } from './ranges';
import { pivotCount, updateCount } from './tree';

export interface SolveRanges {
  rangeStart: Int32Array;
  /** By range, in entries of L. */
  cost: Float64Array;
  /** The row of X where the front's buffer starts, or -1. */
  bufferAt: Int32Array;
  /** The rows of X. */
  height: number;
}

/** More tasks balance better, and need more buffers. */
const TASK_SHARE = 1 / 128;
/** In entries of L: what a front's calls cost, and the least that is worth a task. */
const FRONT_COST = 200;
const SMALLEST_TASK = 1e5;

export function planSolve(fronts: Fronts): SolveRanges {
  const { supernodes, parent, n } = fronts;
  const entries = new Float64Array(supernodes);
  let total = 0;
  for (let s = 0; s < supernodes; s++) {
    const k = pivotCount(fronts, s);
    entries[s] = k * (k / 2 + updateCount(fronts, s)) + FRONT_COST;
    total += entries[s];
  }
  const limit = Math.max(Math.min(SMALLEST_TASK, 16 * fronts.blockSize ** 2), TASK_SHARE * total);
  const { starts } = cutIntoRanges(fronts, { cost: entries, limit, joins: () => true });
  const { rangeStart, cost, bufferAt } = sharedArrays({
    rangeStart: [Int32Array, starts.length],
    cost: [Float64Array, starts.length - 1],
    bufferAt: [Int32Array, supernodes],
  });
  rangeStart.set(starts);
  let height = n;
  for (let r = 0; r + 1 < starts.length; r++) {
    for (let s = starts[r]; s < starts[r + 1]; s++) {
      cost[r] += entries[s];
      bufferAt[s] = parent[s] >= starts[r + 1] ? height : -1;
      if (bufferAt[s] >= 0) height += updateCount(fronts, s);
    }
  }
  return { rangeStart, cost, bufferAt, height };
}

export function recordSolve({ lowest }: Fronts, { rangeStart, cost }: SolveRanges): TaskGraph {
  const builder = new GraphBuilder();
  const ranges = rangeStart.length - 1;
  const rangeOf = new Int32Array(lowest.length);
  const handles: number[] = [];
  const below: number[][] = [];
  for (let r = 0; r < ranges; r++) {
    const from = rangeStart[r];
    const children = new Set<number>();
    handles[r] = builder.handle();
    for (let s = from; s < rangeStart[r + 1]; s++) {
      rangeOf[s] = r;
      for (let child = s - 1; lowest[s] < from && child >= lowest[s]; child = lowest[child] - 1) {
        if (child < from) children.add(handles[rangeOf[child]]);
      }
    }
    below[r] = [...children];
    builder.submit('forward', [writes(handles[r]), ...below[r].map(reads)], [from, rangeStart[r + 1]], cost[r]);
  }
  for (let r = ranges - 1; r >= 0; r--) {
    builder.submit('backward', [handles[r], ...below[r]].map(writes), [rangeStart[r], rangeStart[r + 1]], cost[r]);
  }
  return builder.finish();
}
