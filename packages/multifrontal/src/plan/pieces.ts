// Block local indices: which piece of which child's update lands in each tile of a blocked front.
import { roundUp } from '@taskfront/dense';
import { triangle } from './fronts';
import type { Grid } from './grid';

/** A piece is five integers: the child, its rows [row, rowEnd) and its columns [from, to). */
export const PIECE = 5;

/** The child's rows by the parent's block: triples of block, first row and end. */
function runsByBlock({ fronts, front, pivots }: Grid, child: number): number[] {
  const { rows, rowPtr, first, blockSize } = fronts;
  const padded = roundUp(pivots, fronts.strip);
  const runs: number[] = [];
  for (let p = rowPtr[child], q = rowPtr[front]; p < rowPtr[child + 1]; p++) {
    let local = rows[p] - first[front];
    if (local >= pivots) {
      while (rows[q] < rows[p]) q++;
      local = padded + q - rowPtr[front];
    }
    const block = Math.floor(local / blockSize);
    if (runs[runs.length - 3] !== block) runs.push(block, p - rowPtr[child], 0);
    runs[runs.length - 1] = p + 1 - rowPtr[child];
  }
  return runs;
}

/** The pieces for tile (i, j), at index triangle(i) + j. */
export function piecesByTile(grid: Grid): (number[] | undefined)[] {
  const { lowest } = grid.fronts;
  const pieces = new Array<number[] | undefined>(triangle(grid.blocks));
  for (let child = grid.front - 1; child >= lowest[grid.front]; child = lowest[child] - 1) {
    const runs = runsByBlock(grid, child);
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
