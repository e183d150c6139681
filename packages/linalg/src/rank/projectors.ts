// The projections that refinement makes: what it leaves of a guess is null, and so is what it leaves of a right-hand side.
import type { Steps } from '@taskfront/runtime';
import { largestMagnitude, Random, unitFor } from '@taskfront/sparse';
import { randomVector } from '../random';
import type { Inverse, Iterate } from './inverse';
import type { Leftover, Projector } from './null-space';
import { dependentColumns } from './settle';
import { ones, over, type Tall, times } from './tall';

/** With a larger backward error, dependent equations are taken to contradict each other. */
export const CONSISTENT = 1e-14;

/** Solves for a vector in the caller's units, or with `isShortest` for one that goes with the columns. */
export function* solveOne(
  inverse: Inverse,
  vector: Float64Array,
  isShortest: boolean,
  signal: AbortSignal | undefined,
): Steps<Iterate> {
  const { scale, weights } = inverse.tall;
  const iterate = inverse.forRightHandSide(times(vector, isShortest ? scale : weights), isShortest ? 'x' : 'r');
  yield* inverse.refine([iterate], signal);
  return iterate;
}

/** What a solve has left of c. It is held against the terms both where the matrix is balanced, and in the caller's units. */
function leftoverOf(c: Float64Array, left: Float64Array, terms: number, units?: Float64Array): Leftover {
  const size = largestMagnitude(times(c, units));
  const own = over(left, units);
  const largest = largestMagnitude(own);
  const share = Math.max(largestMagnitude(left) / size, largest / largestMagnitude(c));
  const unit = unitFor(largest);
  return {
    direction: own.map((value) => value * unit),
    excess: largest === 0 ? 0 : share / (CONSISTENT * (1 + terms / size)),
  };
}

function countBy(
  labels: Int32Array,
  indices: Iterable<number>,
  each: number,
  counts = new Map<number, number>(),
): Map<number, number> {
  for (const index of indices) counts.set(labels[index], (counts.get(labels[index]) ?? 0) + each);
  return counts;
}

/** The larger of two random tries. */
function* amplificationOf(inverse: Inverse, signal: AbortSignal | undefined): Steps<number> {
  const { tall, balanced } = inverse;
  const random = new Random(4);
  const side = (): Float64Array =>
    over(randomVector(random, tall.B.rows), balanced === tall ? undefined : balanced.weights);
  const iterates = [side(), side()].map((b) => inverse.forRightHandSide(b, 'r'));
  yield* inverse.step(iterates, signal);
  return Math.max(...iterates.map(({ solution }) => largestMagnitude(inverse.toBalanced(solution.x))));
}

const misfitIn = ({ B, scale, rowNorm }: Tall, z: Float64Array): number =>
  rowNorm > 0 ? largestMagnitude(B.multiply(over(z, scale))) / rowNorm : 0;

/** For the null space of the matrix. A square form solves in one direction only, and needs the inverse of the transpose too. */
export function rightProjector(inverse: Inverse, transposed?: Inverse): Projector {
  const { tall, balanced } = inverse;
  const labels = tall.labels.subarray(0, tall.B.cols);
  return {
    scale: balanced.scale,
    labels,
    nullities: countBy(labels, dependentColumns(inverse), 1),
    *onto(vectors, signal) {
      const iterates = vectors.map((vector) => inverse.fromGuess(over(vector, tall.scale)));
      yield* inverse.refine(iterates, signal);
      return iterates.map(({ solution }) => times(solution.x, tall.scale));
    },
    *across(c, signal) {
      const { solution, work } = yield* solveOne(transposed ?? inverse, c, !transposed, signal);
      return transposed
        ? leftoverOf(c, work.r, transposed.tall.rowNorm * largestMagnitude(solution.x), transposed.tall.weights)
        : leftoverOf(c, work.x, tall.columnNorm * largestMagnitude(solution.r), tall.scale);
    },
    amplification: (signal) => amplificationOf(inverse, signal),
    misfit: (z) => misfitIn(balanced, z),
  };
}

/** For the null space of the transpose, in which a least-squares residual lies. */
export function leftProjector(inverse: Inverse): Projector {
  const { tall } = inverse;
  const { B, weights, columnNorm, labels } = tall;
  const lines = Array.from(labels.keys());
  const nullities = countBy(labels, lines.slice(B.cols), 1);
  countBy(labels, lines.slice(0, B.cols), -1, nullities);
  return {
    scale: weights ?? ones(B.rows),
    labels: labels.subarray(B.cols),
    nullities: countBy(labels, dependentColumns(inverse), 1, nullities),
    *onto(vectors, signal) {
      const iterates = vectors.map((vector) => inverse.forRightHandSide(over(vector, weights), 'r'));
      yield* inverse.refine(iterates, signal);
      return iterates.map(({ solution }) => times(solution.r, weights));
    },
    *across(c, signal) {
      const { solution } = yield* solveOne(inverse, c, false, signal);
      return leftoverOf(c, solution.r, tall.rowNorm * largestMagnitude(solution.x), weights);
    },
    amplification: (signal) => amplificationOf(inverse, signal),
    misfit: (z) => (columnNorm > 0 ? largestMagnitude(B.multiplyTransposed(over(z, weights))) / columnNorm : 0),
  };
}
