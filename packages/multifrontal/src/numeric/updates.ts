import { roundUp } from '@taskfront/dense';
import { STACKED, updateShift } from '../plan/fronts';
import { updateExtent, updateTile } from '../plan/grid';
import { updateCount } from '../plan/tree';
import type { Workspace } from './workspace';

/** The fronts' update matrices, wherever they are: on this worker's stack, or in tiles. */
export class Updates {
  constructor(
    private readonly space: Workspace,
    private readonly tileAt: Float64Array,
  ) {}

  onStack(s: number): number {
    const { fronts, stack } = this.space;
    const offset = fronts.stackAt[s];
    return stack + (offset < 0 ? fronts.stackSize + offset : offset);
  }

  tile(number: number): number {
    return this.space.arena.work + this.tileAt[number];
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
        const origin = this.tile(updateTile(fronts, child, i, j)) - top * width - left * strip;
        const last = Math.min(to, left + blockSize);
        kernels.extendAdd(parent, ps, origin, width * strip, table, start, end, Math.max(from, left), last);
      }
    }
  }

  /** Copies a whole front's update from the stack to its tiles. */
  export(s: number): void {
    const { kernels, fronts } = this.space;
    const { strip, blockSize } = fronts;
    const m = updateCount(fronts, s);
    for (let i = 0; i * blockSize < m; i++) {
      for (let j = 0; j <= i; j++) {
        const width = updateExtent(fronts, s, j);
        const source = this.onStack(s) + blockSize * (i * m + j * strip);
        const rows = roundUp(updateExtent(fronts, s, i), strip);
        kernels.copy(this.tile(updateTile(fronts, s, i, j)), width * strip, source, m * strip, rows, width);
      }
    }
  }

  /** Zeroes `size` doubles at `target`, and writes there the entries of A that belong to this part of a front. */
  assemble(target: number, size: number, part: number): void {
    const { kernels, integers, arena } = this.space;
    const first = integers[arena.scatterStart + part];
    const count = integers[arena.scatterStart + part + 1] - first;
    kernels.assemble(target, size, arena.scatter + 2 * first, count, arena.values, arena.pivots - arena.values);
  }
}
