// A solve is one task for each range of fronts on the way up the tree, and one on the way down.
//
// The vector X has a row for each pivot, then a buffer of rows for each front whose parent is in another range. On the
// way up, what a range owes to pivots outside it gathers in those buffers; on the way down they bring the solution
// in. So no two tasks write one row, and the sums have a fixed order. With two sides, the way down has an X of
// its own, since a pivot's row and column may have different labels.
//
// A front too large for one task is cut into square tiles: first come the blocks of its pivots, then those of its update
// rows. The tiles that change one block of X do so in turn, so here too the schedule changes no sum.

import { roundUp } from '@taskfront/dense';
import { compiled, type Loops, real } from '@taskfront/loops';
import { sharedArray, sharedCopy } from '@taskfront/runtime';
import { copyOut } from '../analysis/copy-out';
import { outline, pivotCount, type Tree, updateCount } from '../analysis/tree';
import { type Fronts, TASKS_A_THREAD } from './layout';
import { cutIntoRanges } from './ranges';

export interface SolveRanges {
  rangeStart: Int32Array;
  /** By range, in entries of L. */
  cost: Float64Array;
  /** The row of X where the front's buffer starts, or -1. */
  bufferAt: Int32Array;
  /** By range: the order of its one front's tiles, or 0. */
  tileSize: Int32Array;
  /** The rows of X. */
  height: number;
}

/** A plan that is to suit any number of threads is made for so many. More tasks balance better, and need more buffers. */
const ANY_THREADS = 8;
const MOST_THREADS = 32;
/** In entries of L: what a front's calls cost, and the least that is worth a task. */
const FRONT_COST = 200;
const SMALLEST_TASK = 1e5;
/** Fewer threads than this balance well on longer tasks, which spare the first solves their slow JavaScript. */
const FEW_THREADS = 6;
/** One thread has tasks of this cost, only so that the event loop can turn between them. */
const TASK_ALONE = 4e6;
/** Up to this many entries on a side of L, a solve with one right-hand side gains little from threads. */
export const QUICK_SOLVE = 1e6;

function cutForSolve(fronts: Tree, blockSize: number, threads: number, hasTiles: boolean): SolveRanges {
  const { supernodes, parent, n } = fronts;
  const entries = new Float64Array(supernodes);
  let total: real = 0;
  for (let s = 0; s < supernodes; s++) {
    const k = pivotCount(fronts, s);
    entries[s] = k * (k / 2 + updateCount(fronts, s)) + FRONT_COST;
    total += entries[s];
  }
  const smallest = Math.min(16 * real(blockSize) * blockSize, SMALLEST_TASK) * Math.max(1, FEW_THREADS / threads);
  const limit: real = threads > 1 ? Math.max(smallest, total / (TASKS_A_THREAD * threads)) : TASK_ALONE;
  // No two collectors share a range, so that a long row is summed by groups, and loses less to rounding.
  const weights = new Float64Array(supernodes);
  for (let s = 0; s < supernodes; s++) weights[s] = pivotCount(fronts, s) === 0 ? limit / 2 : entries[s];
  const { starts } = cutIntoRanges(fronts, {
    cost: weights,
    limit,
    joins: new Uint8Array(supernodes).fill(1),
    isShared: threads > 1,
  });
  const cost = new Float64Array(starts.length - 1);
  const bufferAt = new Int32Array(supernodes);
  const tileSize = new Int32Array(starts.length - 1);
  let height = n;
  for (let r = 0; r + 1 < starts.length; r++) {
    const rows = pivotCount(fronts, starts[r]) + updateCount(fronts, starts[r]);
    if (hasTiles && threads > 1 && entries[starts[r]] > limit && rows > 2 * blockSize && starts[r] !== fronts.schur)
      tileSize[r] = roundUp(Math.ceil(rows / (2 * threads)), blockSize);
    for (let s = starts[r]; s < starts[r + 1]; s++) {
      cost[r] += entries[s];
      bufferAt[s] = parent[s] >= starts[r + 1] ? height : -1;
      if (bufferAt[s] >= 0) height += updateCount(fronts, s);
    }
  }
  return { rangeStart: starts, cost, bufferAt, tileSize, height };
}

const LOOPS = compiled({ cutForSolve });

/** Without `hasTiles`, each task has whole fronts. */
export function planSolve(loops: Loops, fronts: Fronts, tailoredTo?: number, hasTiles = true): SolveRanges {
  const isQuick = tailoredTo && fronts.factorAt[fronts.supernodes] <= fronts.sides * QUICK_SOLVE;
  const threads = isQuick ? 1 : Math.min(tailoredTo ?? ANY_THREADS, MOST_THREADS);
  return copyOut(loops.call(LOOPS.cutForSolve, outline(fronts), fronts.blockSize, threads, hasTiles));
}

/** Out-of-core, one worker takes the fronts in turn as they are read, so X has no buffers. */
export function solveInTurn({ n, supernodes }: Fronts): SolveRanges {
  const bufferAt = sharedArray(Int32Array, supernodes).fill(-1);
  return {
    rangeStart: sharedCopy([0]),
    cost: sharedArray(Float64Array, 0),
    bufferAt,
    tileSize: sharedCopy([]),
    height: n,
  };
}
