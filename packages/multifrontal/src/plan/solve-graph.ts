// The graphs of the solves that solve-ranges.ts describes. With a block triangular matrix the blocks take turns, and the
// sweeps of a large one run in parallel.

import { NONE } from '@taskfront/dense';
import { compiled, type Loops, real } from '@taskfront/loops';
import { graphOf, type Recorded, type TaskGraph, TaskList, UNPLACED } from '@taskfront/runtime';
import { childBefore, lastChild, outline, search, updateCount } from '../analysis/tree';
import { type Fronts, panelsSize } from './layout';
import { CODELETS, Codelet, DIAGONAL_BLOCKS, handleTo, handleToPanels, VECTOR } from './recording';
import type { SolveRanges } from './solve-ranges';

/** A range's handles follow each other: its pivots' rows of X, its buffers, and what it reads of the factor. */
// biome-ignore format: a list
enum Handles { Rows, Buffers, Factor, End, Size }

class SweepTasks {
  readonly tasks: TaskList = new TaskList();
  /** A handle that every task of the sweeps reads, or NONE. */
  turn: number = NONE;
  private readonly handles: Int32Array;

  constructor(
    private readonly fronts: Fronts,
    private readonly ranges: SolveRanges,
  ) {
    this.handles = new Int32Array(Handles.Size * ranges.cost.length);
  }

  rangeOf(s: number): number {
    const { rangeStart } = this.ranges;
    return search(rangeStart, 0, rangeStart.length, s + 1) - 1;
  }

  /** The way up through the ranges [first, end), which are whole trees. */
  submitUp(first: number, end: number): void {
    for (let r = first; r < end; r++) {
      this.makeHandles(r);
      this.submitRange(Codelet.Forward, r);
      if (this.ranges.tileSize[r] > 0) this.submitTilesUp(r);
    }
  }

  submitDown(first: number, end: number): void {
    for (let r = end - 1; r >= first; r--) {
      if (this.ranges.tileSize[r] > 0) this.submitTilesDown(r);
      this.submitRange(Codelet.Backward, r);
    }
  }

  private submitRange(codelet: Codelet, r: number): void {
    const { rangeStart, tileSize, cost } = this.ranges;
    const { lowest } = this.fronts;
    const from = rangeStart[r];
    const isUp = codelet === Codelet.Forward;
    this.use(r, Handles.Rows, true);
    this.use(r, Handles.Buffers, isUp);
    for (let s = from; s < rangeStart[r + 1]; s++) {
      for (
        let child = lowest[s] < from ? lastChild(lowest, s) : NONE;
        child >= 0;
        child = childBefore(lowest, s, child)
      )
        if (child < from) this.use(this.rangeOf(child), Handles.Buffers, !isUp);
    }
    const task = this.withFactor(r)
      .pass(rangeStart[r + 1])
      .pass(+(tileSize[r] === 0));
    task.submit(codelet, tileSize[r] > 0 ? tileSize[r] : cost[r]);
  }

  private submitTilesUp(r: number): void {
    const first = this.handle(r, Handles.Rows);
    for (let j = first; j < this.handle(r, Handles.Buffers); j++)
      for (let i = j; i < this.handle(r, Handles.Factor); i++) this.submitTile(Codelet.ForwardTile, r, i, j);
  }

  private submitTilesDown(r: number): void {
    this.use(r, Handles.Rows, true);
    this.withFactor(r).submit(Codelet.Divide, this.ranges.tileSize[r]);
    for (let j = this.handle(r, Handles.Buffers) - 1; j >= this.handle(r, Handles.Rows); j--)
      for (let i = this.handle(r, Handles.Factor) - 1; i >= j; i--) this.submitTile(Codelet.BackwardTile, r, i, j);
  }

  /** The blocks i and j go by their handles. */
  private submitTile(codelet: Codelet, r: number, i: number, j: number): void {
    const size = this.ranges.tileSize[r];
    const first = this.handle(r, Handles.Rows);
    const isUp = codelet === Codelet.ForwardTile;
    this.tasks.reads(isUp ? j : i).writes(isUp ? i : j);
    this.withFactor(r)
      .pass(size)
      .pass(i - first)
      .pass(j - first)
      .submit(codelet, real(size) * size);
  }

  /** What each task of the range reads, and its first number. */
  private withFactor(r: number): TaskList {
    this.use(r, Handles.Factor, false);
    if (this.turn !== NONE) this.tasks.reads(this.turn);
    return this.tasks.pass(this.ranges.rangeStart[r]);
  }

  private handle(r: number, part: Handles): number {
    return this.handles[Handles.Size * r + part];
  }

  private use(r: number, part: Handles, changes: boolean): void {
    for (let handle = this.handle(r, part); handle < this.handle(r, part + 1); handle++) {
      if (changes) this.tasks.writes(handle);
      else this.tasks.reads(handle);
    }
  }

