// What one factorization with pivoting finds out about its fronts. The arena has two sets: the last one's, and the one before.
//
// A front's candidates are its own pivots, then those that its children delayed. Its panel has a column for each, and
// its rows are the candidates, padded to whole strips, and then the update rows. Each candidate has a label on each
// side: the planned pivot whose row, or column, it is. Tables and vectors are indexed by labels, so pivoting changes none.

import { NONE } from '@taskfront/dense';
import { integersFrom, realsFrom } from '@taskfront/loops';
import type { Fronts } from '../plan/layout';
import { COUNTS, PLACES, TEAM_STATE } from '../plan/sizes';
import type { Arena } from './arena';
import { FOR_LABELS, segmentsOfRoom } from './room';
import { addressOf } from './segments';

/** A front's COUNTS: its candidates, how many of them became pivots, and the offset of its labels, or NONE. */
export const CANDIDATES = 0;
export const PIVOTS = 1;
export const LABELS = 2;

/** A front's PLACES: the offsets of its storage and of its delayed columns; and its extreme pivots. */
export const STORAGE = 0;
export const DELAYED = 1;
export const LEAST = 2;
export const LARGEST = 3;

export interface Records {
  counts: Int32Array;
  places: Float64Array;
  teams: Int32Array;
  /** All the heap's integers, and the segments among them that hold this set's labels. */
  labels: Int32Array;
  labelSegments: Float64Array;
}

/** Set 0 or 1. Its arrays run on past their ends. */
export function recordsIn(
  doubles: Float64Array,
  integers: Int32Array,
  arena: Arena,
  fronts: Fronts,
  set: number,
): Records {
  return {
    counts: integersFrom(integers, arena.counts + set * COUNTS * fronts.supernodes),
    places: realsFrom(doubles, arena.places + set * PLACES * fronts.supernodes),
    teams: integersFrom(integers, arena.teams + set * TEAM_STATE * fronts.rangeStart.length),
    labels: integers,
    labelSegments: segmentsOfRoom(doubles, arena, FOR_LABELS + set),
  };
}

/**
 * Where front s has, for each side, the label of each candidate; and then, likewise, its place before any interchange.
 * It has NONE while its candidates are its own pivots, in order.
 */
export function labelsOf({ counts, labelSegments }: Records, s: number): number {
  const offset = counts[COUNTS * s + LABELS];
  return offset === NONE ? NONE : 2 * addressOf(labelSegments, offset);
}
