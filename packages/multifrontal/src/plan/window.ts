// Out-of-core, the panels pass through a window on their way to a file and back. A range of whole fronts is computed in
// a part of it that is its worker's own. Blocked fronts follow each other round a ring.

import { roundUp } from '@taskfront/dense';
import { BLOCKED, type Fronts, panelsSize } from './layout';

/** In doubles. */
export interface Window {
  own: number;
  ring: number;
  /** Each worker has so many buffers that its writes go out from, of this size. */
  buffers: number;
  bufferSize: number;
}

/** In doubles: the file is read and written in whole blocks, from addresses on their boundaries. */
export const BLOCK = 512;

/** Buffers ride out bursts of finished panels. All together take this share of L, within these counts for a worker. */
const BUFFERS_SHARE = 1 / 20;
const FEWEST_BUFFERS = 2;
const MOST_BUFFERS = 32;
export const LARGEST_BUFFER = 2 ** 17;

/** The reads that a solve has on their way. A disk needs several to reach its rate. */
export const READS_AHEAD = 8;

/** In flops. Longer subtree tasks would need a larger window. */
export const LONGEST_PAGED_SUBTREE = 5e7;

/** For each worker past the first, the ring has this share of the largest front to spare, so that the next need not wait. */
const SPARE_SHARE = 1 / 4;

/** Delays lengthen a range of dynamic fronts. This much more still fits in a worker's own part. */
const DELAY_MARGIN = 1.125;

export const rangeSize = (fronts: Fronts, range: number): number =>
  panelsSize(fronts, fronts.rangeStart[range], fronts.rangeStart[range + 1]);

export function windowFor(fronts: Fronts, threads: number): Window {
  let [whole, blocked, allBlocked] = [0, 0, 0];
  for (let r = 0; r + 1 < fronts.rangeStart.length; r++) {
    const size = roundUp(rangeSize(fronts, r), BLOCK);
    if (fronts.form[fronts.rangeStart[r]] !== BLOCKED) whole = Math.max(whole, size);
    else [blocked, allBlocked] = [Math.max(blocked, size), allBlocked + size];
  }
  const spare = Math.min(2 * blocked, (threads - 1) * SPARE_SHARE * blocked);
  const bufferSize = Math.min(LARGEST_BUFFER, Math.max(BLOCK, whole, blocked));
  const buffers = Math.floor((BUFFERS_SHARE * fronts.factorAt[fronts.supernodes]) / threads / bufferSize);
  return {
    // A solve reads the largest range into the window too, from a boundary on.
    own: roundUp(whole * (fronts.dynamic ? DELAY_MARGIN : 1), BLOCK) + 2 * BLOCK,
    ring: Math.max(BLOCK, Math.min(allBlocked, roundUp(blocked + spare, BLOCK))),
    buffers: Math.max(FEWEST_BUFFERS, Math.min(MOST_BUFFERS, buffers)),
    bufferSize,
  };
}

/** Hands out places in turn, round and round, and says whose each of them takes. */
export class Ring<Item> {
  /** Positions count on past the ring's size. */
  private next = 0;
  private readonly held: { item: Item; position: number }[] = [];
  private oldest = 0;

  constructor(private readonly size: number) {}

  /** For this many doubles in one piece: their position, their place, and the items that must be gone by then. */
  take(size: number): { position: number; place: number; evicted: Item[] } {
    const { held } = this;
    const fits = (this.next % this.size) + size <= this.size;
    const position = fits ? this.next : roundUp(this.next, this.size);
    const evicted: Item[] = [];
    this.next = position + size;
    while (this.oldest < held.length && held[this.oldest].position < this.next - this.size)
      evicted.push(held[this.oldest++].item);
    return { position, place: position % this.size, evicted };
  }

  /** In the order of their positions. */
  hold(item: Item, position: number): void {
    this.held.push({ item, position });
  }
}