  private makeHandles(r: number): void {
    const { fronts, tasks, handles } = this;
    const { first, rangeStart, rangeOf } = fronts;
    const { bufferAt, tileSize } = this.ranges;
    const from = this.ranges.rangeStart[r];
    const to = this.ranges.rangeStart[r + 1];
    const pivots = first[to] - first[from];
    // A range's buffers lie together.
    let start = 0;
    let size = 0;
    for (let s = to - 1; s >= from; s--) {
      if (bufferAt[s] < 0) continue;
      start = bufferAt[s];
      size += updateCount(fronts, s);
    }
    handles[Handles.Size * r + Handles.Rows] = tasks.handles;
    this.makeBlocks(first[from], pivots, tileSize[r]);
    handles[Handles.Size * r + Handles.Buffers] = tasks.handles;
    this.makeBlocks(start, size, tileSize[r]);
    handles[Handles.Size * r + Handles.Factor] = tasks.handles;
    if (fronts.guarded) handleTo(tasks, DIAGONAL_BLOCKS, 2 * real(first[from]), 2 * real(pivots));
    for (let s = from, end = from; s < to; s = end) {
      end = Math.min(to, rangeStart[rangeOf[s] + 1]);
      handleToPanels(tasks, fronts, s, 0, panelsSize(fronts, s, end));
    }
    handles[Handles.Size * r + Handles.End] = tasks.handles;
  }

  /** In blocks of this size; or, with 0, as one, which orders a range's two tasks even if it is empty. */
  private makeBlocks(start: number, size: number, block: number): void {
    const segment = this.fronts.dynamic ? UNPLACED : VECTOR;
    if (block === 0) handleTo(this.tasks, segment, start, size);
    for (let done = 0; block > 0 && done < size; done += block)
      handleTo(this.tasks, segment, start + done, Math.min(block, size - done));
  }
}

function recordSweeps(fronts: Fronts, ranges: SolveRanges): Recorded {
  const sweeps = new SweepTasks(fronts, ranges);
  const { tasks } = sweeps;
  if (fronts.sides > 1) sweeps.turn = tasks.handle(0, UNPLACED, 0);
  sweeps.submitUp(0, ranges.cost.length);
  // Solutions replace the staged vector, and one tree's unknowns may be numbered as another's equations. So an empty task parts the ways.
  if (fronts.sides > 1) tasks.writes(sweeps.turn).pass(0).pass(0).submit(Codelet.Put, 1);
  sweeps.submitDown(0, ranges.cost.length);
  return tasks.finish();
}

function recordBlocks(fronts: Fronts, ranges: SolveRanges, roots: Int32Array, transposed: boolean): Recorded {
  const sweeps = new SweepTasks(fronts, ranges);
  const { tasks } = sweeps;
  const turn = tasks.handle(0, UNPLACED, 0);
  const step = transposed ? 1 : -1;
  sweeps.turn = turn;
  // A block changes the rows of others before their turn.
  tasks.writes(turn).pass(0).pass(fronts.n).submit(Codelet.Put, 1);
  // Blocks that lie in one range each, from `small` on, share a task.
  let small = transposed ? 0 : roots.length - 1;
  for (let block = small; ; block += step) {
    const isPast = block < 0 || block === roots.length;
    const first = isPast ? 0 : sweeps.rangeOf(fronts.lowest[roots[block]]);
    const last = isPast ? 0 : sweeps.rangeOf(roots[block]);
    if (!isPast && first === last && ranges.tileSize[first] === 0) continue;
    if (small !== block)
      tasks
        .writes(turn)
        .pass(small)
        .pass(block - step)
        .submit(Codelet.Blocks, 1);
    if (isPast) break;
    small = block + step;
    if (transposed) tasks.writes(turn).pass(block).submit(Codelet.Couple, 1);
    sweeps.submitUp(first, last + 1);
    sweeps.submitDown(first, last + 1);
    if (!transposed) tasks.writes(turn).pass(block).submit(Codelet.Couple, 1);
  }
  tasks.writes(turn).pass(0).pass(fronts.n).submit(Codelet.Take, 1);
  return tasks.finish();
}

const LOOPS = compiled({ recordSweeps, recordBlocks });

export const recordSolve = (loops: Loops, fronts: Fronts, ranges: SolveRanges): TaskGraph =>
  graphOf(loops.call(LOOPS.recordSweeps, fronts, ranges), CODELETS);

/** `roots` has the root of each block's tree. */
export const recordBlockSolve = (
  loops: Loops,
  fronts: Fronts,
  ranges: SolveRanges,
  roots: Int32Array,
  transposed: boolean,
): TaskGraph => graphOf(loops.call(LOOPS.recordBlocks, outline(fronts), ranges, roots, transposed), CODELETS);
