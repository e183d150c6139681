import { NONE } from '@taskfront/dense';
import type { Front } from '../store/front';
import type { Workspace } from '../store/workspace';

/** How one solve uses the factor. */
export interface Direction {
  /** The side of the way up, and of the way down: L and then U, or, for the transpose, Uᵀ and then Lᵀ. */
  up: number;
  down: number;
  /** The address of X for each way. */
  x: number;
  y: number;
  /** The right-hand sides in a row of X. */
  width: number;
  /** Room for them in each row of a front. */
  scratch: number;
}

/** The table of the rows of X, from this row of the front on; or NONE for candidates that are in order. */
export function tableFrom({ arena, fronts }: Workspace, front: Front, side: number, row: number): number {
  if (row >= front.padded) return arena.destination + fronts.rowPtr[front.index] + row - front.padded;
  return front.labels === NONE ? NONE : front.labels + side * front.candidates + row;
}

/**
 * One front's share of a solve for one right-hand side: in place, unless the front has labels. A front that threads share
 * goes tile by tile. One on the diagonal is the candidates [from, to), and one below has the rows [row, rowEnd) as well.
 */
export class VectorSubstitution {
  constructor(
    private readonly space: Workspace,
    private readonly direction: Direction,
  ) {}

  /** With so many update rows, if the tile is the whole front. Leaves the solved pivots in the X of the way down. */
  forward(front: Front, from: number, to: number, updates: number): void {
    const { kernels, doubles } = this.space;
    const { up, down, x, y } = this.direction;
    const solved = Math.max(from, Math.min(to, front.pivots));
    const table = tableFrom(this.space, front, up, front.padded);
    const w = this.gather(front, up, x, from, to);
    for (let top = from, last = Math.min(to, front.columns), end = top; top < last; top = end) {
      end = Math.min(last, front.panelEnd(top));
      kernels.forward(
        front.address(up, top, top),
        end - top,
        to - top,
        updates,
        w + top,
        x,
        table,
        front.gap(top, end),
      );
    }
    if (front.labels === NONE) {
      for (let c = from; x !== y && c < solved; c++) doubles[y + front.first + c] = doubles[w + c];
    } else {
      this.scatter(front, down, y, from, solved);
      this.scatter(front, up, x, solved, to);
    }
  }

  forwardBelow(front: Front, from: number, to: number, row: number, rowEnd: number): void {
    const { up, down, x, y } = this.direction;
    const table = tableFrom(this.space, front, up, row);
    const rows = table === NONE ? x + front.first + row : x;
    const w = this.gather(front, down, y, from, to);
    for (let top = from, end = top; top < to; top = end) {
      end = Math.min(to, front.panelEnd(top));
      this.space.kernels.forward(
        front.address(up, row, top),
        end - top,
        0,
        rowEnd - row,
        w + top,
        rows,
        table,
        front.gap(top, end),
      );
    }
  }

  backward(front: Front, from: number, to: number, updates: number, divides: boolean, substitutes: boolean): void {
    const { kernels } = this.space;
    const { down, y } = this.direction;
    const solved = Math.min(to, front.pivots);
    if (solved <= from) return;
    const table = tableFrom(this.space, front, down, front.padded);
    const w = this.gather(front, down, y, from, to);
    if (divides) this.divide(w, front.diagonal, solved);
    for (let end = Math.min(to, front.columns), top = end; substitutes && end > from; end = top) {
      top = Math.max(from, front.panelStart(end - 1));
      kernels.backward(
        front.address(down, top, top),
        end - top,
        to - top,
        updates,
        w + top,
        y,
        table,
        front.gap(top, end),
      );
    }
    if (front.labels !== NONE) this.scatter(front, down, y, from, solved);
  }

  backwardBelow(front: Front, from: number, to: number, row: number, rowEnd: number): void {
    const { down, y } = this.direction;
    const table = tableFrom(this.space, front, down, row);
    const rows = table === NONE ? y + front.first + row : y;
    const w = this.gather(front, down, y, from, to);
    for (let end = to, top = end; end > from; end = top) {
      top = Math.max(from, front.panelStart(end - 1));
      this.space.kernels.backward(
        front.address(down, row, top),
        end - top,
        0,
        rowEnd - row,
        w + top,
        rows,
        table,
        front.gap(top, end),
      );
    }
    if (front.labels !== NONE) this.scatter(front, down, y, from, to);
  }

  /** Returns where the front's first candidate would be among these rows of X. */
  private gather(front: Front, side: number, x: number, from: number, to: number): number {
    if (front.labels === NONE) return x + front.first;
    const { doubles } = this.space;
    const { labels } = this.space.records;
    const { scratch } = this.direction;
    for (let c = from, at = front.labels + side * front.candidates; c < to; c++)
      doubles[scratch + c] = doubles[x + labels[at + c]];
    return scratch;
  }

  private scatter(front: Front, side: number, x: number, from: number, to: number): void {
    const { doubles } = this.space;
    const { labels } = this.space.records;
    const { scratch } = this.direction;
    for (let c = from, at = front.labels + side * front.candidates; c < to; c++)
      doubles[x + labels[at + c]] = doubles[scratch + c];
  }

  /** As Kernels.divide. */
  private divide(w: number, diagonal: number, count: number): void {
    const { doubles } = this.space;
    for (let k = 0; k < count; k++) {
      const d = diagonal + 2 * k;
      const x = w + k;
      const link = doubles[d + 1];
      if (link === 0) {
        doubles[x] = doubles[d] !== 0 ? doubles[x] / doubles[d] : 0;
        continue;
      }
      const top = doubles[d] / link;
      const bottom = doubles[d + 2] / link;
      const scale = 1 / (link * (top * bottom - 1));
      const u = doubles[x];
      doubles[x] = (u * bottom - doubles[x + 1]) * scale;
      doubles[x + 1] = (doubles[x + 1] * top - u) * scale;
      k++;
    }
  }
}
