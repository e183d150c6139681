// Moves the ranges of an out-of-core factor between its window and its file. Each worker has one, for one round.
//
// A range that is finished is copied to the worker's buffers, so that its place is free at once, and is written from
// there while the worker goes on. In the file its fronts lie end to end, as they are laid out in memory.

import type { HeapView } from '@taskfront/dense';
import { compiled, functionsOf, integer, type Loops, type real } from '@taskfront/loops';
import { PLACES } from '../plan/sizes';
import type { Front } from './front';
import { awaitTicket, claimExtent, transfer } from './range-file';
import { STORAGE } from './records';
import { moveSegment } from './segments';
import { type FactorMemory, type Paging, type Stretch, viewOf, type Workspace } from './workspace';

/** The fronts of a range, as one stretch of numbers. */
class RangeFronts {
  private readonly front: Front;

  constructor(private readonly space: Workspace) {
    this.front = space.createFront();
  }

  sizeOf(range: number): real {
    const { rangeStart } = this.space.fronts;
    let size: real = 0;
    for (let s = rangeStart[range]; s < rangeStart[range + 1]; s++) size += this.front.open(s).size;
    return size;
  }

  /** Lays them end to end from `at`, which is an address, or for dynamic fronts an offset in the room. */
  place(range: number, at: real): void {
    const { fronts, records } = this.space;
    const { rangeStart } = fronts;
    if (!fronts.dynamic) moveSegment(this.space.segments, range, at);
    let next: real = at;
    for (let s = rangeStart[range]; fronts.dynamic && s < rangeStart[range + 1]; s++) {
      records.places[PLACES * s + STORAGE] = next;
      next += this.front.open(s).size;
    }
  }

  /** Copies `count` doubles of the stretch, after the first `skipped`. */
  copy(range: number, skipped: real, count: real, target: number): void {
    const { kernels, fronts } = this.space;
    const { rangeStart, strip } = fronts;
    let start: real = 0;
    for (let s = rangeStart[range]; s < rangeStart[range + 1] && start < skipped + count; s++) {
      const front = this.front.open(s);
      const from = Math.max(start, skipped);
      const to = Math.min(start + front.size, skipped + count);
      const source = front.start + integer(Math.min(from - start, front.size));
      if (from < to) kernels.copy(target + integer(from - skipped), 0, source, 0, strip, integer((to - from) / strip));
      start += front.size;
    }
  }

  /** D of dynamic fronts goes to the file with them. The arena keeps a copy, by labels. */
  keepDiagonal(range: number): void {
    const { doubles, arena, fronts } = this.space;
    for (let s = fronts.rangeStart[range]; s < fronts.rangeStart[range + 1]; s++) {
      const front = this.front.open(s);
      for (let c = 0; c < front.pivots; c++) {
        const kept = arena.pivots + 2 * front.labelOf(0, c);
        doubles[kept] = doubles[front.diagonal + 2 * c];
        doubles[kept + 1] = doubles[front.diagonal + 2 * c + 1];
      }
    }
  }
}

const openRangeFronts = (space: Workspace): RangeFronts => new RangeFronts(space);
const sizeOfRange = (fronts: RangeFronts, range: number): real => fronts.sizeOf(range);
function placeRange(fronts: RangeFronts, range: number, at: real): void {
  fronts.place(range, at);
}
function copyRange(fronts: RangeFronts, range: number, skipped: real, count: real, target: number): void {
  fronts.copy(range, skipped, count, target);
}
function keepDiagonal(fronts: RangeFronts, range: number): void {
  fronts.keepDiagonal(range);
}

const LOOPS = compiled({ openRangeFronts, sizeOfRange, placeRange, copyRange, keepDiagonal });

export class Pager {
  private readonly fronts: RangeFronts;
  private readonly run;

  constructor(
    private readonly paging: Paging,
    private readonly worker: number,
    private readonly doubles: Float64Array,
    [loops, space]: [Loops, Workspace],
  ) {
    this.fronts = loops.call(LOOPS.openRangeFronts, space);
    this.run = functionsOf(LOOPS, loops.exports);
  }

  /** For planned fronts, which are computed in the worker's own part of the window, or at their place in the ring. */
  placeOwn(range: number): void {
    const { window, own } = this.paging;
    this.run.placeRange(this.fronts, range, window + this.worker * own);
  }

  placeInRing(range: number, at: number): void {
    this.run.placeRange(this.fronts, range, this.paging.ring + at);
  }

  /** For a range that is read, or is about to be filled: so many doubles into the part of the window that solves use. */
  placeIn({ place }: Stretch, range: number, at: number): void {
    this.run.placeRange(this.fronts, range, place + at);
  }

  /** Writes `count` doubles of a range, after so many blocks' worth. */
  write(range: number, skipped = 0, count = this.paging.file.sizes[range]): void {
    const { worker } = this;
    const { file, firstBuffer, buffers, bufferSize } = this.paging;
    for (let done = skipped; done < skipped + count; done += bufferSize) {
      const ticket = worker * buffers + file.turns[worker];
      const address = firstBuffer + ticket * bufferSize;
      const size = Math.min(bufferSize, skipped + count - done);
      file.turns[worker] = (file.turns[worker] + 1) % buffers;
      awaitTicket(file, ticket);
      this.run.copyRange(this.fronts, range, done, size, address);
      transfer(file, ticket, this.doubles, { address, offset: file.offsets[range] + done, count: size, writes: true });
    }
  }

  /** Writes a range of dynamic fronts, which has no place in the file before its size is known. */
  append(range: number): void {
    this.run.keepDiagonal(this.fronts, range);
    claimExtent(this.paging.file, range, this.run.sizeOfRange(this.fronts, range));
    this.write(range);
  }

  beginRead({ address }: Stretch, range: number, at: number, ticket: number): void {
    const { file } = this.paging;
    const [offset, count] = [file.offsets[range], file.sizes[range]];
    if (count > 0) transfer(file, ticket, this.doubles, { address: address + at, offset, count, writes: false });
  }

  endRead(stretch: Stretch, range: number, at: number, ticket: number): void {
    awaitTicket(this.paging.file, ticket);
    this.placeIn(stretch, range, at);
  }
}

/** Undefined for a factor in memory. `opened` is what `openWorkspace` gave. */
export function openPager(
  memory: FactorMemory,
  worker: number,
  own: HeapView | undefined,
  opened: [Loops, Workspace],
): Pager | undefined {
  return memory.paging && new Pager(memory.paging, worker, viewOf(memory, worker, own).doubles, opened);
}
