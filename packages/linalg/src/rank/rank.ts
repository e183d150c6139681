// The one test of rank. Pivots do not show a rank, since a matrix may be ill conditioned with none of them small. They only
// propose the columns to defer, and three things are then tested on the balanced B itself:
//   refinement converges on the other columns, so the rank is no less;
//   the deferred columns lie in their range, so it is no more;
//   they are modest combinations of them, so that a solution which is zero in the deferred ones is not huge.
import { type Gap, refine } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { addMultiple, largestMagnitude, lengthOf, type Random } from '@taskfront/sparse';
import { randomVector, uniform } from '../random';
import type { Call } from './forms';
import type { Inverse, Iterate } from './inverse';
import { peaksOf } from './pieces';
import { isEmptyColumn } from './structure';
import { over, type Pair } from './tall';

/** A random vector holds this share of 1 / √n of any one direction, but for once in a hundred thousand times. */
const LEAST_SHARE = 1e-5;
/** Refinement must bring an error under that share, and gain this much in its steps. */
const TRIAL = { most: 12, gain: 0.05, patience: 2 };
/** B z is zero if it is under this share of |B| |z|, a hundred times what rounding leaves. */
export const NULL = 2e-14;
/** A combination is modest while its coefficients are under this. Each digit of it is lost from a residual. */
const MOST_GROWTH = 100;
/** Of an error that survives, the pieces above this share of its peak are faults of their own. */
const PEAK_SHARE = 1 / 16;
const FEW_PEAKS = 16;
/** An error that adds under this share to the others is no new one. */
const DEPENDENT = 1e-3;

/** The errors that are left of `count` random ones outside the columns `skipped`, unless refinement removes them. */
export function* survivors(
  inverse: Inverse,
  skipped: readonly number[],
  count: number,
  random: Random,
  { signal }: Call,
): Steps<Float64Array[]> {
  const { tall, balanced, change, form } = inverse;
  const { rows, cols } = tall.B;
  const iterates = Array.from({ length: count }, () => {
    const error = inverse.fromBalanced(randomVector(random, cols));
    for (const j of skipped) error[j] = 0;
    // Where heavy rows repeat, only an error in r shows that the factor is unsound.
    const r = randomVector(random, form.name === 'square' ? 0 : rows);
    return inverse.fromGuess(change?.T.multiply(error) ?? error, balanced === tall ? r : over(r, balanced.weights));
  });
  const sizeOf = ({ solution }: Iterate): number => lengthOf(inverse.toBalanced(solution.x));
  function* step(open: Iterate[]): Steps<Gap[][]> {
    yield* inverse.step(open, signal);
    return open.map((iterate) => [{ error: sizeOf(iterate), goal: LEAST_SHARE }]);
  }
  yield* refine(iterates, step, TRIAL);
  return iterates.filter((iterate) => !(sizeOf(iterate) <= LEAST_SHARE)).map(({ solution }) => solution.x);
}

/** For each vector, a column without which it is gone: Gaussian elimination with partial pivoting (after Foster). */
export function pivotsOf(vectors: Float64Array[], least = 0): number[] {
  const columns: number[] = [];
  for (const [k, vector] of vectors.entries()) {
    const largest = largestMagnitude(vector);
    if (!(largest > least && largest < Number.POSITIVE_INFINITY)) continue;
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
 * The columns to defer so that these errors are gone. Many peaks may be many local faults, or the waves of a few wide ones,
 * and then each column too many would cost a dense vector. More errors tell which, by their rank.
 */
export function* culpritsOf(inverse: Inverse, errors: Float64Array[], random: Random, call: Call): Steps<number[]> {
  const largest = largestMagnitude(errors[0]);
  const peaks = peaksOf(inverse.tall.B, errors[0], PEAK_SHARE * largest);
  if (peaks.length < errors.length) return pivotsOf(errors);
  if (peaks.length <= FEW_PEAKS) return peaks;
  const more = yield* survivors(inverse, inverse.form.deferred, FEW_PEAKS, random, call);
  const pivots = pivotsOf(more, DEPENDENT * largest);
  return pivots.length > 0 && pivots.length < more.length ? pivots : peaks;
}

/**
 * A random mix x of these deferred columns, less all that the inverse can already account for. Its r is −B x, but
 * orthogonal to the rest even where the rounding in B x is not. An empty column is null as it stands, and takes no part.
 */
export function* remainder(
  inverse: Inverse,
  columns: readonly number[],
  random: Random,
  { signal }: Call,
): Steps<Pair> {
  const { B } = inverse.tall;
  const mix = new Float64Array(B.cols);
  for (const j of columns) {
    const share = uniform(random) / 2;
    if (!isEmptyColumn(B, j)) mix[j] = share + Math.sign(share) / 2;
  }
  const iterate = inverse.fromGuess(inverse.fromBalanced(mix));
  if (largestMagnitude(mix) > 0) yield* inverse.refine([iterate], signal);
  return iterate.solution;
}

/** In two norms, since in the first many null vectors may hide one that is only weak. One row may hold `gathered` rows' worth. */
export function isNull(inverse: Inverse, x: Float64Array, gathered = 1): boolean {
  if (inverse.form.deferred.length === 0) return true;
  const z = inverse.toBalanced(x);
  const [image, terms] = [inverse.balanced.B.multiply(z), inverse.balanced.terms(z)];
  const isSmall = (norm: typeof lengthOf, share: number): boolean =>
    norm(image) <= share * norm(terms) && norm(terms) < Infinity;
  return isSmall(lengthOf, NULL) && isSmall(largestMagnitude, gathered * NULL);
}

/** The columns in which a remainder has outgrown its mix. They should be deferred in place of others. */
export function overgrown(inverse: Inverse, x: Float64Array): number[] {
  const { length } = inverse.form.deferred;
  const most = MOST_GROWTH * Math.sqrt(length);
  const z = inverse.toBalanced(x);
  const peaks = largestMagnitude(z) > most ? peaksOf(inverse.tall.B, z, most) : [];
  return peaks.sort((j, k) => Math.abs(z[k]) - Math.abs(z[j])).slice(0, length);
}
