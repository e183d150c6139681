// What one factorization with pivoting finds out about its fronts. The arena has two sets: the last one's, and the one before.
//
// A front's candidates are its own pivots, then those that its children delayed. Its panel has a column for each, and
// its rows are the candidates, padded to whole strips, and then the update rows. Each candidate has a label on each
// side: the planned pivot whose row, or column, it is. Tables and vectors are indexed by labels, so pivoting changes none.

import { integersFrom, realsFrom } from '@taskfront/loops';
import type { Arena } from './arena';
import type { Fronts } from './layout';

/** A front's integers: its candidates, how many of them became pivots, and where its labels start. */
export const CANDIDATES = 0;
export const PIVOTS = 1;
export const LABELS = 2;
export const COUNTS = 3;

/** A front's doubles: the addresses, from `arena.factor`, of its storage and its delayed columns; and its extreme pivots. */
export const STORAGE = 0;
export const DELAYED = 1;
export const LEAST = 2;
export const LARGEST = 3;
export const PLACES = 4;

/** For each of the two heaps, on a cache line of its own: what is taken, and what a refused request needed. */
export const LINES_TAKEN = 0;
export const LABELS_TAKEN = 16;
export const NEEDED = 1;
export const HEAPS = 32;

/** Integers for the state of each range's team. */
export const TEAM_STATE = 16;

export interface Records {
  counts: Int32Array;
  places: Float64Array;
  heaps: Int32Array;
  teams: Int32Array;
  /**
   * From a front's LABELS: for each side the label of each candidate, and then, likewise, its place before any
   * interchange. A front has none (-1) while its candidates are its own pivots, in order.
   */
  labels: Int32Array;
}

/** Labels and places for this many times the planned candidates. Growing moves the factor; unused pages cost nothing. */
const LABEL_ROOM = 3;

export const plannedLabels = ({ dynamic, sides, n }: Fronts): number => (dynamic ? 2 * sides * LABEL_ROOM * n : 0);

/** The arrays of a heap. */
export interface Numbers {
  doubles: Float64Array;
  integers: Int32Array;
}

/** Set 0 or 1. Its arrays run on past their ends. */
export function recordsIn({ doubles, integers }: Numbers, arena: Arena, fronts: Fronts, set: number): Records {
  return {
    counts: integersFrom(integers, arena.counts + set * COUNTS * fronts.supernodes),
    places: realsFrom(doubles, arena.places + set * PLACES * fronts.supernodes),
    heaps: integersFrom(integers, arena.heaps + set * HEAPS),
    teams: integersFrom(integers, arena.teams + set * TEAM_STATE * fronts.rangeStart.length),
    labels: integersFrom(integers, arena.labels + set * arena.labelRoom),
  };
}

export function clearRecords({ heaps, teams }: Records, { rangeStart }: Fronts): void {
  heaps.fill(0, 0, HEAPS);
  teams.fill(0, 0, TEAM_STATE * rangeStart.length);
}
