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
/** Conjugate gradients need a step for each dependent equation at most, but for round-off. */
const SPARE_STEPS = 50;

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

/**
 * Where Bᵀ r = c has no solution, this solves for the nearest c that has one. Refinement from a guess y leaves P y, where
 * P projects on the null space of B, and the residual of the second block row is Pᵀc. Conjugate gradients minimize
 * ‖c − P y‖, in the caller's units.
 */
function* nearestInRange(inverse: Inverse, c: Float64Array, first: Iterate, signal?: AbortSignal): Steps<Iterate> {
  const { scale } = inverse.tall;
  const direction = new Float64Array(c.length);
  let iterate = first;
  for (let left = 2 * (c.length - inverse.rank) + SPARE_STEPS, before = Number.POSITIVE_INFINITY; left > 0; left--) {
    if (!(errorOf(inverse, iterate, true) > CONSISTENT)) break;
    const gradient = over(iterate.work.x, scale);
    const size = lengthOf(gradient);
    for (let j = 0; j < c.length; j++) direction[j] = gradient[j] + (size / before) ** 2 * direction[j];
    before = size;
    const projected = inverse.fromGuess(over(direction, scale));
    yield* inverse.refine([projected], signal);
    const step = times(projected.solution.x, scale);
    addMultiple(c, -dot(step, c) / dot(step, step), step);
    iterate = begin(inverse, c, 'x');
    yield* inverse.refine([iterate], signal);
  }
  return iterate;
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
  const units = given.map((vector) => unitFor(largestMagnitude(vector)));
  given.forEach((vector, c) => {
    for (let k = 0; k < vector.length; k++) vector[k] *= units[c];
  });
  const iterates = given.map((vector) => begin(inverse, vector, isShortest ? 'x' : 'r'));
  const solved: Solved = { vectors: [], backwardError: 0, steps: (yield* inverse.refine(iterates, signal)) - 1 };
  for (const [c, first] of iterates.entries()) {
    const mayContradict = isShortest && inverse.rank < tall.B.cols;
    const iterate = mayContradict ? yield* nearestInRange(inverse, given[c], first, signal) : first;
    const vector = isShortest ? iterate.solution.r.slice() : times(iterate.solution.x, tall.scale);
    for (let k = 0; k < vector.length; k++) vector[k] /= units[c];
    if (!Number.isFinite(largestMagnitude(vector))) throw overflowed();
    solved.vectors.push(vector);
    solved.backwardError = Math.max(solved.backwardError, errorOf(inverse, iterate, isShortest));
  }
  if (solved.backwardError <= WORST_ERROR) return solved;
  const reached = `Refinement stopped at a backward error of ${solved.backwardError.toExponential(1)}`;
  throw new TaskfrontError(
    'INACCURATE',
    `${reached}. The matrix has no clear rank: regularize it, by adding λI beside it.`,
  );
}
