// Moves right-hand sides between the caller's vectors and X.
import { roundUp } from '@taskfront/dense';
import { invalid } from '@taskfront/errors';
import type { Steps } from '../driver/steps';
import type { Storage } from '../driver/storage';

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

/** Rows moved for four vectors before the next four take their turn, so that those rows of X stay in cache. */
const ROWS_A_TURN = 128;

/** X, and how one call moves vectors to or from it. Taking returns NaN if it met a number that is not finite. */
class Mover {
  private readonly x: Float64Array;
  private readonly rows: Int32Array;
  private readonly scale: Float64Array | undefined;
  private readonly width: number;

  constructor({ view, arena, fronts }: Storage, width: number, { rows, scale }: Placement) {
    this.x = view.doubles.subarray(arena.work, arena.work + fronts.n * width);
    this.rows = rows;
    this.scale = scale;
    this.width = width | 0;
  }

  move(vectors: Float64Array[], puts: boolean): number {
    const n = this.rows.length;
    if (puts && vectors.length < this.width) this.x.fill(0);
    let poison = 0;
    for (let from = 0; from < n; from += ROWS_A_TURN) {
      const to = Math.min(n, from + ROWS_A_TURN);
      let c = 0;
      if (!puts && vectors.length > 1) poison += this.fetch(from, to, vectors.length);
      for (; c + 4 <= vectors.length; c += 4)
        poison += puts ? this.putFour(vectors, c, from, to) : this.takeFour(vectors, c, from, to);
      for (; c < vectors.length; c++)
        poison += puts ? this.put(vectors[c], c, from, to) : this.take(vectors[c], c, from, to);
    }
    return poison;
  }

  /** A loop this tight has many cache misses in flight at once. */
  private fetch(from: number, to: number, columns: number): number {
    const { x, rows, width } = this;
    let poison = 0;
    for (let c = 0; c < columns; c += 8) for (let i = from; i < to; i++) poison += 0 * x[rows[i] * width + c];
    return poison;
  }

  private put(vector: Float64Array, c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    for (let i = from; i < to; i++) x[rows[i] * width + c] = scale === undefined ? vector[i] : vector[i] * scale[i];
    return 0;
  }

  private take(vector: Float64Array, c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    let poison = 0;
    for (let i = from; i < to; i++) {
      const value = x[rows[i] * width + c] * (scale === undefined ? 1 : scale[i]);
      poison += 0 * value;
      vector[i] = value;
    }
    return poison;
  }

  private putFour(vectors: Float64Array[], c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    const [first, second, third, fourth] = vectors.slice(c, c + 4);
    for (let i = from; i < to; i++) {
      const at = rows[i] * width + c;
      const factor = scale === undefined ? 1 : scale[i];
      x[at] = first[i] * factor;
      x[at + 1] = second[i] * factor;
      x[at + 2] = third[i] * factor;
      x[at + 3] = fourth[i] * factor;
    }
    return 0;
  }

  private takeFour(vectors: Float64Array[], c: number, from: number, to: number): number {
    const { x, rows, scale, width } = this;
    const [first, second, third, fourth] = vectors.slice(c, c + 4);
    let poison = 0;
    for (let i = from; i < to; i++) {
      const at = rows[i] * width + c;
      const factor = scale === undefined ? 1 : scale[i];
      const p = x[at] * factor;
      const q = x[at + 1] * factor;
      const r = x[at + 2] * factor;
      const s = x[at + 3] * factor;
      poison += 0 * p + 0 * q + (0 * r + 0 * s);
      first[i] = p;
      second[i] = q;
      third[i] = r;
      fourth[i] = s;
    }
    return poison;
  }
}

export function putVectors(storage: Storage, vectors: Float64Array[], width: number, placement: Placement): void {
  new Mover(storage, width, placement).move(vectors, true);
}

/** Returns whether all that it took is finite. */
export function takeVectors(storage: Storage, vectors: Float64Array[], width: number, placement: Placement): boolean {
  return new Mover(storage, width, placement).move(vectors, false) === 0;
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
