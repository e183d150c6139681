// What one factorization with pivoting finds out about its fronts. It lies in shared memory, outside the arena.
//
// A front's candidates are its own pivots, then those that its children delayed. Its panel has a column for each, and
// its rows are the candidates, padded to whole strips, and then the update rows. Each candidate has a label on each
// side: the planned pivot whose row, or column, it is. Tables and vectors are indexed by labels, so pivoting changes none.
import { sharedArray, sharedArrays } from '@taskfront/runtime';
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

/** Integers for the state of each range's team. */
export const TEAM_STATE = 16;

export interface Records {
  counts: Int32Array;
  places: Float64Array;
  heaps: Int32Array;
  teams: Int32Array;
  /** By the start of a task's arguments: whether it has finished. A run that ran out of room resumes with the rest. */
  finished: Uint8Array;
  /**
   * From a front's LABELS: for each side the label of each candidate, and then, likewise, its place before any
   * interchange. A front has none (-1) while its candidates are its own pivots, in order.
   */
  labels: Int32Array;
}

/** Labels and places for this many times the planned candidates. Pages that are not used cost nothing. */
const LABEL_ROOM = 1.5;

export function createRecords({ supernodes, rangeStart, sides, n }: Fronts, taskArguments: number): Records {
  return sharedArrays({
    counts: [Int32Array, COUNTS * supernodes],
    places: [Float64Array, PLACES * supernodes],
    heaps: [Int32Array, 2 * LABELS_TAKEN],
    teams: [Int32Array, TEAM_STATE * rangeStart.length],
    finished: [Uint8Array, taskArguments],
    labels: [Int32Array, Math.ceil(2 * sides * LABEL_ROOM * n)],
  });
}

export function clearRecords({ heaps, teams, finished }: Records): void {
  for (const array of [heaps, teams, finished]) array.fill(0);
}

export function growLabels(records: Records): void {
  const labels = sharedArray(Int32Array, Math.min(2 ** 31 - 1, 2 * records.heaps[LABELS_TAKEN + NEEDED]));
  labels.set(records.labels);
  records.labels = labels;
}
