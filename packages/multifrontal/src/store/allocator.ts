import { integer, type real, realsFrom, stop } from '@taskfront/loops';
import { CHUNK, FREE_LIST } from '../plan/sizes';
import { FOR_LABELS, FOR_PANELS, Room } from './room';
import { Stop } from './stops';
import type { Workspace } from './workspace';

/**
 * A worker's list holds its length, the extents' starts, and their ends; zeros are an empty one. A longer one would lose
 * fewer scraps, and take longer to search.
 */
const MOST_EXTENTS = 24;

/**
 * One worker's share of the rooms, during one factorization. What a worker gives back, whoever took it, goes to its own
 * list, so there is no lock. The list lies in the arena, since a worker may move from the calling thread to its own.
 */
export class Allocator {
  private readonly panels: Room;
  private readonly labels: Room;
  private readonly list: Float64Array;
  /** The free extents, by offset. */
  private readonly starts: Float64Array;
  private readonly ends: Float64Array;
  private count: number;

  constructor({ doubles, integers, arena, set, worker }: Workspace) {
    const list = realsFrom(doubles, arena.freeLists + worker * FREE_LIST);
    this.panels = new Room(doubles, integers, arena, FOR_PANELS);
    this.labels = new Room(doubles, integers, arena, FOR_LABELS + set);
    this.list = list;
    this.starts = realsFrom(list, 1);
    this.ends = realsFrom(list, 2 + MOST_EXTENTS);
    this.count = integer(list[0]);
  }

  /** Sizes and offsets are in doubles, and whole cache lines. */
  take(size: real): real {
    const { starts, ends } = this;
    if (size === 0) return 0;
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
    this.give(claimOrStop(this.panels, chunk), chunk, true);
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

  /** For an even number of integers, which are never given back. */
  takeLabels(count: number): number {
    return integer(claimOrStop(this.labels, count / 2));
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

function claimOrStop(room: Room, size: real): real {
  const at = room.claim(size);
  if (at < 0) stop(Stop.LackOfRoom, 0);
  return at;
}
