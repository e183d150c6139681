// Pivots do not show a rank: they are squares, and a matrix may be ill conditioned with none of them small. So two things
// are tested on B itself. Refinement must converge on the columns that the factor holds, and each deferred column must
// either lie in their range, or bring a weak direction.
import { TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { addMultiple, largestMagnitude, lengthOf, Random } from '@taskfront/sparse';
import { randomVector, uniform } from '../random';
import type { AugmentedForm, Call, NormalForm } from './forms';
import { Inverse } from './inverse';
import type { Pair, Tall } from './tall';

/** A random vector holds this share of 1 / √n of any one direction, but for once in a hundred thousand times. */
const LEAST_SHARE = 1e-5;
/** Refinement has this many steps to bring an error under that share. */
const TRIAL_STEPS = 4;
/** B z is zero if it is under this share of |B| |z|, a hundred times what rounding leaves. */
const NULL = 2e-14;
/** Rows that differ in size may hide a light one in the norm. By its own terms, it must be under this. */
const NULL_IN_ROW = 1e-11;
/** Each round defers this many times more columns than the last. One too many costs little. */
const GROWTH = 4;

/** The errors that are left of `count` random ones, unless refinement removes them. */
function* survivors(inverse: Inverse, count: number, random: Random, { signal }: Call): Steps<Float64Array[]> {
  const { rows, cols } = inverse.tall.B;
  let open = Array.from({ length: count }, () => {
    const error = randomVector(random, cols);
    for (const j of inverse.form.deferred) error[j] = 0;
    // Where heavy rows repeat, only an error in r shows that the factor is unsound.
    return inverse.fromGuess(error, randomVector(random, rows));
  });
  for (let step = 0; step < TRIAL_STEPS && open.length > 0; step++) {
    yield* inverse.step(open, signal);
    open = open.filter(({ solution }) => !(lengthOf(solution.x) <= LEAST_SHARE));
  }
  return open.map(({ solution }) => solution.x);
}

/** For each vector, a column without which it is gone: Gaussian elimination with partial pivoting (after Foster). */
function columnsToDefer(vectors: Float64Array[]): number[] {
  const columns: number[] = [];
  for (const [k, vector] of vectors.entries()) {
    const largest = largestMagnitude(vector);
    if (!(largest > 0 && largest < Number.POSITIVE_INFINITY)) continue;
    const j = vector.findIndex((value) => Math.abs(value) === largest);
    columns.push(j);
    for (const other of vectors.slice(k + 1)) {
      addMultiple(other, -other[j] / vector[j], vector);
      other[j] = 0;
    }
  }
  return columns;
}

/**
 * A random mix x of the deferred columns, less all that the inverse can already account for. Its r is −B x, but
 * orthogonal to the rest even where the rounding in B x is not.
 */
function* remainder(inverse: Inverse, random: Random, { signal }: Call): Steps<Pair> {
  const mix = new Float64Array(inverse.tall.B.cols);
  for (const j of inverse.form.deferred) mix[j] = uniform(random);
  const iterate = inverse.fromGuess(mix);
  yield* inverse.refine([iterate], signal);
  return iterate.solution;
}

const isNull = (tall: Tall, z: Float64Array, image: Float64Array): boolean =>
  lengthOf(image) <= NULL * lengthOf(tall.terms(z));

/** In the caller's units. */
function isNullInEachRow(tall: Tall, z: Float64Array, image: Float64Array): boolean {
  const size = largestMagnitude(z.map((value, j) => value * tall.scale[j]));
  const limits = tall.terms(tall.scale.map((scale) => (NULL_IN_ROW * size) / scale));
  return image.every((value, i) => Math.abs(value) <= limits[i]);
}

/** The inverse by the normal equations, if they serve with no weak direction. */
export function* tryNormal(tall: Tall, form: NormalForm, call: Call): Steps<Inverse | undefined> {
  const random = new Random(1);
  const inverse = new Inverse(tall, form);
  yield* form.factorize(tall, call);
  if ((yield* survivors(inverse, 1, random, call)).length > 0) return undefined;
  if (form.deferred.length === 0) return inverse;
  const z = (yield* remainder(inverse, random, call)).x;
  const image = tall.B.multiply(z);
  return isNull(tall, z, image) && isNullInEachRow(tall, z, image) ? inverse : undefined;
}

export function* settleAugmented(tall: Tall, form: AugmentedForm, call: Call): Steps<Inverse> {
  const random = new Random(1);
  const inverse = new Inverse(tall, form);
  yield* form.factorize(tall, [], call);
  for (let count = 1; ; count = Math.min(GROWTH * count, tall.B.cols)) {
    inverse.checkRoom(2 * count);
    const errors = yield* survivors(inverse, count, random, call);
    if (errors.length === 0) break;
    const columns = columnsToDefer(errors);
    if (columns.length === 0)
      throw new TaskfrontError(
        'INACCURATE',
        'The factor left the range of a double. Scale the rows of the matrix more evenly.',
      );
    yield* form.factorize(tall, [...form.deferred, ...columns], { ...call, onProgress: undefined });
  }
  while (inverse.rank < tall.B.cols) {
    const { r, x } = yield* remainder(inverse, random, call);
    if (isNull(tall, x, tall.B.multiply(x))) break;
    inverse.checkRoom(1);
    const length = lengthOf(r);
    inverse.directions.push({ z: x.map((value) => value / length), q: r.map((value) => -value / length) });
  }
  return inverse;
}

/** The column that counts most in a null vector. */
export function* dependentColumn(inverse: Inverse, call: Call): Steps<number> {
  return columnsToDefer([(yield* remainder(inverse, new Random(2), call)).x])[0];
}
