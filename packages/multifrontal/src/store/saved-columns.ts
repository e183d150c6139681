// Moves the numbers of fronts between their layout in memory and that of a saved factor, which knows no strips or tiles.
// There a front has D, as a pair for each pivot, and then for each side its columns, each from the diagonal down.

import type { Front } from './front';
import type { Store } from './store';

/** In doubles: a buffer that stays in the second cache. */
const BUFFER = 2 ** 15;

/** The doubles of a front with so many rows, which include its pivots'. */
export const savedSize = (sides: number, pivots: number, rows: number): number =>
  pivots * (2 + sides * (rows - (pivots - 1) / 2));

/** Copies `count` rows of a column, from row i at `at` on, to the buffer. `gap` leads from the end of one strip to the next. */
function gatherRows(
  doubles: Float64Array,
  at: number,
  i: number,
  count: number,
  strip: number,
  gap: number,
  buffer: Float64Array,
  start: number,
): void {
  let [from, p] = [at, start];
  for (let end = start + count, stop = start + strip - (i & (strip - 1)); p < end; stop += strip, from += gap)
    for (const last = Math.min(stop, end); p < last; ) buffer[p++] = doubles[from++];
}

function scatterRows(
  doubles: Float64Array,
  at: number,
  i: number,
  count: number,
  strip: number,
  gap: number,
  buffer: Float64Array,
  start: number,
): void {
  let [to, p] = [at, start];
  for (let end = start + count, stop = start + strip - (i & (strip - 1)); p < end; stop += strip, to += gap)
    for (const last = Math.min(stop, end); p < last; ) doubles[to++] = buffer[p++];
}

/** What happens to each front before its numbers move, and after. */
export interface Visitor {
  open(s: number): Front;
  close(front: Front): void;
}

/** Stands before D, or before a column, of one front after another. */
export class ColumnCursor {
  readonly buffer: Float64Array;
  private front: Front | undefined;
  private next = 0;
  /** -1 for D; and then it counts on from one side to the other. */
  private column = -1;

  constructor(
    private readonly store: Store,
    private readonly saves: boolean,
    private readonly visitor: Visitor,
  ) {
    this.buffer = new Float64Array(Math.max(Math.min(BUFFER, store.fronts.n ** 2), 2 * store.tallest));
  }

  /** Moves all that fits in, or is whole in, the buffer's first `length` doubles. Returns how many those are. */
  move(length: number): number {
    const { fronts } = this.store;
    for (let done = 0; ; ) {
      if (!this.front && this.next === fronts.supernodes) return done;
      this.front ??= this.visitor.open(this.next++);
      const { front } = this;
      for (; this.column < fronts.sides * front.pivots; this.column++) {
        const count =
          this.column < 0 ? 2 * front.pivots : front.candidates + front.updates - (this.column % front.pivots);
        if (done + count > length) return done;
        if (this.column < 0) this.moveDiagonal(front, done);
        else this.moveColumn(front, done);
        done += count;
      }
      this.visitor.close(front);
      this.front = undefined;
      this.column = -1;
    }
  }

  private moveDiagonal({ index, diagonal, pivots }: Front, start: number): void {
    const { buffer, saves } = this;
    const { view, fronts } = this.store;
    for (let k = 0; k < 2 * pivots; k++) {
      if (saves) buffer[start + k] = index === fronts.schur ? 0 : view.doubles[diagonal + k];
      else view.doubles[diagonal + k] = buffer[start + k];
    }
  }

  private moveColumn(front: Front, start: number): void {
    const { buffer, column } = this;
    const { doubles } = this.store.view;
    const { pivots, candidates, padded, updates, strip } = front;
    const side = column < pivots ? 0 : 1;
    const j = column - side * pivots;
    const gap = (front.widthAt(j - (j % front.step)) - 1) * strip;
    const moveRows = this.saves ? gatherRows : scatterRows;
    moveRows(doubles, front.address(side, j, j), j, candidates - j, strip, gap, buffer, start);
    moveRows(doubles, front.address(side, padded, j), 0, updates, strip, gap, buffer, start + candidates - j);
  }
}
