// A solve is one task for each range of fronts on the way up the tree, and one on the way down.
//
// The vector X has a row for each pivot, then a buffer of rows for each front whose parent is in another range. On the
// way up, what a range owes to pivots outside it gathers in those buffers; on the way down they bring the solution
// in. So no two tasks write one row, and the sums have a fixed order. With two sides, the way down has an X of
// its own, since a pivot's row and column may have different labels.

import { compiled, type Loops, real } from '@taskfront/loops';
import { GraphBuilder, reads, type TaskGraph, writes } from '@taskfront/runtime';
import { keep } from '../analysis/keep';
import { cutIntoRanges } from '../analysis/ranges';
import { childBefore, lastChild, outline, pivotCount, type Tree, updateCount } from '../analysis/tree';
import { search } from './front';
import { type Fronts, TASKS_A_THREAD } from './layout';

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

function cutForSolve(fronts: Tree, blockSize: number, share: real): SolveRanges {
  const { supernodes, parent, n } = fronts;
  const entries = new Float64Array(supernodes);
  let total: real = 0;
  for (let s = 0; s < supernodes; s++) {
    const k = pivotCount(fronts, s);
    entries[s] = k * (k / 2 + updateCount(fronts, s)) + FRONT_COST;
    total += entries[s];
  }
  const limit = Math.max(Math.min(16 * real(blockSize) * blockSize, SMALLEST_TASK), share * total);
  const { starts } = cutIntoRanges(fronts, { cost: entries, limit, joins: new Uint8Array(supernodes).fill(1) });
  const cost = new Float64Array(starts.length - 1);
  const bufferAt = new Int32Array(supernodes);
  let height = n;
  for (let r = 0; r + 1 < starts.length; r++) {
    for (let s = starts[r]; s < starts[r + 1]; s++) {
      cost[r] += entries[s];
      bufferAt[s] = parent[s] >= starts[r + 1] ? height : -1;
      if (bufferAt[s] >= 0) height += updateCount(fronts, s);
    }
  }
  return { rangeStart: starts, cost, bufferAt, height };
}

const LOOPS = compiled({ cutForSolve });

export const planSolve = (loops: Loops, fronts: Fronts, tailoredTo = Number.POSITIVE_INFINITY): SolveRanges =>
  keep(
    loops.call(
      LOOPS.cutForSolve,
      outline(fronts),
      fronts.blockSize,
      Math.max(TASK_SHARE, 1 / (TASKS_A_THREAD * tailoredTo)),
    ),
  );

/** Both sweeps over the ranges [first, end), which are whole trees. Every task also has the accesses in `more`. */
export function submitSweeps(
  builder: GraphBuilder,
  { lowest }: Fronts,
  { rangeStart, cost }: SolveRanges,
  [first, end]: readonly number[],
  more: number[] = [],
): void {
  const handles = Array.from({ length: end - first }, () => builder.handle());
  const handleOf = (s: number): number => handles[search(rangeStart, first, end, s + 1) - 1 - first];
  const below = handles.map((handle, k) => {
    const [from, to] = rangeStart.subarray(first + k, first + k + 2);
    const children = new Set<number>();
    for (let s = from; s < to; s++) {
      if (lowest[s] >= from) continue;
      for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
        if (child < from) children.add(handleOf(child));
      }
    }
    builder.submit('forward', [writes(handle), ...[...children].map(reads), ...more], [from, to], cost[first + k]);
    return [handle, ...children];
  });
  for (let r = end - 1; r >= first; r--) {
    builder.submit('backward', [...below[r - first].map(writes), ...more], [rangeStart[r], rangeStart[r + 1]], cost[r]);
  }
}

export function recordSolve(fronts: Fronts, ranges: SolveRanges): TaskGraph {
  const builder = new GraphBuilder();
  submitSweeps(builder, fronts, ranges, [0, ranges.cost.length]);
  return builder.finish();
}
