// Block Lanczos with thick restarts, on the operator (A − σM)⁻¹M. It has the eigenvalues θ = 1 / (λ − σ), so the largest
// in magnitude belong to the λ nearest σ. The vectors that the basis holds at the start are locked, and are not found again.
import { roundUp } from '@taskfront/dense';
import type { Steps } from '@taskfront/runtime';
import { dot, lengthOf, square } from '@taskfront/sparse';
import type { Basis } from './basis';
import { denseEigen } from './dense-eigen';
import type { ShiftedFactor } from './shifted-factor';

/** A pair has converged when its residual is this share of θ. */
const TOLERANCE = 1e-13;
/** Round-off goes by the largest θ, so a run yields only those within this factor of it. The next has it locked. */
const RANGE = 1e4;
/** Less than this share of a vector is round-off. */
export const NOTHING_NEW = 1e-15;
/** Blocks in the basis, beside twice the wanted vectors. More save restarts, and cost memory and orthogonalization. */
const SPARE_BLOCKS = 8;
/** The time of the small eigenproblem for each cube of its order, in units of a step's time for each element and row. */
const DENSE_COST = 10;

export interface Ritz {
  theta: number;
  /** As a share of θ. */
  residual: number;
  /** In the rows after the locked ones. */
  coordinates: Float64Array;
}

export const hasConverged = ({ residual }: Ritz): boolean => residual <= TOLERANCE;

/** The rows that a run takes, beside the locked ones. */
export const rowsFor = (wanted: number, block: number): number =>
  roundUp(2 * wanted, block) + (SPARE_BLOCKS + 1) * block;

export interface Outcome {
  /** From the largest |θ| down. The first `ready` are the ones that this run can vouch for, once converged. */
  pairs: Ritz[];
  ready: number;
}

export interface Run {
  basis: Basis;
  factor: ShiftedFactor;
  /** A block of work vectors. */
  work: Float64Array[];
  wanted: number;
  signal: AbortSignal | undefined;
  /** Sees each set of Ritz pairs, and may end the run. */
  watch(outcome: Outcome, restarts: number): 'go on' | 'stop';
}

/** The operator's image of the block at row `first`. */
export function* image({ basis, factor, work }: Run, first: number): Steps<Float64Array[]> {
  yield* factor.solve(basis.vectors.take(first, work, 'mass'));
  return work;
}

/** `columns[j]` holds the coordinates of the image of row j. The last block of them, past H, is the residual's. */
function* ritzPairs(
  columns: Float64Array[],
  alive: boolean[],
  block: number,
  signal: AbortSignal | undefined,
): Steps<Ritz[]> {
  const size = columns.length;
  const rows = alive.flatMap((isAlive, j) => (isAlive && j < size ? [j] : []));
  const H = rows.map((i) => Float64Array.from(rows, (j) => columns[Math.max(i, j)][Math.min(i, j)]));
  const { values, vectors } = yield* denseEigen(H, signal);
  const last = Array.from({ length: block }, (_, b) =>
    Float64Array.from(columns.slice(-block), (column) => column[size + b]),
  );
  const pairs = vectors.map((vector, k) => {
    const coordinates = new Float64Array(size);
    for (const [at, j] of rows.entries()) coordinates[j] = vector[at];
    const residual = lengthOf(Float64Array.from(last, (row) => dot(row, coordinates.subarray(size - block))));
    return { theta: values[k], residual: residual / Math.abs(values[k]), coordinates };
  });
  return pairs.filter(({ theta }) => theta !== 0).sort((a, b) => Math.abs(b.theta) - Math.abs(a.theta));
}

/** Starts from the last block of the basis. */
export function* lanczos(run: Run): Steps<Outcome> {
  const { basis, wanted, signal } = run;
  const { block } = basis;
  const locked = basis.size - block;
  const room = rowsFor(wanted, block);
  let columns: Float64Array[] = [];
  for (let restarts = 0, recent = 2 * block, credit = 0; ; ) {
    const coordinates = yield* basis.append(yield* image(run, basis.size - block), { floor: NOTHING_NEW, recent });
    columns.push(...coordinates.map((column) => column.subarray(locked)));
    recent = 2 * block;
    const alive = basis.alive.slice(locked);
    const isInvariant = !alive.slice(-block).includes(true);
    const isFull = alive.length === room;
    credit += run.work[0].length * block * room;
    if (!isInvariant && !isFull && credit < DENSE_COST * columns.length * square(columns.length)) continue;
    credit = 0;

    const pairs = yield* ritzPairs(columns, alive, block, signal);
    const ready = pairs
      .slice(0, wanted)
      .filter(({ theta }) => RANGE * Math.abs(theta) >= Math.abs(pairs[0].theta)).length;
    const outcome = { pairs, ready };
    if (isFull) restarts++;
    const isDone = (ready === wanted || ready < pairs.length) && pairs.slice(0, ready).every(hasConverged);
    if (run.watch(outcome, restarts) === 'stop' || isDone || isInvariant) return outcome;
    if (!isFull) continue;

    // The best Ritz vectors stay, and the residual block follows them.
    const kept = Array.from({ length: roundUp(wanted + (room - wanted) / 4, block) }, (_, k) => pairs[k]);
    const residuals = Array.from({ length: block }, (_, b) => unit(room, room - block + b, 1));
    yield* basis.compress(locked, [...kept.map((pair) => pair?.coordinates ?? new Float64Array(0)), ...residuals]);
    columns = kept.map((pair, k) => unit(k + 1, k, pair?.theta ?? 0));
    recent = kept.length + block;
  }
}

const unit = (length: number, at: number, value: number): Float64Array =>
  new Float64Array(length).fill(value, at, at + 1);
