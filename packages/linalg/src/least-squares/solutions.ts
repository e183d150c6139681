// From the caller's right-hand sides to checked solutions.
import { TaskfrontError } from '@taskfront/errors';
import { overflowed, WORST_ERROR } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { addMultiple, dot, largestMagnitude, lengthOf, unitFor } from '@taskfront/sparse';
import type { Inverse, Iterate } from './inverse';
import type { Pair } from './tall';

export interface Solved {
  vectors: Float64Array[];
  backwardError: number;
  steps: number;
}

/** With a larger backward error, dependent equations are taken to contradict each other. */
const CONSISTENT = 1e-14;
/** A vector that keeps this share of its length is orthogonal to round-off; and the passes that it gets to be so. */
const SETTLED = 0.5;
const MOST_PASSES = 4;

const ratio = (size: number, bound: number): number => (size === 0 ? 0 : size / bound);
const times = (vector: Float64Array, scale: Float64Array): Float64Array => vector.map((value, j) => value * scale[j]);
const over = (vector: Float64Array, scale: Float64Array): Float64Array => vector.map((value, j) => value / scale[j]);

/** Of the two block rows, each beside the norms of its terms. */
function errorOf({ tall }: Inverse, { rhs, solution, work }: Iterate, isShortest: boolean): number {
  const [b, c, r, x] = [rhs?.r ?? [], rhs?.x ?? [], solution.r, solution.x].map((part) => largestMagnitude(part));
  const first = tall.rowNorm * x + r + b;
  const second = tall.columnNorm * (isShortest ? r : first) + c;
  return Math.max(ratio(largestMagnitude(work.r), first), ratio(largestMagnitude(work.x), second));
}

/** `part` is the side of the right-hand side that the vector goes to. */
function begin(inverse: Inverse, vector: Float64Array, part: 'r' | 'x'): Iterate {
  const rhs: Pair = inverse.tall.pair();
  rhs[part].set(part === 'x' ? times(vector, inverse.tall.scale) : vector);
  return inverse.forRightHandSide(rhs);
}

function projectOff(vector: Float64Array, basis: Float64Array[]): void {
  for (const unit of basis) addMultiple(vector, -dot(unit, vector), unit);
}

/** A new null vector from this guess, if it holds one. Refinement leaves the null part of a guess. */
function* nullVector(
  inverse: Inverse,
  guess: Float64Array,
  signal: AbortSignal | undefined,
): Steps<Float64Array | undefined> {
  const { scale } = inverse.tall;
  for (let pass = 0, vector = guess; pass < MOST_PASSES; pass++) {
    const iterate = inverse.fromGuess(over(vector, scale));
    yield* inverse.refine([iterate], signal);
    vector = times(iterate.solution.x, scale);
    const before = lengthOf(vector);
    projectOff(vector, inverse.nulls);
    const length = lengthOf(vector);
    if (length === 0) break;
    vector = vector.map((value) => value / length);
    if (length >= SETTLED * before) return vector;
  }
  return undefined;
}

/**
 * Where Bᵀ r = c has no solution, this solves for the nearest c that has one, which is c less its part in the null space
 * of B. What a solve leaves of c is the guess for the next null vector, so few of them may do, as in conjugate gradients.
 * Returns the solution, and its backward error in the caller's units.
 */
function* solveNearest(inverse: Inverse, c: Float64Array, signal: AbortSignal | undefined): Steps<[Iterate, number]> {
  const { tall, nulls } = inverse;
  const [size, norm] = [largestMagnitude(c), largestMagnitude(tall.scale.map((scale) => 1 / scale))];
  for (;;) {
    // Twice, for the rounding of the first time.
    projectOff(c, [...nulls, ...nulls]);
    const iterate = begin(inverse, c, 'x');
    yield* inverse.refine([iterate], signal);
    const left = over(iterate.work.x, tall.scale);
    const error = ratio(largestMagnitude(left), norm * lengthOf(iterate.solution.r) + size);
    const isDone = inverse.rank + nulls.length === c.length || errorOf(inverse, iterate, true) <= CONSISTENT;
    const next = isDone ? undefined : yield* nullVector(inverse, left, signal);
    if (!next) return [iterate, error];
    inverse.checkRoom(1);
    nulls.push(next);
  }
}

/** Least squares with B; or, if `isShortest`, the least norm with Bᵀ. It may change `given`. */
export function* solveBatch(
  inverse: Inverse,
  given: Float64Array[],
  isShortest: boolean,
  signal: AbortSignal | undefined,
): Steps<Solved> {
  const { tall } = inverse;
  // Near 1, so that no sum on the way overflows.
  const units = given.map((vector) => unitFor(largestMagnitude(isShortest ? times(vector, tall.scale) : vector)));
  given.forEach((vector, c) => {
    for (let k = 0; k < vector.length; k++) vector[k] *= units[c];
  });
  const iterates = given.map((vector) => begin(inverse, vector, isShortest ? 'x' : 'r'));
  const solved: Solved = { vectors: [], backwardError: 0, steps: (yield* inverse.refine(iterates, signal)) - 1 };
  for (const [c, first] of iterates.entries()) {
    let [iterate, error] = [first, errorOf(inverse, first, isShortest)];
    if (isShortest && inverse.rank < tall.B.cols && error > CONSISTENT)
      [iterate, error] = yield* solveNearest(inverse, given[c], signal);
    const vector = isShortest ? iterate.solution.r.slice() : times(iterate.solution.x, tall.scale);
    for (let k = 0; k < vector.length; k++) vector[k] /= units[c];
    if (!Number.isFinite(largestMagnitude(vector))) throw overflowed();
    solved.vectors.push(vector);
    solved.backwardError = Math.max(solved.backwardError, error);
  }
  if (solved.backwardError <= WORST_ERROR) return solved;
  const reached = `Refinement stopped at a backward error of ${solved.backwardError.toExponential(1)}`;
  throw new TaskfrontError(
    'INACCURATE',
    `${reached}. The matrix has no clear rank: regularize it, by adding λI beside it.`,
  );
}
