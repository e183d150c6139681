// Moves vectors between the caller's arrays and rows in the heap. Compiled code cannot reach those arrays, so a stretch of
// each passes through the staging area, after the stretch's scales. Its rows are in a table.

import { KERNEL_SCRATCH } from '@taskfront/dense';
import { WORK_A_CHECK } from '@taskfront/errors';
import { compiled, functionsOf, type real, realsFrom } from '@taskfront/loops';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { OBJECTS, stagingSize } from '../plan/sizes';
import { residentLoops } from './resident';
import type { Store } from './store';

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

interface Staging {
  doubles: Float64Array;
  staged: Float64Array;
  rows: Int32Array;
}

function putStaged(staging: Staging, at: number, width: number, count: number, vectors: number, scaled: number): void {
  const x = realsFrom(staging.doubles, at);
  const { rows, staged } = staging;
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
function takeStaged(staging: Staging, at: number, width: number, count: number, vectors: number, scaled: number): real {
  const x = realsFrom(staging.doubles, at);
  const { rows, staged } = staging;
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
  const { view, memory, staged, stagedRows } = store;
  const loops = residentLoops(memory.shared, view, memory.scratch + KERNEL_SCRATCH, OBJECTS);
  const staging = loops.hold(LOOPS.putStaged, { doubles: view.doubles, staged, rows: stagedRows });
  const { putStaged, takeStaged } = functionsOf(LOOPS, loops.exports);
  // An odd count keeps the vectors out of each other's cache sets.
  const step = (Math.floor(stagingSize(rows.length) / (1 + vectors.length)) - 1) | 1;
  let poison = 0;
  for (let from = 0, moved = 0; from < rows.length; from += step) {
    const to = Math.min(rows.length, from + step);
    const count = to - from;
    stagedRows.set(rows.subarray(from, to));
    if (scale) staged.set(scale.subarray(from, to));
    if (!puts) poison += takeStaged(staging, at, width, count, vectors.length, scale ? 1 : 0);
    for (let c = 0, p = count; c < vectors.length; c++, p += count) {
      if (puts) staged.set(vectors[c].subarray(from, to), p);
      else vectors[c].set(staged.subarray(p, p + count), from);
    }
    if (puts) putStaged(staging, at, width, count, vectors.length, scale ? 1 : 0);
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
