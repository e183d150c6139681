// The panel of a dynamic front, from the moment that its children are done: it takes its size, has its candidates
// interchanged, and hands those that fail to its parent. store/records.ts describes it.

import { LOWER, NONE, OVERWRITE, packedOffset, roundUp, wholeStrips } from '@taskfront/dense';
import { type real, stop } from '@taskfront/loops';
import { childBefore, lastChild, pivotCount, updateCount } from '../../analysis/tree';
import { dynamicSize } from '../../plan/layout';
import { COUNTS, PLACES } from '../../plan/sizes';
import { Allocator } from '../../store/allocator';
import type { Front } from '../../store/front';
import {
  CANDIDATES,
  DELAYED,
  LABELS,
  LARGEST,
  LEAST,
  labelsOf,
  PIVOTS,
  type Records,
  STORAGE,
} from '../../store/records';
import { Stop } from '../../store/stops';
import type { Workspace } from '../../store/workspace';
import { eigenvalueOf } from '../diagonal';
import type { PivotSettings } from '../engine';
import { Updates } from '../updates';

/** The doubles of one side of the columns that a front delays. They are kept from the strip of the first one down. */
export function delayedSize({ height, candidates, pivots, strip }: Front): number {
  return roundUp((height - (pivots & -strip)) * (candidates - pivots), 8);
}

export class Panel {
  readonly front: Front;
  readonly allocator: Allocator;
  readonly sides: number;
  /** The addresses of the two sides, and their stride. */
  l = 0;
  u = 0;
  stride = 0;
  private readonly lower: Updates;
  private readonly upper: Updates;
  private readonly child: Front;
  private readonly records: Records;

  constructor(
    readonly space: Workspace,
    private readonly settings: PivotSettings,
  ) {
    this.records = space.records;
    this.front = space.createFront();
    this.child = space.createFront();
    this.allocator = new Allocator(space);
    this.sides = space.fronts.sides;
    this.lower = new Updates(space, 0);
    this.upper = new Updates(space, space.fronts.sides - 1);
  }

  /** A front's own pivots, and those that its children delayed. */
  candidatesOf(s: number): number {
    const { fronts } = this.space;
    const { counts } = this.records;
    let candidates = pivotCount(fronts, s);
    for (let child = lastChild(fronts.lowest, s); child >= 0; child = childBefore(fronts.lowest, s, child)) {
      candidates += counts[COUNTS * child + CANDIDATES] - counts[COUNTS * child + PIVOTS];
    }
    return candidates;
  }

  /** Takes the storage of a front whose children are done. */
  create(s: number, candidates: number): void {
    const { fronts } = this.space;
    const { counts, places } = this.records;
    const { strip } = fronts;
    const height = wholeStrips(candidates, strip) + wholeStrips(updateCount(fronts, s), strip);
    places[PLACES * s + STORAGE] = this.allocator.takeForFront(dynamicSize(this.sides, candidates, height, candidates));
    counts[COUNTS * s + CANDIDATES] = counts[COUNTS * s + PIVOTS] = candidates;
    counts[COUNTS * s + LABELS] = NONE;
    this.open(s);
    if (candidates > pivotCount(fronts, s)) this.label();
  }

  open(s: number): void {
    const front = this.front.open(s);
    this.l = front.panel(0, 0);
    this.u = front.panel(this.sides - 1, 0);
    this.stride = front.columns * front.strip;
  }

  sideAt(side: number): number {
    return side === 0 ? this.l : this.u;
  }

  updatesOf(side: number): Updates {
    return side === 0 ? this.lower : this.upper;
  }

  /** From the start of a side. */
  offset(i: number, j: number): number {
    return packedOffset(i, j, this.front.columns, this.front.strip);
  }

  /** Lists the candidates' labels, unless they are listed. */
  label(): void {
    const { front, child, sides } = this;
    if (front.labels !== NONE) return;
    const { index: s, candidates, first } = front;
    const { fronts } = this.space;
    const { labels, counts } = this.records;
    counts[COUNTS * s + LABELS] = this.allocator.takeLabels(2 * sides * candidates);
    const at = labelsOf(this.records, s);
    const own = pivotCount(fronts, s);
    for (let side = 0; side < sides; side++) {
      let next = at + side * candidates;
      for (let c = 0; c < own; c++) labels[next++] = first + c;
      for (let t = lastChild(fronts.lowest, s); t >= 0 && own < candidates; t = childBefore(fronts.lowest, s, t)) {
        for (let c = child.open(t).pivots; c < child.candidates; c++) labels[next++] = child.labelOf(side, c);
      }
      for (let c = 0; c < candidates; c++) labels[at + (sides + side) * candidates + c] = c;
    }
    front.labels = at;
  }

  /** Interchanges candidates p < q on one side: their rows, or their columns, or, if there is one side, both. */
  interchange(side: number, p: number, q: number): void {
    const { front, sides, l, u } = this;
    this.label();
    const { labels } = this.records;
    for (let list = side; list < 2 * sides; list += sides) {
      const at = front.labels + list * front.candidates;
      const kept = labels[at + p];
      labels[at + p] = labels[at + q];
      labels[at + q] = kept;
    }
    this.space.kernels.interchange(side === 0 ? l : u, side === 0 ? u : l, l, this.stride, front.height, p, q);
  }

  /** Whether the last factorization had as many candidates here. */
  get replays(): boolean {
    const { index, candidates } = this.front;
    return this.settings.replays && this.space.previous.counts[COUNTS * index + CANDIDATES] === candidates;
  }

