// Block local indices: which piece of which child's update lands in each tile of a blocked front.

import { roundUp } from '@taskfront/dense';
import { Integers } from '@taskfront/runtime';
import { childBefore, lastChild, pivotCount } from '../analysis/tree';
import { type Fronts, triangle } from './layout';

/** A piece is five integers: the child, its rows [row, rowEnd) and its columns [from, to). */
export const PIECE = 5;

export class Pieces {
  /** Those of all fronts so far. */
  readonly all: Integers = new Integers();
  /** Of the last front: tile (i, j) has those from `starts` at triangle(i) + j to the next. */
  readonly starts: Integers = new Integers();
  /** Each child's rows by the parent's block: triples of block, first row and end. A block of -1 ends the child's. */
  private readonly runs: Integers = new Integers();

  constructor(private readonly fronts: Fronts) {}

  /** The tiles start at row and column `origin` of the front. */
  list(front: number, origin: number, blocks: number): void {
    const { all, starts, runs } = this;
    const { lowest } = this.fronts;
    runs.count = 0;
    for (let child = lastChild(lowest, front); child >= 0; child = childBefore(lowest, front, child))
      this.addRuns(front, origin, child);
    // Shifted by two while counting and by one while placing.
    starts.reset(triangle(blocks) + 2);
    this.visit(front, false);
    starts.at[0] = starts.at[1] = all.count;
    for (let k = 2; k < starts.count; k++) starts.at[k] += starts.at[k - 1];
    while (all.count < starts.at[starts.count - 1]) all.push(0);
    this.visit(front, true);
  }

  private addRuns(front: number, origin: number, child: number): void {
    const { fronts, runs } = this;
    const { rows, rowPtr, first, blockSize } = fronts;
    const pivots = pivotCount(fronts, front);
    const padded = roundUp(pivots, fronts.strip);
    for (let p = rowPtr[child], q = rowPtr[front], blockEnd = origin; p < rowPtr[child + 1]; p++) {
      let local = rows[p] - first[front];
      if (local >= pivots) {
        while (rows[q] < rows[p]) q++;
        local = padded + q - rowPtr[front];
      }
      if (local < origin) continue;
      if (local >= blockEnd) {
        const block = Math.floor((local - origin) / blockSize);
        blockEnd = origin + (block + 1) * blockSize;
        runs.push(block);
        runs.push(p - rowPtr[child]);
        runs.push(0);
      }
      runs.at[runs.count - 1] = p + 1 - rowPtr[child];
    }
    runs.push(-1);
  }

  private visit(front: number, places: boolean): void {
    const { lowest } = this.fronts;
    const all = this.all.at;
    const starts = this.starts.at;
    const runs = this.runs.at;
    for (let child = lastChild(lowest, front), r = 0; child >= 0; child = childBefore(lowest, front, child), r++) {
      for (const first = r; runs[r] >= 0; r += 3) {
        for (let c = first; c <= r; c += 3) {
          const tile = triangle(runs[r]) + runs[c];
          const p = starts[tile + 1];
          starts[places ? tile + 1 : tile + 2] += PIECE;
          if (!places) continue;
          all[p] = child;
          all[p + 1] = runs[r + 1];
          all[p + 2] = runs[r + 2];
          all[p + 3] = runs[c + 1];
          all[p + 4] = runs[c + 2];
        }
      }
    }
  }
}
