// Pivots do not show a rank: they are squares, and a matrix may be ill conditioned with none of them small. So two things
// are tested on B itself. Refinement must converge on the columns that the factor holds, and each deferred column must
// either lie in their range, or bring a weak direction.
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { addMultiple, largestMagnitude, lengthOf, Random } from '@taskfront/sparse';
import { randomVector, uniform } from '../random';
import type { AugmentedForm, Call, NormalForm } from './forms';
import { Inverse, type Iterate } from './inverse';
import type { Tall } from './tall';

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
/** The weak directions are dense, and each solve passes over them. */
const MOST_DENSE_BYTES = 2 ** 31;

/** The errors that are left of `count` random ones, unless refinement removes them. */
function* survivors(inverse: Inverse, count: number, random: Random, { signal }: Call): Steps<Float64Array[]> {
  const { cols } = inverse.tall.B;
  let open = Array.from({ length: count }, () => {
    const error = randomVector(random, cols);
    for (const j of inverse.form.deferred) error[j] = 0;
    return inverse.fromGuess(error);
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

/** A random mix z of the deferred columns, less all that the inverse can already account for. */
function* remainder(inverse: Inverse, random: Random, { signal }: Call): Steps<Float64Array> {
  const mix = new Float64Array(inverse.tall.B.cols);
  for (const j of inverse.form.deferred) mix[j] = uniform(random);
  const iterate: Iterate = inverse.fromGuess(mix);
  yield* inverse.refine([iterate], signal);
  return iterate.solution.x;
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
  const z = yield* remainder(inverse, random, call);
  const image = tall.B.multiply(z);
  return isNull(tall, z, image) && isNullInEachRow(tall, z, image) ? inverse : undefined;
}

function checkRoom({ B }: Tall, directions: number, maxMemory: number): void {
  const bytes = 8 * directions * (B.rows + B.cols);
  if (bytes <= Math.min(maxMemory, MOST_DENSE_BYTES)) return;
  const message = `The matrix is nearly rank deficient in so many directions that they would take over ${formatBytes(bytes)}. Regularize it, by adding rows λI.`;
  throw new TaskfrontError('TOO_LARGE', message, { bytes });
}

export function* settleAugmented(tall: Tall, form: AugmentedForm, call: Call, maxMemory: number): Steps<Inverse> {
  const random = new Random(1);
  const inverse = new Inverse(tall, form);
  yield* form.factorize(tall, [], call);
  for (let count = 1; ; count = Math.min(GROWTH * count, tall.B.cols)) {
    checkRoom(tall, 2 * count, maxMemory);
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
    const z = yield* remainder(inverse, random, call);
    const q = tall.B.multiply(z);
    if (isNull(tall, z, q)) break;
    checkRoom(tall, inverse.directions.length + 1, maxMemory);
    const length = lengthOf(q);
    inverse.directions.push({ z: z.map((value) => value / length), q: q.map((value) => value / length) });
  }
  return inverse;
}

/** The column that counts most in a null vector. */
export function* dependentColumn(inverse: Inverse, call: Call): Steps<number> {
  return columnsToDefer([yield* remainder(inverse, new Random(2), call)])[0];
}
