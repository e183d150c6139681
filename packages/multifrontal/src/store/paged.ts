// An out-of-core factor between its factorizations, when ranges are read back into the window.

import { atPageBoundary, NONE, roundUp } from '@taskfront/dense';
import { largestMagnitude } from '@taskfront/sparse';
import { BLOCK } from '../plan/window';
import type { Front } from './front';
import { claimOrGrow } from './growth';
import { openPager, type Pager } from './pager';
import { FOR_PANELS } from './room';
import { addressOf, countSegments, endOf, startOf } from './segments';
import type { Store } from './store';
import type { Paging, Stretch } from './workspace';

/** For the calling thread, while no run is in flight. It lasts until the next use of the store's workspace. */
export const pagerOf = (store: Store): Pager => openPager(store.memory, 0, store.view, store.workspace()) as Pager;

/**
 * Once dynamic fronts are all in the file, their room is free: this takes the longest part of it that has been in use, or
 * else more. Returns false if the largest range would pass the limit.
 */
export function claimStretch(store: Store): boolean {
  if (!store.file) return true;
  const { segments, taken } = store.rooms[FOR_PANELS];
  const least = roundUp(largestMagnitude(store.file.sizes), BLOCK) + BLOCK;
  store.readRoom = { at: 0, size: 0 };
  for (let k = 0; k < countSegments(segments); k++) {
    const [at, end] = [startOf(segments, k), Math.min(taken, endOf(segments, k))];
    if (end - at > store.readRoom.size) store.readRoom = { at, size: end - at };
  }
  if (store.readRoom.size < least) store.readRoom = { at: claimOrGrow(store, least), size: least };
  return store.readRoom.at >= 0;
}

/** Planned fronts also get the slots past X, which lie idle before the window. There the next large front can be read ahead. */
export function stretchOf({ fronts, readRoom, segments, view, memory, arena, batch, plan }: Store): Stretch {
  const start = fronts.dynamic ? addressOf(segments, readRoom.at) : (memory.paging as Paging).window;
  const address = atPageBoundary(view.doubles, fronts.dynamic ? start : arena.work + batch * plan.solve.height);
  const size = BLOCK * Math.floor((readRoom.size - (address - start)) / BLOCK);
  return { address, place: fronts.dynamic ? readRoom.at + address - start : address, size };
}

/** Opens a front whose numbers are to be read. Out-of-core, they last until another range's are brought. */
export function bring(store: Store, front: Front, s: number): Front {
  const range = store.fronts.rangeOf[s];
  if (store.file && store.brought !== range) {
    const [pager, stretch] = [pagerOf(store), stretchOf(store)];
    store.brought = NONE;
    pager.beginRead(stretch, range, 0, 0);
    pager.endRead(stretch, range, 0, 0);
    store.brought = range;
  }
  return front.open(s);
}
