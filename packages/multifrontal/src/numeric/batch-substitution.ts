import { GATHER, NONE, PLAIN, packedOffset, SCATTER, wholeStrips } from '@taskfront/dense';
import type { Front } from '../store/front';
import type { Workspace } from '../store/workspace';
import { type Direction, tableFrom } from './substitution';

/** Rows of a panel for one GEMM, which passes over them once for every few right-hand sides: they must stay in cache. */
const ROWS_A_PASS = 96;

/**
 * As VectorSubstitution, for several right-hand sides. They are the rows of W, which has a column for each row of the
 * front. A tile uses only its own.
 */
export class BatchSubstitution {
  /** Of W. */
  private stride = 0;

  constructor(
    private readonly space: Workspace,
    private readonly direction: Direction,
  ) {}

  forward(front: Front, from: number, to: number, updates: number): void {
    const { up, down, x, y, width, scratch } = this.direction;
    const { strip } = front;
    const height = updates > 0 ? front.padded + updates : to;
    const solved = Math.max(from, Math.min(to, front.pivots));
    this.gather(front, up, x, from, to, updates);
    for (let top = from, last = Math.min(to, front.columns), end = top; top < last; top = end) {
      end = Math.min(last, front.panelEnd(top));
      const across = front.widthAt(top) * strip;
      this.space.kernels.trsm(
        scratch + top * strip,
        this.stride,
        width,
        front.address(up, top, top),
        across,
        end - top,
      );
      this.subtractFromRows(front, top, end, wholeStrips(end, strip), height);
    }
    this.move(SCATTER, front, down, y, from, solved);
    this.move(SCATTER, front, up, x, solved, to);
    this.move(SCATTER, front, up, x, front.padded, front.padded + updates);
  }

  forwardBelow(front: Front, from: number, to: number, row: number, rowEnd: number): void {
    const { up, down, x, y } = this.direction;
    this.gather(front, down, y, from, to, 0);
    this.move(GATHER, front, up, x, row, rowEnd);
    for (let top = from, end = top; top < to; top = end) {
      end = Math.min(to, front.panelEnd(top));
      this.subtractFromRows(front, top, end, row, rowEnd);
    }
    this.move(SCATTER, front, up, x, row, rowEnd);
  }

  backward(front: Front, from: number, to: number, updates: number, divides: boolean, substitutes: boolean): void {
    const { kernels } = this.space;
    const { down, y, width, scratch } = this.direction;
    const { strip } = front;
    const height = updates > 0 ? front.padded + updates : to;
    const solved = Math.min(to, front.pivots);
    if (solved <= from) return;
    this.gather(front, down, y, from, to, updates);
    if (divides) kernels.divide(scratch, this.stride, width, solved, front.diagonal);
    for (let end = Math.min(to, front.columns), top = end; substitutes && end > from; end = top) {
      top = Math.max(from, front.panelStart(end - 1));
      const across = front.widthAt(top) * strip;
      this.subtractFromColumns(front, top, end, wholeStrips(end, strip), height);
      kernels.trsmPlain(scratch + top * strip, this.stride, width, front.address(down, top, top), across, end - top);
    }
    this.move(SCATTER, front, down, y, from, solved);
  }

  backwardBelow(front: Front, from: number, to: number, row: number, rowEnd: number): void {
    const { down, y } = this.direction;
    this.gather(front, down, y, from, to, 0);
    this.move(GATHER, front, down, y, row, rowEnd);
    for (let top = from, end = top; top < to; top = end) {
      end = Math.min(to, front.panelEnd(top));
      this.subtractFromColumns(front, top, end, row, rowEnd);
    }
    this.move(SCATTER, front, down, y, from, to);
  }

  /** W(rows) −= W(top…end) L(rows, top…end)ᵀ, within one panel. */
  private subtractFromRows(front: Front, top: number, end: number, first: number, rowEnd: number): void {
    const { up, width, scratch } = this.direction;
    const { stride } = this;
    const { strip } = front;
    for (let row = first; row < rowEnd; row += ROWS_A_PASS) {
      // biome-ignore format: one operand's address and stride stay together
      this.space.kernels.gemm(
        scratch + row * strip, stride,
        scratch + top * strip, stride,
        front.address(up, row, top), front.widthAt(top) * strip,
        width, Math.min(ROWS_A_PASS, rowEnd - row), end - top, 0, NONE, 0,
      );
    }
  }

  /** W(top…end) −= W(rows) L(rows, top…end), within one panel. */
  private subtractFromColumns(front: Front, top: number, end: number, row: number, rowEnd: number): void {
    const { down, width, scratch } = this.direction;
    const { stride } = this;
    const { strip } = front;
    if (row >= rowEnd) return;
    // biome-ignore format: one operand's address and stride stay together
    this.space.kernels.gemm(
      scratch + top * strip, stride,
      scratch + row * strip, stride,
      front.address(down, row, top), front.widthAt(top) * strip,
      width, end - top, rowEnd - row, PLAIN, NONE, 0,
    );
  }

  private gather(front: Front, side: number, x: number, from: number, to: number, updates: number): void {
    const { width, scratch } = this.direction;
    const { candidates, padded, strip } = front;
    const height = padded + front.updates;
    this.stride = height * strip;
    this.move(GATHER, front, side, x, from, to);
    this.move(GATHER, front, side, x, padded, padded + updates);
    // Only a panel that ends before the padding multiplies it, by zeros; it must not hold a NaN.
    for (let row = 0; updates > 0 && row < width && candidates > Math.min(front.step, front.columns); row += strip) {
      const at = scratch + packedOffset(row, 0, height, strip);
      this.space.doubles.fill(0, at + candidates * strip, at + padded * strip);
    }
  }

  /** Rows [from, to) of the front, which are all candidates or all update rows. */
  private move(mode: number, front: Front, side: number, x: number, from: number, to: number): void {
    const { width, scratch } = this.direction;
    if (from >= to) return;
    const table = tableFrom(this.space, front, side, from);
    const rows = table === NONE ? x + (front.first + from) * width : x;
    this.space.kernels.moveRows(
      mode,
      rows,
      width,
      table,
      to - from,
      scratch + from * front.strip,
      this.stride,
      front.strip,
    );
  }
}
