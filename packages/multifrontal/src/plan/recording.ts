// What the solver's graphs are recorded with, and the segments that their handles lie in.
//
// Segment r, from 0 up, holds the panels of range r of the fronts. A task declares all that it changes, and all that it
// reads of other tasks' work. It does not declare A or the tables, which no task changes, nor its worker's scratch.
// Fronts that pivot have no place until they run, so their panels and their rows of X are UNPLACED, with their planned bytes.

import { real } from '@taskfront/loops';
import { type TaskList, UNPLACED } from '@taskfront/runtime';
import { type Fronts, panelsSize } from './layout';
import type { Window } from './window';

/** The other segments: the update tiles; two doubles for each pivot, of D and of guards; and X, for one right-hand side. */
export const SLOTS = -2;
export const DIAGONAL_BLOCKS = -3;
export const GUARDS = -4;
export const VECTOR = -5;

// biome-ignore format: a table
export enum Codelet {
  Subtree, ExtendAdd, Factorize, Solve, Update, Rearrange, BorderFactorize, BorderSolve, BorderUpdate, Barrier, Pivot, PanelTiles,
  Forward, Backward, ForwardTile, BackwardTile, Divide, Blocks, Couple, Put, Take,
}

// biome-ignore format: a table
export const CODELETS = [
  'subtree', 'extendAdd', 'factorize', 'solve', 'update', 'rearrange', 'borderFactorize', 'borderSolve', 'borderUpdate', 'barrier', 'pivot', 'panelTiles',
  'forward', 'backward', 'forwardTile', 'backwardTile', 'divide', 'blocks', 'couple', 'put', 'take',
];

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
export const handleTo = (tasks: TaskList, segment: number, offset: real, size: real): number =>
  tasks.handle(8 * size, segment, 8 * offset);

/** For `size` doubles among the panels of front s's range, from this one of the front's own on. */
export function handleToPanels(tasks: TaskList, fronts: Fronts, s: number, offset: real, size: real): number {
  const range = fronts.rangeOf[s];
  if (fronts.dynamic) return handleTo(tasks, UNPLACED, 0, size);
  return handleTo(tasks, range, panelsSize(fronts, fronts.rangeStart[range], s) + offset, size);
}

/** The next task writes D of so many planned pivots, and their guards. Returns the handle of D. */
export function writePivots(tasks: TaskList, fronts: Fronts, first: number, count: number): number {
  const diagonal = handleTo(tasks, DIAGONAL_BLOCKS, 2 * real(first), 2 * real(count));
  tasks.writes(diagonal);
  if (fronts.guarded) tasks.writes(handleTo(tasks, GUARDS, 2 * real(first), 2 * real(count)));
  return diagonal;
}
