// What the solver's graphs are recorded with, and the segments that their handles lie in.
//
// Segment r, from 0 up, holds the panels of range r of the fronts. A task declares all that it changes, and all that it
// reads of other tasks' work. It does not declare A or the tables, which no task changes, nor its worker's scratch.
// Fronts that pivot have no place until they run, so their panels and their rows of X are UNPLACED, with their planned bytes.

import { type Team, UNPLACED } from '@taskfront/runtime';
import { type Fronts, panelsSize } from './layout';
import type { Window } from './window';

/** The other segments: the update tiles; two doubles for each pivot, of D and of guards; and X, for one right-hand side. */
export const SLOTS = -2;
export const DIAGONAL_BLOCKS = -3;
export const GUARDS = -4;
export const VECTOR = -5;

export interface Recorder {
  handle(bytes: number, segment: number, offset: number): number;
  submit(codelet: string, accesses: number[], args: number[], cost: number): void;
  submitTeam(team: Team, accesses: number[], args: number[], cost: number): void;
}

export interface Schedule {
  /** See Slots. */
  slack: number;
  threads: number;
  deterministic: boolean;
  /** Ends each front's assembly and factorization with a barrier, to measure what inter-node parallelism buys. */
  barriers: boolean;
  /** Set out-of-core. */
  window?: Window;
}

/** For `size` doubles, from this one of the segment on. */
export const handleTo = (recorder: Recorder, segment: number, offset: number, size: number): number =>
  recorder.handle(8 * size, segment, 8 * offset);

/** For `size` doubles among the panels of front s's range, from this one of the front's own on. */
export function handleToPanels(recorder: Recorder, fronts: Fronts, s: number, offset: number, size: number): number {
  const range = fronts.rangeOf[s];
  if (fronts.dynamic) return handleTo(recorder, UNPLACED, 0, size);
  return handleTo(recorder, range, panelsSize(fronts, fronts.rangeStart[range], s) + offset, size);
}

/** For D of so many pivots, and then for their guards. A front that pivots keeps D with its panel. */
export function handlesToPivots(recorder: Recorder, fronts: Fronts, first: number, count: number): number[] {
  const segments = fronts.dynamic ? [] : fronts.guarded ? [DIAGONAL_BLOCKS, GUARDS] : [DIAGONAL_BLOCKS];
  return segments.map((segment) => handleTo(recorder, segment, 2 * first, 2 * count));
}
