// A factor is a list of segments, each of which may lie anywhere. Plans and records know only offsets, which count on
// from one segment to the next. A table turns them into addresses. It holds the number of segments, and for each its
// first offset, its end, and its address.
//
// Fronts that keep their planned order have a segment for each range. Those that pivot claim their place in a Room.

import { integer, type real } from '@taskfront/loops';
import type { Fronts } from '../plan/layout';
import { SEGMENT } from '../plan/sizes';

const START = 1;
const END = 2;
const ADDRESS = 3;

export const countSegments = (table: Float64Array): number => integer(table[0]);
export const startOf = (table: Float64Array, k: number): real => table[SEGMENT * k + START];
export const endOf = (table: Float64Array, k: number): real => table[SEGMENT * k + END];

/** Of an offset in segment k. */
export const addressIn = (table: Float64Array, k: number, offset: real): number =>
  integer(table[SEGMENT * k + ADDRESS] + (offset - startOf(table, k)));

export function addressOf(table: Float64Array, offset: real): number {
  // Most factors have one segment, and each front is looked up several times.
  if (offset < table[END]) return integer(table[ADDRESS] + offset);
  let k = countSegments(table) - 1;
  while (offset < startOf(table, k)) k--;
  return addressIn(table, k, offset);
}

/** Makes segment k the last. */
export function setSegment(table: Float64Array, k: number, start: number, end: number, address: number): void {
  table[0] = k + 1;
  table[SEGMENT * k + START] = start;
  table[SEGMENT * k + END] = end;
  table[SEGMENT * k + ADDRESS] = address;
}

export function moveSegment(table: Float64Array, k: number, address: real): void {
  table[SEGMENT * k + ADDRESS] = address;
}

/** Lays the segments of planned fronts end to end, from this address on. */
export function placeRanges(table: Float64Array, { rangeStart, factorAt }: Fronts, address: number): void {
  table[0] = 0;
  for (let r = 0; r + 1 < rangeStart.length; r++) {
    const start = factorAt[rangeStart[r]];
    setSegment(table, r, start, factorAt[rangeStart[r + 1]], address + start);
  }
}
