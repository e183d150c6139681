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

/** One front's share of a solve for one right-hand side: in place, unless the front has labels. */
export class VectorSubstitution {
  constructor(
    private readonly space: Workspace,
    private readonly direction: Direction,
  ) {}

  /** Leaves the solved pivots in the X of the way down. */
  forward(front: Front): void {
    const { kernels, doubles, arena, fronts } = this.space;
    const { up, down, x, y } = this.direction;
    const { candidates, pivots, columns, step, first } = front;
    const table = arena.destination + fronts.rowPtr[front.index];
    const w = this.gather(front, up, x);
    for (let top = 0; top < columns; top += step) {
      const n = Math.min(step, columns - top);
      const gap = (front.widthAt(top) - n) * front.strip;
      kernels.forward(front.panel(up, top), n, candidates - top, front.updates, w + top, x, table, gap);
    }
    if (front.labels === NONE) {
      for (let c = 0; x !== y && c < pivots; c++) doubles[y + first + c] = doubles[w + c];
    } else {
      this.scatter(front, down, y, 0, pivots);
      this.scatter(front, up, x, pivots, candidates);
    }
  }

  backward(front: Front, divides: boolean, substitutes: boolean): void {
    const { kernels, arena, fronts } = this.space;
    const { down, y } = this.direction;
    const { candidates, pivots, columns, step } = front;
    if (pivots === 0) return;
    const table = arena.destination + fronts.rowPtr[front.index];
    const w = this.gather(front, down, y);
    if (divides) this.divide(w, front.diagonal, pivots);
    for (let top = columns <= step ? 0 : columns - 1 - ((columns - 1) % step); substitutes && top >= 0; top -= step) {
      const n = Math.min(step, columns - top);
      const gap = (front.widthAt(top) - n) * front.strip;
      kernels.backward(front.panel(down, top), n, candidates - top, front.updates, w + top, y, table, gap);
    }
    if (front.labels !== NONE) this.scatter(front, down, y, 0, pivots);
  }

  /** Returns where the candidates' rows of X are. */
  private gather(front: Front, side: number, x: number): number {
    if (front.labels === NONE) return x + front.first;
    const { doubles } = this.space;
    const { labels } = this.space.records;
    const { scratch } = this.direction;
    for (let c = 0, at = front.labels + side * front.candidates; c < front.candidates; c++)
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
