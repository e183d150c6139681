// Moves vectors between the caller's arrays and rows in the heap. Compiled code cannot reach those arrays, so a stretch of
// each passes through the staging area, after the stretch's scales. Its rows are in a table.

import { WORK_A_CHECK } from '@taskfront/errors';
import { compiled, functionsOf, integersFrom, type real, realsFrom } from '@taskfront/loops';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { stagingSize } from '../plan/sizes';
import type { Store } from './store';
import type { Workspace } from './workspace';

/** Element i of a vector is in row `rows[i]`, and is multiplied by `scale[i]` on its way. */
export interface RowMap {
  rows: Int32Array;
  scale: Float64Array | undefined;
}

/** The address of the rows, and the numbers in each. */
export interface Rows {
  at: number;
  width: number;
}

function putStaged(space: Workspace, at: number, width: number, count: number, vectors: number, scaled: number): void {
  const x = realsFrom(space.doubles, at);
  const rows = integersFrom(space.integers, space.arena.stagedRows);
  const staged = realsFrom(space.doubles, space.arena.staging);
  if (width === 1) {
    for (let i = 0; i < count; i++) x[rows[i]] = scaled ? staged[count + i] * staged[i] : staged[count + i];
    return;
  }
  for (let i = 0; i < count; i++) {
    const row = rows[i] * width;
    const scale: real = scaled ? staged[i] : 1;
    for (let c = 0, p = count + i; c < vectors; c++, p += count) x[row + c] = staged[p] * scale;
    for (let c = vectors; c < width; c++) x[row + c] = 0;
  }
}

/** Returns 0 unless it met a number that is not finite. */
function takeStaged(space: Workspace, at: number, width: number, count: number, vectors: number, scaled: number): real {
  const x = realsFrom(space.doubles, at);
  const rows = integersFrom(space.integers, space.arena.stagedRows);
  const staged = realsFrom(space.doubles, space.arena.staging);
  let poison: real = 0;
  // A loop this tight has many cache misses in flight at once.
  for (let c = 0; vectors > 1 && c < vectors; c += 8)
    for (let i = 0; i < count; i++) poison += 0 * x[rows[i] * width + c];
  for (let c = 0; c < vectors; c++) {
    for (let i = 0, p = count * (1 + c); i < count; i++) {
      const value = scaled ? x[rows[i] * width + c] * staged[i] : x[rows[i] * width + c];
      if (!Number.isFinite(value)) poison = 1;
      staged[p + i] = value;
    }
  }
  return poison;
}

const LOOPS = compiled({ putStaged, takeStaged });

function* move(store: Store, vectors: Float64Array[], { at, width }: Rows, map: RowMap, puts: boolean): Steps<boolean> {
  const { rows, scale } = map;
  const { doubles, integers } = store.view;
  const { staging, stagedRows } = store.arena;
  const [loops, space] = store.workspace();
  const { putStaged, takeStaged } = functionsOf(LOOPS, loops.exports);
  // An odd count keeps the vectors out of each other's cache sets.
  const step = (Math.floor(stagingSize(rows.length) / (1 + vectors.length)) - 1) | 1;
  let poison = 0;
  for (let from = 0, moved = 0; from < rows.length; from += step) {
    const to = Math.min(rows.length, from + step);
    const count = to - from;
    integers.set(rows.subarray(from, to), stagedRows);
    if (scale) doubles.set(scale.subarray(from, to), staging);
    if (!puts) poison += takeStaged(space, at, width, count, vectors.length, scale ? 1 : 0);
    for (let c = 0, staged = staging + count; c < vectors.length; c++, staged += count) {
      if (puts) doubles.set(vectors[c].subarray(from, to), staged);
      else vectors[c].set(doubles.subarray(staged, staged + count), from);
    }
    if (puts) putStaged(space, at, width, count, vectors.length, scale ? 1 : 0);
    moved += count * width;
    if (moved < WORK_A_CHECK) continue;
    moved = 0;
    yield* yieldToEventLoop(undefined);
  }
  return poison === 0;
}

export const putVectors = (store: Store, vectors: Float64Array[], rows: Rows, map: RowMap): Steps<unknown> =>
  move(store, vectors, rows, map, true);

/** Returns whether all that it took is finite. */
export const takeVectors = (store: Store, vectors: Float64Array[], rows: Rows, map: RowMap): Steps<boolean> =>
  move(store, vectors, rows, map, false);

/** X for the way up, and for the way down. */
export const rightHandSides = ({ arena }: Store, width: number): Rows => ({ at: arena.work, width });

export function solutions({ arena, fronts, plan }: Store, width: number): Rows {
  return { at: arena.work + (fronts.sides - 1) * plan.solve.height * width, width };
}
