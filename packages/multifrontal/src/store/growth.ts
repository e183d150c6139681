// Finds room for delayed pivots, between two runs. It is a new segment; only where the heap has none to give does the
// factor move to another heap.

import { KERNEL_SCRATCH, roundUp } from '@taskfront/dense';
import type { TaskfrontError } from '@taskfront/errors';
import { bytesWith, tooLarge } from '../plan/limits';
import { CACHE_LINE, MOST_ROOM, OBJECTS, WIDEST_BATCH } from '../plan/sizes';
import { FOR_PANELS } from './room';
import { countSegments } from './segments';
import type { Store } from './store';

/** Most factors whose delays are refused fit in this multiple of the room that they had reached. */
const LIKELY_GROWTH = 2;

/** Lengthens each room that has refused a claim. Returns false if the panels would pass the limit. */
export function grow(store: Store): boolean {
  const [{ needed, taken, size }, ...labels] = store.rooms;
  if (needed > Math.max(size, store.mostRoom)) return false;
  const labelEnds = labels.map((room) => (room.needed > room.size ? roundUp(2 * room.needed, CACHE_LINE) : room.size));
  const ends = [needed > size ? store.withSpare(needed) : size, ...labelEnds];
  if (!ends.every((end, k) => end === store.rooms[k].size || store.appendSegment(k, end)))
    store.move([Math.max(needed, taken, store.plan.room), ...labelEnds]);
  return true;
}

/** Gives the empty room for panels all that the limit allows, in one segment, which leaves no gap. */
export function widenRoom(store: Store): void {
  const [panels, ...labels] = store.rooms;
  if (panels.size >= store.mostRoom && countSegments(panels.segments) === 1) return;
  store.move([Math.max(panels.size, store.mostRoom), ...labels.map(({ size }) => size)]);
}

/** A solve keeps a batch of right-hand sides for each row of a front. Returns false if that would pass the limit. */
export function claimForSolves(store: Store, tallest: number): boolean {
  const size = WIDEST_BATCH * tallest;
  store.tallest = tallest;
  store.tall = { tallAt: 0, tallSize: 0 };
  if (size <= store.arena.scratchSize - KERNEL_SCRATCH - OBJECTS) return true;
  store.tall = { tallAt: claimOrGrow(store, store.plan.threads * size), tallSize: size };
  return store.tall.tallAt >= 0;
}

/** Claims so many doubles in one piece. Returns their offset, or -1 if that would pass the limit. */
export function claimOrGrow(store: Store, size: number): number {
  let at: number;
  do at = store.rooms[FOR_PANELS].claim(size);
  while (at < 0 && grow(store));
  return at;
}

/** The error for when the panels could not grow. */
export function refusalToGrow(store: Store): TaskfrontError {
  const { needed } = store.rooms[FOR_PANELS];
  const bytes = bytesWith(store.plan, needed);
  const least = needed > MOST_ROOM ? bytes : Math.max(bytes, store.setup.request.memoryLimit + 1);
  return tooLarge(least, store.fronts, store.setup, Math.max(least, bytesWith(store.plan, LIKELY_GROWTH * needed)));
}
