// Segments in which workers claim space as they run. When a claim is refused the run stops, and the store adds a segment.
//
// The count of what is taken only rises during a run, by compare-and-swap, so two claims never overlap. The segments
// change only between runs.

import { roundUp } from '@taskfront/dense';
import { integer, integersFrom, type real, realsFrom } from '@taskfront/loops';
import { CACHE_LINE, MOST_SEGMENTS, segmentTableSize } from '../plan/sizes';
import type { Arena } from './arena';
import { addressIn, countSegments, endOf, setSegment, startOf } from './segments';

/** The rooms of a factor. The labels of set 1 follow those of set 0. */
export const FOR_PANELS = 0;
export const FOR_LABELS = 1;

/** A room's counters, in grains: what is taken, and where a refused claim would have ended. */
const TAKEN = 0;
const NEEDED = 1;

export const segmentsOfRoom = (doubles: Float64Array, arena: Arena, room: number): Float64Array =>
  realsFrom(doubles, arena.segments + room * segmentTableSize(MOST_SEGMENTS));

/** Its sizes and offsets are in doubles. */
export class Room {
  readonly segments: Float64Array;
  private readonly counters: Int32Array;
  /** Claims are multiples of this. */
  private readonly grain: real;

  constructor(doubles: Float64Array, integers: Int32Array, arena: Arena, room: number) {
    this.segments = segmentsOfRoom(doubles, arena, room);
    this.counters = integersFrom(integers, arena.claims + room * 2 * CACHE_LINE);
    this.grain = room === FOR_PANELS ? CACHE_LINE : 1;
  }

  get taken(): real {
    return this.grain * Atomics.load(this.counters, TAKEN);
  }

  get needed(): real {
    return this.grain * this.counters[NEEDED];
  }

  get size(): real {
    return endOf(this.segments, countSegments(this.segments) - 1);
  }

  /** Returns the offset, which has all of `size` in one segment; or -1. */
  claim(size: real): real {
    const { segments, counters, grain } = this;
    const last = countSegments(segments) - 1;
    let taken: number;
    let end: number;
    do {
      taken = Atomics.load(counters, TAKEN);
      let at = grain * taken;
      for (let k = 0; k < last && at + size > endOf(segments, k); k++) at = Math.max(at, startOf(segments, k + 1));
      end = integer(Math.min((at + size) / grain, 0x7fffffff));
      if (at + size > endOf(segments, last)) {
        Atomics.store(counters, NEEDED, end);
        return -1;
      }
    } while (Atomics.compareExchange(counters, TAKEN, taken, end) !== taken);
    return grain * end - size;
  }

  clear(): void {
    this.counters[TAKEN] = this.counters[NEEDED] = 0;
  }

  /** Where another segment would start. The gap keeps free space in two of them from being joined. */
  get nextStart(): number {
    return (
      roundUp(Math.max(this.taken, startOf(this.segments, countSegments(this.segments) - 1)), CACHE_LINE) + CACHE_LINE
    );
  }

  /** Adds a segment that ends at this offset. The last one gives up what is not taken, so that no limit counts it. */
  append(end: number, address: number): void {
    const { segments, nextStart } = this;
    const last = countSegments(segments) - 1;
    const start = startOf(segments, last);
    setSegment(segments, last, start, nextStart - CACHE_LINE, addressIn(segments, last, start));
    setSegment(segments, last + 1, nextStart, end, address);
  }

  /** Copies what is taken, as one segment. */
  copy(source: Float64Array, target: Float64Array, address: number): void {
    const { segments, taken } = this;
    for (let k = 0; k < countSegments(segments) && startOf(segments, k) < taken; k++) {
      const [start, end] = [startOf(segments, k), Math.min(taken, endOf(segments, k))];
      target.set(source.subarray(addressIn(segments, k, start), addressIn(segments, k, end)), address + start);
    }
  }
}
