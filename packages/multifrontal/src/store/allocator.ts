import { integer, integersFrom, type real, realsFrom, stop } from '@taskfront/loops';
import { CACHE_LINE, CHUNK, FREE_LIST, MOST_EXTENTS, MOST_SHARED_EXTENTS, ROOMS } from '../plan/sizes';
import { FOR_LABELS, FOR_PANELS, Room } from './room';
import { Stop } from './stops';
import type { Workspace } from './workspace';

/** Tries for the lock. After them its holder has died, or as good as, and the list is passed over. */
const MOST_SPINS = 1 << 28;

/**
 * One worker's share of the rooms, during one factorization. What a worker gives back, whoever took it, goes to its own
 * list, so there is no lock. The list lies in the arena, since a worker may move from the calling thread to its own.
 *
 * Out-of-core, every panel comes back, and would gather in the wrong lists. So all workers share one, under a lock; and
 * the fronts of a subtree, which are too many for that, lie in the worker's own part of the room while they fit.
 */
export class Allocator {
  private readonly panels: Room;
  private readonly labels: Room;
  /** It holds its length, the extents' starts, and their ends; zeros are an empty one. */
  private readonly list: Float64Array;
  private readonly most: number;
  private readonly lock: Int32Array;
  private readonly isShared: boolean;
  /** The free extents, by offset. */
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private count = 0;
  /** What is left of its own part. */
  private ownNext: real = 0;
  private ownEnd: real = 0;

  constructor(private readonly space: Workspace) {
    const { doubles, integers, arena, set, worker } = space;
    const isShared = space.data.ownRooms > 0;
    const list = realsFrom(doubles, arena.freeLists + (isShared ? 0 : worker * FREE_LIST));
    const most = isShared ? MOST_SHARED_EXTENTS : MOST_EXTENTS;
    this.panels = new Room(doubles, integers, arena, FOR_PANELS);
    this.labels = new Room(doubles, integers, arena, FOR_LABELS + set);
    this.list = list;
    this.most = most;
    this.lock = integersFrom(integers, arena.claims + ROOMS * 2 * CACHE_LINE);
    this.isShared = isShared;
    this.starts = realsFrom(list, 1);
    this.ends = realsFrom(list, 2 + most);
  }

  /** From here on, `takeForFront` has all of the worker's own part, or none. */
  useOwnPart(uses: boolean): void {
    const { ownRoom } = this.space.data;
    this.ownNext = this.space.worker * ownRoom;
    this.ownEnd = uses ? this.ownNext + ownRoom : 0;
  }

  takeForFront(size: real): real {
    if (this.ownNext + size > this.ownEnd) return this.take(size);
    this.ownNext += size;
    return this.ownNext - size;
  }

  /** Sizes and offsets are in doubles, and whole cache lines. */
  take(size: real): real {
    if (size === 0) return 0;
    if (!this.enter()) return claimOrStop(this.panels, size);
    const at = this.find(size);
    this.leave();
    if (at < 0) stop(Stop.LackOfRoom, 0);
    return at;
  }

  give(at: real, size: real): void {
    if (size === 0 || at < this.space.data.ownRooms || !this.enter()) return;
    this.insert(at, size, false);
    this.leave();
  }

  /** For an even number of integers, which are never given back. */
  takeLabels(count: number): number {
    return integer(claimOrStop(this.labels, count / 2));
  }

  /** Returns whether the list is this worker's to change. */
  private enter(): boolean {
    for (let spins = 0; this.isShared && Atomics.compareExchange(this.lock, 0, 0, 1) !== 0; spins++)
      if (spins === MOST_SPINS) return false;
    this.count = integer(this.list[0]);
    return true;
  }

  private leave(): void {
    this.list[0] = this.count;
    if (this.isShared) Atomics.store(this.lock, 0, 0);
  }

  /** -1 if the room is full. */
  private find(size: real): real {
    const { starts, ends } = this;
    for (let k = 0; k < this.count; k++) {
      const at = starts[k];
      if (at + size > ends[k]) continue;
      starts[k] += size;
      if (starts[k] === ends[k]) this.remove(k);
      return at;
    }
    // A free extent at the top of the room joins the new one. So a lone worker leaves no gap, and fits the planned room.
    const last = this.count - 1;
    const isAtTop = last >= 0 && ends[last] === this.panels.taken;
    const chunk = Math.max(isAtTop ? size - (ends[last] - starts[last]) : size, CHUNK);
    const claimed = this.panels.claim(chunk);
    if (claimed < 0) return -1;
    this.insert(claimed, chunk, true);
    return this.find(size);
  }

  /** A full list forgets its smallest extent, unless this one is about to be taken again. */
  private insert(at: real, size: real, needed: boolean): void {
    const { starts, ends } = this;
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
      if (this.count > this.most) this.forgetSmallest(needed ? k : -1);
    }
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
    for (let k = index; k < this.count; k++) {
      starts[k] = starts[k + 1];
      ends[k] = ends[k + 1];
    }
  }
}

function claimOrStop(room: Room, size: real): real {
  const at = room.claim(size);
  if (at < 0) stop(Stop.LackOfRoom, 0);
  return at;
}
