import { packedOffset, wholeStrips } from '@taskfront/dense';
import { childBefore, lastChild, pivotCount, updateCount } from '../analysis/tree';
import { updateExtent, updateTile } from '../plan/grid';
import { EXPORTED, STACKED, updateShift } from '../plan/layout';
import { PIECE } from '../plan/pieces';
import type { Workspace } from '../store/workspace';

/** Extend-add, for one side of the fronts' update matrices, wherever they are: on this worker's stack, or in tiles. */
export class Updates {
  constructor(
    private readonly space: Workspace,
    private readonly side: number,
  ) {}

  onStack(s: number): number {
    return this.space.onStack(this.side, s);
  }

  tile(index: number): number {
    return this.space.inSlot(this.side, index);
  }

  /** Adds pieces[first..end] to the tile at `target`, which has `width` columns and starts at this row and column of its front. */
  addPieces(target: number, width: number, row: number, column: number, first: number, end: number): void {
    const { pieces } = this.space.data.tiles;
    const { strip } = this.space.fronts;
    const origin = target - packedOffset(row, column, width, strip);
    for (let p = first; p < end; p += PIECE) {
      this.extendAdd(origin, width * strip, pieces[p], pieces[p + 1], pieces[p + 2], pieces[p + 3], pieces[p + 4]);
    }
  }

  /** Adds the rest of the children to a whole front's update, which its GEMM has written, and sends it on its way. */
  finish(s: number): void {
    const { integers, arena, fronts } = this.space;
    const { strip, lowest } = fronts;
    const m = updateCount(fronts, s);
    const padded = wholeStrips(pivotCount(fronts, s), strip);
    const origin = this.onStack(s) - packedOffset(padded, padded, m, strip);
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      const split = integers[arena.split + child];
      const rows = updateCount(fronts, child);
      if (split < rows) this.extendAdd(origin, m * strip, child, split, rows, split, rows);
    }
    if (fronts.form[s] === EXPORTED) this.copyToTiles(s);
  }

  /** Adds rows [row, rowEnd) and columns [from, to) of the child's update to a front whose origin is `parent`. */
  extendAdd(parent: number, ps: number, child: number, row: number, rowEnd: number, from: number, to: number): void {
    const { kernels, fronts, arena } = this.space;
    const { strip, blockSize } = fronts;
    const table = arena.local + fronts.rowPtr[child];
    if (fronts.form[child] === STACKED) {
      kernels.extendAdd(
        parent,
        ps,
        this.onStack(child),
        updateCount(fronts, child) * strip,
        table,
        row,
        rowEnd,
        from,
        to,
      );
      return;
    }
    const shift = updateShift(fronts, child);
    for (let i = Math.floor((row + shift) / blockSize); i * blockSize - shift < rowEnd; i++) {
      const top = i * blockSize - shift;
      const start = Math.max(row, top);
      const end = Math.min(rowEnd, top + blockSize);
      for (let j = Math.floor((from + shift) / blockSize); j <= i && j * blockSize - shift < to; j++) {
        const left = j * blockSize - shift;
        const width = updateExtent(fronts, child, j);
        const origin = this.tile(updateTile(fronts, child, i, j)) - packedOffset(top, left, width, strip);
        const last = Math.min(to, left + blockSize);
        kernels.extendAdd(parent, ps, origin, width * strip, table, start, end, Math.max(from, left), last);
      }
    }
  }

  /** Copies a whole front's update from the stack to its tiles. */
  private copyToTiles(s: number): void {
    const { kernels, fronts } = this.space;
    const { strip, blockSize } = fronts;
    const m = updateCount(fronts, s);
    for (let i = 0; i * blockSize < m; i++) {
      for (let j = 0; j <= i; j++) {
        const width = updateExtent(fronts, s, j);
        const source = this.onStack(s) + packedOffset(i * blockSize, j * blockSize, m, strip);
        const rows = wholeStrips(updateExtent(fronts, s, i), strip);
        kernels.copy(this.tile(updateTile(fronts, s, i, j)), width * strip, source, m * strip, rows, width);
      }
    }
  }

  /** Zeroes `size` doubles at `target`, and writes there the entries of A that belong to this part of a front. */
  assemble(target: number, size: number, part: number): void {
    const { kernels, integers, arena } = this.space;
    const first = integers[arena.scatterStart + part];
    const count = integers[arena.scatterStart + part + 1] - first;
    kernels.assemble(target, size, arena.scatter + 2 * first, count, arena.values, arena.segments - arena.values);
  }
}
