// Block local indices: which piece of which child's update lands in each tile of a blocked front.

import { roundUp } from '@taskfront/dense';
import { childBefore, lastChild, pivotCount } from '../analysis/tree';
import { type Fronts, triangle } from './layout';

/** A piece is five integers: the child, its rows [row, rowEnd) and its columns [from, to). */
export const PIECE = 5;

/** The child's rows by the parent's block: triples of block, first row and end. */
function runsByBlock(fronts: Fronts, front: number, origin: number, child: number): number[] {
  const pivots = pivotCount(fronts, front);
  const { rows, rowPtr, first, blockSize } = fronts;
  const padded = roundUp(pivots, fronts.strip);
  const runs: number[] = [];
  for (let p = rowPtr[child], q = rowPtr[front]; p < rowPtr[child + 1]; p++) {
    let local = rows[p] - first[front];
    if (local >= pivots) {
      while (rows[q] < rows[p]) q++;
      local = padded + q - rowPtr[front];
    }
    if (local < origin) continue;
    const block = Math.floor((local - origin) / blockSize);
    if (runs[runs.length - 3] !== block) runs.push(block, p - rowPtr[child], 0);
    runs[runs.length - 1] = p + 1 - rowPtr[child];
  }
  return runs;
}

/** The pieces for tile (i, j), at index triangle(i) + j. The tiles start at row and column `origin` of the front. */
export function piecesByTile(fronts: Fronts, front: number, origin: number, blocks: number): (number[] | undefined)[] {
  const { lowest } = fronts;
  const pieces = new Array<number[] | undefined>(triangle(blocks));
  for (let child = lastChild(lowest, front); child >= 0; child = childBefore(lowest, front, child)) {
    const runs = runsByBlock(fronts, front, origin, child);
    for (let r = 0; r < runs.length; r += 3) {
      for (let c = 0; c <= r; c += 3) {
        const tile = triangle(runs[r]) + runs[c];
        pieces[tile] ??= [];
        pieces[tile].push(child, runs[r + 1], runs[r + 2], runs[c + 1], runs[c + 2]);
      }
    }
  }
  return pieces;
}
