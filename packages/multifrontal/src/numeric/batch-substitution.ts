import { GATHER, NONE, PLAIN, packedOffset, roundUp, SCATTER } from '@taskfront/dense';
import type { Front } from '../store/front';
import type { Workspace } from '../store/workspace';
import type { Direction } from './substitution';

/** Rows of a panel for one GEMM, which passes over them once for every few right-hand sides: they must stay in cache. */
const ROWS_A_PASS = 96;

/** As VectorSubstitution, for several right-hand sides. They are the rows of W, which has a column for each row of the front. */
export class BatchSubstitution {
  /** The columns of W, and its stride. */
  private height = 0;
  private stride = 0;

  constructor(
    private readonly space: Workspace,
    private readonly direction: Direction,
  ) {}

  forward(front: Front): void {
    const { kernels } = this.space;
    const { up, down, x, y, width, scratch } = this.direction;
    const { columns, step, strip } = front;
    this.gather(front, up, x);
    const { height, stride } = this;
    for (let top = 0; top < columns; top += step) {
      const n = Math.min(step, columns - top);
      const panel = front.panel(up, top);
      const across = front.widthAt(top);
      const solved = scratch + top * strip;
      kernels.trsm(solved, stride, width, panel, across * strip, n);
      for (let row = top + roundUp(n, strip); row < height; row += ROWS_A_PASS) {
        const rows = Math.min(ROWS_A_PASS, height - row);
        const l = panel + packedOffset(row - top, 0, across, strip);
        kernels.gemm(scratch + row * strip, stride, solved, stride, l, across * strip, width, rows, n, 0, NONE, 0);
      }
    }
    this.moveCandidates(SCATTER, front, down, y, 0, front.pivots);
    this.moveCandidates(SCATTER, front, up, x, front.pivots, front.candidates);
    this.moveUpdateRows(SCATTER, front, x);
  }

  backward(front: Front, divides: boolean, substitutes: boolean): void {
    const { kernels } = this.space;
    const { down, y, width, scratch } = this.direction;
    const { pivots, columns, step, strip } = front;
    if (pivots === 0) return;
    this.gather(front, down, y);
    const { height, stride } = this;
    if (divides) kernels.divide(scratch, stride, width, pivots, front.diagonal);
    for (let top = columns - 1 - ((columns - 1) % step); substitutes && top >= 0; top -= step) {
      const n = Math.min(step, columns - top);
      const panel = front.panel(down, top);
      const across = front.widthAt(top);
      const solved = scratch + top * strip;
      const row = top + roundUp(n, strip);
      const l = panel + packedOffset(row - top, 0, across, strip);
      if (row < height) {
        kernels.gemm(
          solved,
          stride,
          scratch + row * strip,
          stride,
          l,
          across * strip,
          width,
          n,
          height - row,
          PLAIN,
          NONE,
          0,
        );
      }
      kernels.trsmPlain(solved, stride, width, panel, across * strip, n);
    }
    this.moveCandidates(SCATTER, front, down, y, 0, pivots);
  }

  private gather(front: Front, side: number, x: number): void {
    const { width, scratch } = this.direction;
    const { candidates, padded, strip } = front;
    this.height = padded + front.updates;
    this.stride = this.height * strip;
    this.moveCandidates(GATHER, front, side, x, 0, candidates);
    this.moveUpdateRows(GATHER, front, x);
    // Only a panel that ends before the padding multiplies it, by zeros; it must not hold a NaN.
    for (let row = 0; row < width && candidates > Math.min(front.step, front.columns); row += strip) {
      const at = scratch + packedOffset(row, 0, this.height, strip);
      this.space.doubles.fill(0, at + candidates * strip, at + padded * strip);
    }
  }

  /** One call for each run of consecutive labels. */
  private moveCandidates(mode: number, front: Front, side: number, x: number, from: number, to: number): void {
    const { width, scratch } = this.direction;
    for (let start = from, end = from; start < to; start = end) {
      const label = front.labelOf(side, start);
      if (front.labels === NONE) end = to;
      while (end < to && front.labelOf(side, end) === label + end - start) end++;
      const w = scratch + start * front.strip;
      this.space.kernels.moveRows(mode, x + label * width, width, NONE, end - start, w, this.stride, front.strip);
    }
  }

  private moveUpdateRows(mode: number, front: Front, x: number): void {
    const { kernels, arena, fronts } = this.space;
    const { width, scratch } = this.direction;
    const table = arena.destination + fronts.rowPtr[front.index];
    kernels.moveRows(
      mode,
      x,
      width,
      table,
      front.updates,
      scratch + front.padded * front.strip,
      this.stride,
      front.strip,
    );
  }
}
