import { real, realsFrom, stop, whole } from '@taskfront/loops';
import { Stop } from '../store/stops';
import { LABELS_TAKEN, LINES_TAKEN, NEEDED, type Records } from './records';

const LINE = 8;
/** In doubles: the least that a worker takes from the shared heap. More takes it less often, and leaves more unused. */
export const CHUNK = 2 ** 12;
/** In doubles: the heap counts its lines in 32 bits, and a request that is refused must show as more than this. */
export const MOST_ROOM = 17_000_000_000;
/** A longer list of free extents would lose fewer scraps, and take longer to search. */
const MOST_EXTENTS = 24;
/** The doubles of a worker's list, in whole cache lines: its length, the extents' starts, and their ends. Zeros are an empty one. */
export const FREE_LIST = 56;

/**
 * One worker's share of the room for dynamic fronts, during one factorization. The shared heap only grows, by
 * compare-and-swap. What a worker gives back, whoever took it, goes to its own list, so there is no lock. The list lies
 * in the arena, since a worker may move from the calling thread to its own.
 */
export class Allocator {
  /** The free extents, by address. */
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private count: number;

  constructor(
    private readonly records: Records,
    private readonly list: Float64Array,
    private readonly room: real,
    private readonly labelRoom: number,
  ) {
    this.starts = realsFrom(list, 1);
    this.ends = realsFrom(list, 2 + MOST_EXTENTS);
    this.count = whole(list[0]);
  }

  /** Sizes and addresses are in doubles, and whole cache lines. */
  take(size: real): number {
    const { starts, ends } = this;
    if (size === 0) return 0;
    for (let k = 0; k < this.count; k++) {
      const at = starts[k];
      if (at + size > ends[k]) continue;
      starts[k] += size;
      if (starts[k] === ends[k]) this.remove(k);
      return whole(at);
    }
    // A free extent at the top of the heap joins the new one. So a lone worker leaves no gap, and fits the planned room.
    const last = this.count - 1;
    const isAtTop = last >= 0 && ends[last] === real(LINE) * Atomics.load(this.records.heaps, LINES_TAKEN);
    const chunk = Math.max(isAtTop ? size - (ends[last] - starts[last]) : size, CHUNK);
    this.give(real(LINE) * this.claim(LINES_TAKEN, chunk / LINE, this.room / LINE), chunk, true);
    return this.take(size);
  }

  /** A full list forgets its smallest extent, unless this one is about to be taken again. */
  give(at: real, size: real, needed = false): void {
    const { starts, ends } = this;
    if (size === 0) return;
    let k = 0;
    while (k < this.count && ends[k] < at) k++;
    if (k < this.count && ends[k] === at) {
      ends[k] += size;
      if (k + 1 === this.count || starts[k + 1] !== ends[k]) return;
      ends[k] = ends[k + 1];
      this.remove(k + 1);
    } else if (k < this.count && starts[k] === at + size) {
      starts[k] = at;
    } else {
      for (let later = this.count++; later > k; later--) {
        starts[later] = starts[later - 1];
        ends[later] = ends[later - 1];
      }
      starts[k] = at;
      ends[k] = at + size;
      this.list[0] = this.count;
      if (this.count > MOST_EXTENTS) this.forgetSmallest(needed ? k : -1);
    }
  }

  /** These are never given back. */
  takeLabels(count: number): number {
    return this.claim(LABELS_TAKEN, count, this.labelRoom);
  }

  private claim(heap: number, amount: real, capacity: real): number {
    const { heaps } = this.records;
    let taken: number;
    do {
      taken = Atomics.load(heaps, heap);
      if (taken + amount > capacity) {
        Atomics.store(heaps, heap + NEEDED, whole(Math.min(taken + amount, 0x7fffffff)));
        stop(Stop.LackOfRoom, 0);
      }
    } while (Atomics.compareExchange(heaps, heap, taken, taken + whole(amount)) !== taken);
    return taken;
  }

  private forgetSmallest(kept: number): void {
    const { starts, ends } = this;
    let smallest = kept === 0 ? 1 : 0;
    for (let k = 1; k < this.count; k++) {
      if (k !== kept && ends[k] - starts[k] < ends[smallest] - starts[smallest]) smallest = k;
    }
    this.remove(smallest);
  }

  private remove(index: number): void {
    const { starts, ends } = this;
    this.count--;
    this.list[0] = this.count;
    for (let k = index; k < this.count; k++) {
      starts[k] = starts[k + 1];
      ends[k] = ends[k + 1];
    }
  }
}

export const doublesTaken = ({ heaps }: Records): number => LINE * heaps[LINES_TAKEN];
export const doublesNeeded = ({ heaps }: Records): number => LINE * heaps[LINES_TAKEN + NEEDED];
