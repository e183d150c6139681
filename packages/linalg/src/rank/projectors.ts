// The projections that refinement makes: what it leaves of a guess is null, and so is what it leaves of a right-hand side.
import type { Steps } from '@taskfront/runtime';
import { largestMagnitude, Random, unitFor } from '@taskfront/sparse';
import { uniform } from '../random';
import type { Inverse, Iterate } from './inverse';
import { dependentColumns } from './settle';
import { ones, over, sizesOf, type Tall, times } from './tall';

/** A vector up to its length, and that length over what round-off would give. */
export interface Leftover {
  direction: Float64Array;
  excess: number;
}

/** Some projection Π onto a null space, not an orthogonal one. All vectors are in the caller's units. */
export interface Projector {
  /** Of the caller's units over the balanced ones. */
  scale: Float64Array;
  /** For each coordinate its piece, and the dimension of the null space in each piece that has some. */
  labels: Int32Array;
  nullities: Map<number, number>;
  onto(vectors: Float64Array[], signal: AbortSignal | undefined, isPrecise?: boolean): Steps<Float64Array[]>;
  /** Πᵀc, which is zero just if c is orthogonal to the null space. */
  across(c: Float64Array, signal: AbortSignal | undefined): Steps<Leftover>;
  /** How far rounding the matrix moves each entry of a null vector with these sizes, in a few random tries. */
  errors(sizes: Float64Array, signal: AbortSignal | undefined): Steps<Float64Array>;
  /** The largest product of z with a row, over the sum of that row's magnitudes. */
  violation(z: Float64Array): number;
  /** The largest entry of the balanced matrix's product with z, over the matrix's norm. */
  misfit(z: Float64Array): number;
}

/** With a larger backward error, dependent equations are taken to contradict each other. */
export const CONSISTENT = 1e-14;
const TRIES = 3;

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

/** B z is moved by rounding's share of |B| |z|, or with `isLeft` Bᵀ z. */
function* errorsOf(
  inverse: Inverse,
  sizes: Float64Array,
  isLeft: boolean,
  signal: AbortSignal | undefined,
): Steps<Float64Array> {
  const { tall } = inverse;
  const units = isLeft ? tall.weights : tall.scale;
  const terms = tall.terms(over(sizes, units), isLeft);
  const random = new Random(4);
  const side = (): Float64Array => terms.map((size) => size * Number.EPSILON * uniform(random));
  const iterates = Array.from({ length: TRIES }, () => inverse.forRightHandSide(side(), isLeft ? 'x' : 'r'));
  yield* inverse.step(iterates, signal);
  return times(sizesOf(iterates.map(({ solution }) => (isLeft ? solution.r : solution.x))), units);
}

function violationIn(tall: Tall, z: Float64Array, isLeft: boolean): number {
  const units = isLeft ? tall.weights : tall.scale;
  const image = isLeft ? tall.B.multiplyTransposed(over(z, units)) : tall.B.multiply(over(z, units));
  const reach = tall.terms(over(ones(z.length), units), isLeft);
  return largestMagnitude(image.map((value, i) => value && value / reach[i]));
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
    *onto(vectors, signal, isPrecise) {
      const iterates = vectors.map((vector) => ({ ...inverse.fromGuess(over(vector, tall.scale)), isPrecise }));
      yield* inverse.refine(iterates, signal);
      return iterates.map(({ solution }) => times(solution.x, tall.scale));
    },
    *across(c, signal) {
      const { solution, work } = yield* solveOne(transposed ?? inverse, c, !transposed, signal);
      return transposed
        ? leftoverOf(c, work.r, transposed.tall.rowNorm * largestMagnitude(solution.x), transposed.tall.weights)
        : leftoverOf(c, work.x, tall.columnNorm * largestMagnitude(solution.r), tall.scale);
    },
    errors: (sizes, signal) => errorsOf(inverse, sizes, false, signal),
    violation: (z) => violationIn(tall, z, false),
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
    *onto(vectors, signal, isPrecise) {
      const iterates = vectors.map((vector) => ({
        ...inverse.forRightHandSide(over(vector, weights), 'r'),
        isPrecise,
      }));
      yield* inverse.refine(iterates, signal);
      return iterates.map(({ solution }) => times(solution.r, weights));
    },
    *across(c, signal) {
      const { solution } = yield* solveOne(inverse, c, false, signal);
      return leftoverOf(c, solution.r, tall.rowNorm * largestMagnitude(solution.x), weights);
    },
    errors: (sizes, signal) => errorsOf(inverse, sizes, true, signal),
    violation: (z) => violationIn(tall, z, true),
    misfit: (z) => (columnNorm > 0 ? largestMagnitude(B.multiplyTransposed(over(z, weights))) / columnNorm : 0),
  };
}
