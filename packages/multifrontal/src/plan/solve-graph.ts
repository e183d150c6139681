// A solve is one task for each range of fronts on the way up the tree, and one on the way down.
//
// The vector X has a row for each pivot, then a buffer of rows for each front whose parent is in another range. On the
// way up, what a range owes to pivots outside it gathers in those buffers; on the way down they bring the solution
// in. So no two tasks write one row, and the sums have a fixed order. With two sides, the way down has an X of
// its own, since a pivot's row and column may have different labels.

import { compiled, type Loops, real } from '@taskfront/loops';
import { GraphBuilder, reads, sharedArray, sharedCopy, type TaskGraph, UNPLACED, writes } from '@taskfront/runtime';
import { copyOut } from '../analysis/copy-out';
import { childBefore, lastChild, outline, pivotCount, search, type Tree, updateCount } from '../analysis/tree';
import { type Fronts, panelsSize, TASKS_A_THREAD } from './layout';
import { cutIntoRanges } from './ranges';
import { DIAGONAL_BLOCKS, handleTo, handleToPanels, VECTOR } from './recording';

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
  copyOut(
    loops.call(
      LOOPS.cutForSolve,
      outline(fronts),
      fronts.blockSize,
      Math.max(TASK_SHARE, 1 / (TASKS_A_THREAD * tailoredTo)),
    ),
  );

/** Out-of-core, one worker takes the fronts in turn as they are read, so X has no buffers. */
export function solveInTurn({ n, supernodes }: Fronts): SolveRanges {
  const bufferAt = sharedArray(Int32Array, supernodes).fill(-1);
  return { rangeStart: sharedCopy([0]), cost: sharedArray(Float64Array, 0), bufferAt, height: n };
}

/** The handles of the fronts [from, to) in X: their pivots' rows, and their buffers, which lie together. */
function handlesToRows(
  builder: GraphBuilder,
  fronts: Fronts,
  bufferAt: Int32Array,
  from: number,
  to: number,
): number[] {
  const { first, dynamic } = fronts;
  const segment = dynamic ? UNPLACED : VECTOR;
  let [start, size] = [0, 0];
  for (let s = to - 1; s >= from; s--) {
    if (bufferAt[s] < 0) continue;
    start = bufferAt[s];
    size += updateCount(fronts, s);
  }
  return [handleTo(builder, segment, first[from], first[to] - first[from]), handleTo(builder, segment, start, size)];
}

/** The reads of the factor by the fronts [from, to): a stretch of each segment that holds some of them, and D. */
function readsOfFactor(builder: GraphBuilder, fronts: Fronts, from: number, to: number): number[] {
  const { first, rangeStart, rangeOf } = fronts;
  const handles = fronts.guarded
    ? [handleTo(builder, DIAGONAL_BLOCKS, 2 * first[from], 2 * (first[to] - first[from]))]
    : [];
  for (let s = from, end = from; s < to; s = end) {
    end = Math.min(to, rangeStart[rangeOf[s] + 1]);
    handles.push(handleToPanels(builder, fronts, s, 0, panelsSize(fronts, s, end)));
  }
  return handles.map(reads);
}

/** Both sweeps over the ranges [first, end), which are whole trees. Every task also has the accesses in `more`. */
export function submitSweeps(
  builder: GraphBuilder,
  fronts: Fronts,
  { rangeStart, cost, bufferAt }: SolveRanges,
  [first, end]: readonly number[],
  more: number[] = [],
): void {
  const { lowest } = fronts;
  const buffers: number[] = [];
  const downwards: number[][] = [];
  for (let r = first; r < end; r++) {
    const [from, to] = [rangeStart[r], rangeStart[r + 1]];
    const [rows, own] = handlesToRows(builder, fronts, bufferAt, from, to);
    const ofChildren: number[] = [];
    for (let s = from; s < to; s++) {
      if (lowest[s] >= from) continue;
      for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
        if (child < from) ofChildren.push(buffers[search(rangeStart, first, end, child + 1) - 1 - first]);
      }
    }
    const either = [writes(rows), ...readsOfFactor(builder, fronts, from, to), ...more];
    builder.submit('forward', [...either, writes(own), ...ofChildren.map(reads)], [from, to], cost[r]);
    buffers.push(own);
    downwards.push([...either, reads(own), ...ofChildren.map(writes)]);
  }
  for (let r = end - 1; r >= first; r--)
    builder.submit('backward', downwards[r - first], [rangeStart[r], rangeStart[r + 1]], cost[r]);
}

export function recordSolve(fronts: Fronts, ranges: SolveRanges): TaskGraph {
  const builder = new GraphBuilder();
  submitSweeps(builder, fronts, ranges, [0, ranges.cost.length]);
  return builder.finish();
}