  /**
   * Puts the assembled candidates in the order that the last factorization ended with, if it `replays`. Returns how
   * many to try: those that it took for pivots.
   */
  replay(): number {
    const { front, sides } = this;
    const { previous } = this.space;
    const { index: s, candidates } = front;
    if (!this.replays) return candidates;
    const before = labelsOf(previous, s);
    if (before !== NONE) this.label();
    for (let side = 0; before !== NONE && side < sides; side++) {
      const wanted = before + (sides + side) * candidates;
      const present = front.labels + (sides + side) * candidates;
      // Each cycle of the permutation is walked from its lowest place, which fills one place with each interchange.
      for (let start = 0; start < candidates; start++) {
        if (this.records.labels[present + start] === previous.labels[wanted + start]) continue;
        for (let p = start, q = previous.labels[wanted + p]; q !== start; p = q, q = previous.labels[wanted + p]) {
          this.interchange(side, Math.min(p, q), Math.max(p, q));
        }
      }
    }
    return previous.counts[COUNTS * s + PIVOTS];
  }

  /** A(i,j) −= L(i,p) D U(p,j) on both sides, for the pivots [first, done), the columns [from, to) and the rows [row, rowEnd). */
  update(first: number, done: number, from: number, to: number, row: number, rowEnd: number): void {
    const { stride, front } = this;
    const corner = from & -front.strip;
    const top = Math.max(row, corner);
    if (first === done || from >= to || top >= rowEnd) return;
    for (let side = 0; side < this.sides; side++) {
      const own = this.sideAt(side);
      // biome-ignore format: one operand's address and stride stay together
      this.space.kernels.gemm(
        own + this.offset(top, corner), stride,
        own + this.offset(top, first), stride,
        this.sideAt(1 - side) + this.offset(corner, first), stride,
        rowEnd - top, to - corner, done - first, top === corner ? LOWER : 0, front.diagonal + 2 * first, from - corner,
      );
    }
  }

  /** Writes m × n entries of the front's update, from (row, column), at `target`. */
  writeUpdate(side: number, target: number, row: number, column: number, m: number, n: number): void {
    const { stride, front } = this;
    // biome-ignore format: one operand's address and stride stay together
    this.space.kernels.gemm(
      target, n * front.strip,
      this.sideAt(side) + this.offset(front.padded + row, 0), stride,
      this.sideAt(1 - side) + this.offset(front.padded + column, 0), stride,
      m, n, front.pivots, row === column ? LOWER | OVERWRITE : OVERWRITE, front.diagonal, 0,
    );
  }

  /** Ends the search with this many pivots. The other columns are copied out for the parent, and their room is given back. */
  close(pivots: number): void {
    const { front, sides, allocator } = this;
    const { index: s, candidates, height, strip } = front;
    this.noteExtremes(s === this.space.fronts.schur ? 0 : pivots);
    if (pivots === candidates) return;
    const { kernels, doubles, fronts } = this.space;
    if (fronts.parent[s] < 0 || s === fronts.tail) stop(Stop.FailedPivot, front.labelOf(sides - 1, pivots));
    const { counts, places } = this.records;
    front.pivots = pivots;
    const size = delayedSize(front);
    const delayed = allocator.take(sides * size);
    const copied = this.space.inRoom(delayed);
    const { l, u, stride } = this;
    const corner = pivots & -strip;
    const failed = this.offset(corner, pivots);
    places[PLACES * s + DELAYED] = delayed;
    counts[COUNTS * s + PIVOTS] = pivots;
    this.open(s);
    const { columns } = front;
    for (let side = 0; side < sides; side++) {
      const source = side === 0 ? l : u;
      const target = this.sideAt(side);
      const count = candidates - pivots;
      kernels.copy(copied + side * size, count * strip, source + failed, stride, height - corner, count);
      if (columns < candidates) kernels.copy(target, this.stride, source, stride, height, columns);
      this.clear(side, pivots, columns);
      for (let c = pivots; c < columns; c++) doubles[target + this.offset(c, c)] = 1;
    }
    const kept = dynamicSize(sides, candidates, height, columns);
    allocator.give(places[PLACES * s + STORAGE] + kept, dynamicSize(sides, candidates, height, candidates) - kept);
  }

  /** Now, while they are in the cache. */
  private noteExtremes(pivots: number): void {
    const { doubles } = this.space;
    const { index, diagonal } = this.front;
    let least = Number.POSITIVE_INFINITY;
    let largest: real = 0;
    for (let k = 0; k < pivots; k++) {
      const size = Math.abs(eigenvalueOf(doubles, k, diagonal));
      if (!(size >= least)) least = Number.isNaN(size) ? 0 : size;
      if (size > largest) largest = size;
    }
    this.records.places[PLACES * index + LEAST] = least;
    this.records.places[PLACES * index + LARGEST] = largest;
  }

  /** Zeroes the columns [from, to) of one side, from the diagonal down. */
  clear(side: number, from: number, to: number): void {
    const corner = from & -this.front.strip;
    const at = this.sideAt(side) + this.offset(corner, corner);
    const m = this.front.height - corner;
    if (from < to)
      this.space.kernels.gemm(at, this.stride, at, 0, at, 0, m, to - corner, 0, LOWER | OVERWRITE, NONE, from - corner);
  }

  /** Gives back the columns that the children of s delayed: of those children in [from, to). */
  freeDelayed(s: number, from: number, to: number): void {
    const { lowest } = this.space.fronts;
    const { counts, places } = this.records;
    if (counts[COUNTS * s + CANDIDATES] === pivotCount(this.space.fronts, s)) return;
    for (let t = lastChild(lowest, s); t >= from; t = childBefore(lowest, s, t)) {
      if (t < to) this.allocator.give(places[PLACES * t + DELAYED], this.sides * delayedSize(this.child.open(t)));
    }
  }
}
