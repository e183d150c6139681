// Moves right-hand sides between the caller's vectors and X.
import { roundUp } from '@taskfront/dense';
import type { Steps } from '../driver/steps';
import type { Storage } from '../driver/storage';
import { invalid } from '../options';

/** Element i of a vector is row `rows[i]` of X, and is multiplied by `scale[i]` on its way. */
export interface Placement {
  rows: Int32Array;
  scale: Float64Array | undefined;
}

/** The index of the first element that is not a finite number, or -1. */
export function firstNotFinite(vector: ArrayLike<number>): number {
  for (let i = 0; i < vector.length; i++) if (!Number.isFinite(vector[i])) return i;
  return -1;
}

export function checkVector(vector: ArrayLike<number>, n: number, name: string): void {
  if (typeof vector !== 'object' || vector === null || !Number.isInteger(vector.length)) {
    throw invalid(`${name} must be an array of numbers or a Float64Array, not ${String(vector)}.`);
  }
  if (vector.length !== n) throw invalid(`${name} has ${vector.length} elements, but must have ${n}.`);
  const index = firstNotFinite(vector);
  if (index < 0) return;
  const value = typeof vector[index] === 'string' ? `the string "${vector[index]}"` : String(vector[index]);
  throw invalid(`Element ${index} of ${name}, counting from 0, is ${value}. Each must be a finite number.`, index);
}

/** Rows moved for one vector before the next takes its turn, so that the rows of X stay in cache. */
const ROWS_A_TURN = 256;

export function putVectors(storage: Storage, vectors: Float64Array[], width: number, { rows, scale }: Placement): void {
  const { doubles } = storage.view;
  const { work } = storage.arena;
  const { n } = storage.fronts;
  const x = doubles.subarray(work, work + n * width);
  if (vectors.length < width) x.fill(0);
  for (let from = 0; from < n; from += ROWS_A_TURN) {
    const to = Math.min(n, from + ROWS_A_TURN);
    for (let c = 0; c < vectors.length; c++) {
      const vector = vectors[c];
      if (scale) for (let i = from; i < to; i++) x[rows[i] * width + c] = vector[i] * scale[i];
      else for (let i = from; i < to; i++) x[rows[i] * width + c] = vector[i];
    }
  }
}

/** Returns whether all that it took is finite. */
export function takeVectors(storage: Storage, vectors: Float64Array[], width: number, placement: Placement): boolean {
  const { rows, scale } = placement;
  const { work } = storage.arena;
  const { n } = storage.fronts;
  const x = storage.view.doubles.subarray(work, work + n * width);
  let finite = true;
  for (let from = 0; from < n; from += ROWS_A_TURN) {
    const to = Math.min(n, from + ROWS_A_TURN);
    for (let c = 0; c < vectors.length; c++) {
      const vector = vectors[c];
      for (let i = from; i < to; i++) {
        const value = scale ? x[rows[i] * width + c] * scale[i] : x[rows[i] * width + c];
        if (value - value !== 0) finite = false;
        vector[i] = value;
      }
    }
  }
  return finite;
}

export interface Sweep {
  passes: number;
  from: Placement;
  to: Placement;
}

/** Replaces each vector by the result of the sweep, in batches. Returns whether all results are finite. */
export function* sweep(storage: Storage, vectors: Float64Array[], how: Sweep, signal?: AbortSignal): Steps<boolean> {
  let finite = true;
  for (let done = 0; done < vectors.length; done += storage.batch) {
    const batch = vectors.length <= storage.batch ? vectors : vectors.slice(done, done + storage.batch);
    const width = batch.length === 1 ? 1 : roundUp(batch.length, storage.fronts.strip);
    putVectors(storage, batch, width, how.from);
    yield* storage.substitute(width, how.passes, signal);
    if (!takeVectors(storage, batch, width, how.to)) finite = false;
  }
  return finite;
}
