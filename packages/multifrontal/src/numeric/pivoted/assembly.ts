// Fills a dynamic panel. Delayed candidates follow the front's own, so the planned tables still hold, but for whole
// strips by which the update rows have moved down.

import { NONE, packedOffset, wholeStrips } from '@taskfront/dense';
import { childBefore, lastChild, pivotCount, search, updateCount } from '../../analysis/tree';
import { PLACES } from '../../plan/sizes';
import type { Front } from '../../store/front';
import { DELAYED } from '../../store/records';
import type { Workspace } from '../../store/workspace';
import { delayedSize, type Panel } from './panel';

/** Of a planned row, which is an update row if `outside` is -1, and not if it is 0. A branch could not be predicted. */
function pivotOfRow(rows: Int32Array, below: number, first: number, row: number, outside: number): number {
  return (rows[(below + row) & outside] & outside) | ((first + row) & ~outside);
}

export class Assembly {
  private readonly child: Front;
  /** Of the open front: its own pivots, and how far its update rows have moved. */
  private own = 0;
  private shift = 0;

  constructor(
    private readonly space: Workspace,
    private readonly panel: Panel,
  ) {
    this.child = space.createFront();
  }

  /** Fills the columns [from, to) of the open panel. */
  assemble(from: number, to: number): void {
    const { panel } = this;
    const { front, sides } = panel;
    const { kernels, fronts } = this.space;
    const { lowest, strip } = fronts;
    const { index: s, candidates } = front;
    if (candidates === 0) return;
    const own = pivotCount(fronts, s);
    this.own = own;
    this.shift = front.padded - wholeStrips(own, strip);
    if (to - from === candidates) kernels.assemble(panel.l, sides * front.height * candidates, 0, 0, NONE, 0);
    else for (let side = 0; side < sides; side++) panel.clear(side, from, to);
    if (sides === 1) this.addSymmetric(from, Math.min(to, own));
    else this.addUnsymmetric(from, Math.min(to, own));
    for (let child = lastChild(lowest, s), first = own; child >= 0; child = childBefore(lowest, s, child)) {
      this.addUpdate(child, from, to);
      if (own === candidates) continue;
      this.child.open(child);
      for (let side = 0; side < sides; side++) this.addDelayed(side, first, from, to);
      first += this.child.candidates - this.child.pivots;
    }
  }

  /** The scaled entries of A. */
  private addSymmetric(from: number, to: number): void {
    const { doubles, integers, arena, fronts } = this.space;
    const { own, shift } = this;
    const { l, front } = this.panel;
    const { first, columns, strip } = front;
    const { rows } = fronts;
    const { scatter, scatterStart, values, scales } = arena;
    const below = fronts.rowPtr[front.index] - front.padded + shift;
    for (let c = from; c < to; c++) {
      const scale = doubles[scales + first + c];
      for (let e = integers[scatterStart + first + c], end = integers[scatterStart + first + c + 1]; e < end; e++) {
        const row = integers[scatter + 2 * e];
        const outside = (own - 1 - row) >> 31;
        const value =
          doubles[values + integers[scatter + 2 * e + 1]] *
          doubles[scales + pivotOfRow(rows, below, first, row, outside)];
        doubles[l + packedOffset(row + (shift & outside), c, columns, strip)] = value * scale;
      }
    }
  }

  private addUnsymmetric(from: number, to: number): void {
    const { doubles, integers, arena, fronts } = this.space;
    const { own, shift } = this;
    const { l, u, front } = this.panel;
    const { first, columns, strip } = front;
    const { rows } = fronts;
    const { scatter, scatterStart, mirror, values, scales: ofRows } = arena;
    const ofColumns = ofRows + fronts.n;
    const below = fronts.rowPtr[front.index] - front.padded + shift;
    for (let c = from; c < to; c++) {
      const rowScale = doubles[ofRows + first + c];
      const columnScale = doubles[ofColumns + first + c];
      for (let e = integers[scatterStart + first + c], end = integers[scatterStart + first + c + 1]; e < end; e++) {
        const row = integers[scatter + 2 * e];
        const outside = (own - 1 - row) >> 31;
        const pivot = pivotOfRow(rows, below, first, row, outside);
        const at = packedOffset(row + (shift & outside), c, columns, strip);
        const lower = integers[scatter + 2 * e + 1];
        const upper = integers[mirror + e];
        if (lower >= 0) doubles[l + at] = doubles[values + lower] * doubles[ofRows + pivot] * columnScale;
        if (upper >= 0) doubles[u + at] = doubles[values + upper] * rowScale * doubles[ofColumns + pivot];
      }
    }
  }

  /** The columns of a child's update that are the front's own pivots. */
  private addUpdate(child: number, from: number, to: number): void {
    const { integers, arena, fronts } = this.space;
    const { panel, shift } = this;
    const split = integers[arena.split + child];
    const rows = updateCount(fronts, child);
    const local = arena.local + fronts.rowPtr[child];
    const start = from === 0 ? 0 : search(integers, local, local + split, from) - local;
    const end = to >= this.own ? split : search(integers, local, local + split, to) - local;
    for (let side = 0; side < panel.sides && start < end; side++) {
      const updates = panel.updatesOf(side);
      const target = panel.sideAt(side);
      updates.extendAdd(target, panel.stride, child, start, shift === 0 ? rows : split, start, end);
      if (shift > 0 && split < rows)
        updates.extendAdd(target + panel.offset(shift, 0), panel.stride, child, split, rows, start, end);
    }
  }

  /** One side of the columns that the open child delayed, which become the candidates from `first` on. */
  private addDelayed(side: number, first: number, from: number, to: number): void {
    const { doubles, integers, arena, fronts, records } = this.space;
    const { panel, child, own, shift } = this;
    const { index, pivots, strip } = child;
    const count = child.candidates - pivots;
    if (count === 0) return;
    const corner = pivots & -strip;
    const source = this.space.inRoom(records.places[PLACES * index + DELAYED]) + side * delayedSize(child);
    const target = panel.sideAt(side);
    const start = Math.max(from - first, 0);
    const end = Math.min(to - first, count);
    for (let r = start; r < count; r++) {
      const row = source + packedOffset(pivots - corner + r, 0, count, strip);
      this.copyRow(target + panel.offset(first + r, first), row, start, Math.min(end, r + 1));
    }
    for (let r = 0, local = arena.local + fronts.rowPtr[index]; r < child.updates; r++) {
      const row = source + packedOffset(child.padded - corner + r, 0, count, strip);
      const there = integers[local + r];
      if (there >= own) this.copyRow(target + panel.offset(there + shift, first), row, start, end);
      // The front's own pivots now come before these candidates, so their entries cross the diagonal.
      for (let c = 0, across = panel.sideAt(1 - side); there >= from && there < Math.min(to, own) && c < count; c++) {
        doubles[across + panel.offset(first + c, there)] = doubles[row + c * strip];
      }
    }
  }

  private copyRow(target: number, source: number, from: number, to: number): void {
    const { doubles } = this.space;
    const { strip } = this.child;
    for (let at = from * strip, end = to * strip; at < end; at += strip) doubles[target + at] = doubles[source + at];
  }
}
