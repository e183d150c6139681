// Block Lanczos with thick restarts, on an operator that is symmetric in the inner product of the basis. The vectors that
// the basis holds at the start are locked, and are not found again.
import { roundUp } from '@taskfront/dense';
import type { Steps } from '@taskfront/runtime';
import { dot, lengthOf, square } from '@taskfront/sparse';
import { denseEigen } from './dense-eigen';

/** A pair has converged when its residual is this share of what it is measured by. */
export const TOLERANCE = 1e-13;
/** Less than this share of a vector is round-off. */
export const NOTHING_NEW = 1e-15;

export interface Ritz {
  theta: number;
  /** Of x, in the rows after the locked ones. */
  coordinates: Float64Array;
  /** Op x − θ x, in the block after those rows; and its length. */
  left: Float64Array;
  residual: number;
}

export interface Appending {
  /** A vector is dropped if less than this share of it is new. */
  floor: number;
  /** The first pass is against this many last rows alone. */
  recent?: number;
}

/** Orthonormal vectors, called rows. One that brings nothing new becomes zero, and keeps its row. */
export interface Krylov {
  readonly block: number;
  /** For each row in use, whether it holds a vector. */
  readonly alive: boolean[];
  /** Adds a block, and returns each given vector's coordinates in the new basis. */
  append(given: Float64Array[], how: Appending): Steps<Float64Array[]>;
  /** Replaces the rows from `first` on by these combinations of them. */
  compress(first: number, factors: Float64Array[]): Steps<void>;
}

export interface Verdict {
  /** The best first. A restart keeps the first ones. */
  pairs: Ritz[];
  isOver: boolean;
}

export interface Run<Outcome extends Verdict> {
  basis: Krylov;
  /** The rows that it takes beside the locked ones, and how many of them a restart keeps. Both are whole blocks. */
  room: number;
  kept: number;
  /** What a step may spend on the small eigenproblem, whose price is the cube of its order. */
  credit: number;
  signal: AbortSignal | undefined;
  /** The operator's image of the last block. */
  image(): Steps<Float64Array[]>;
  /** Sees each set of Ritz pairs. */
  judge(pairs: Ritz[], restarts: number): Steps<Outcome>;
}

/** The rows that a restart keeps: the wanted ones, and a share of the others. */
export const keptOf = (wanted: number, room: number, block: number): number =>
  roundUp(wanted + (room - wanted) / 4, block);

/**
 * `columns[j]` holds the coordinates of the image of row j. The last block of them, past H, is the residual's. H is made of
 * those below the diagonal: the others hold the round-off of the inner products, under which no residual would fall.
 */
function* ritzPairs(
  columns: Float64Array[],
  alive: boolean[],
  block: number,
  signal: AbortSignal | undefined,
): Steps<Ritz[]> {
  const size = columns.length;
  const rows = alive.flatMap((isAlive, j) => (isAlive && j < size ? [j] : []));
  const H = rows.map((i) => {
    const row = new Float64Array(rows.length);
    for (let at = 0; at < rows.length; at++) row[at] = columns[Math.min(i, rows[at])][Math.max(i, rows[at])] ?? 0;
    return row;
  });
  const { values, vectors } = yield* denseEigen(H, signal);
  const last = Array.from({ length: block }, (_, b) =>
    Float64Array.from(columns.slice(-block), (column) => column[size + b]),
  );

  return vectors.map((vector, k) => {
    const [coordinates, left] = [new Float64Array(size), new Float64Array(block)];
    for (let at = 0; at < rows.length; at++) coordinates[rows[at]] = vector[at];
    for (let b = 0; b < block; b++) left[b] = dot(last[b], coordinates.subarray(size - block));
    return { theta: values[k], coordinates, left, residual: lengthOf(left) };
  });
}

/** Starts from the last block of the basis. */
export function* lanczos<Outcome extends Verdict>(run: Run<Outcome>): Steps<Outcome> {
  const { basis, room, signal } = run;
  const { block } = basis;
  const locked = basis.alive.length - block;
  let columns: Float64Array[] = [];
  for (let restarts = 0, recent = 2 * block, credit = 0; ; ) {
    const coordinates = yield* basis.append(yield* run.image(), { floor: NOTHING_NEW, recent });
    columns.push(...coordinates.map((column) => column.subarray(locked)));
    recent = 2 * block;
    const alive = basis.alive.slice(locked);
    const isInvariant = !alive.slice(-block).includes(true);
    const isFull = alive.length === room;
    credit += run.credit;
    const isDue = credit >= columns.length * square(columns.length);
    if (!isInvariant && !isFull && !isDue) continue;
    credit = 0;

    if (isFull) restarts++;
    const outcome = yield* run.judge(yield* ritzPairs(columns, alive, block, signal), restarts);
    if (outcome.isOver || isInvariant) return outcome;
    if (!isFull) continue;

    // The best Ritz vectors stay, and the residual block follows them.
    const kept = Array.from({ length: run.kept }, (_, k) => outcome.pairs[k]);
    const residuals = Array.from({ length: block }, (_, b) => unit(room, room - block + b, 1));
    yield* basis.compress(locked, [...kept.map((pair) => pair?.coordinates ?? new Float64Array(0)), ...residuals]);
    columns = kept.map((pair, k) => {
      const column = unit(kept.length + block, k, pair?.theta ?? 0);
      if (pair) column.set(pair.left, kept.length);
      return column;
    });
    recent = kept.length + block;
  }
}

const unit = (length: number, at: number, value: number): Float64Array =>
  new Float64Array(length).fill(value, at, at + 1);
