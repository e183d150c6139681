// Where units differ by many orders, round-off in a coordinate with a large unit would outweigh all that is real in the
// others. So the basis is first turned into steps, from the largest unit down, with exact zeros above them (Hough and Vavasis).
import { breathe, type Steps } from '@taskfront/runtime';
import { addMultiple, dot, lengthOf, modulus } from '@taskfront/sparse';
import { times } from './tall';

/** The round-off in an entry beside its own size, and beside a random try of what rounding the matrix does to it. */
const NOISE = 2e-14;
const MARGIN = 100;
/** The most that is ever taken for round-off. */
const MOST_NOISE = 1e-8;

/** For each coordinate, the length of its entries in all the vectors. */
export function sizesOf(vectors: Float64Array[]): Float64Array {
  const sizes = new Float64Array(vectors[0].length);
  for (const vector of vectors) for (let j = 0; j < vector.length; j++) sizes[j] = modulus(sizes[j], vector[j]);
  return sizes;
}

/** A rotation of the two vectors, after which the second is zero at j. */
function rotate(u: Float64Array, v: Float64Array, j: number): void {
  if (v[j] === 0) return;
  const length = modulus(u[j], v[j]);
  const [cosine, sine] = [u[j] / length, v[j] / length];
  for (let i = 0; i < u.length; i++) {
    const kept = u[i];
    u[i] = cosine * kept + sine * v[i];
    v[i] = cosine * v[i] - sine * kept;
  }
  v[j] = 0;
}

/** The coordinate that these vectors hold most of in the caller's units. It clears the round-off that would outweigh it. */
function leadingCoordinate(vectors: Float64Array[], scale: Float64Array, noise: Float64Array): number {
  const sizes = sizesOf(vectors);
  const isNoise = (j: number): boolean => sizes[j] < Math.min(noise[j], MOST_NOISE);
  let [leading, most] = [0, 0];
  for (let j = 0; j < scale.length; j++) {
    if (!isNoise(j) && sizes[j] * scale[j] > most) [leading, most] = [j, sizes[j] * scale[j]];
  }
  for (let j = 0; j < scale.length; j++) {
    if (sizes[j] > 0 && isNoise(j) && scale[j] > most) for (const vector of vectors) vector[j] = 0;
  }
  return leading;
}

/**
 * From a basis that is orthonormal in the balanced units, which it consumes, to one that is so in the caller's. `errors` is
 * how far rounding moves each entry. An entry may be real however small it is, so no one threshold would do.
 */
export function* regrade(
  vectors: Float64Array[],
  scale: Float64Array,
  errors: Float64Array,
  signal: AbortSignal | undefined,
): Steps<Float64Array[]> {
  const noise = sizesOf(vectors).map((size, j) => NOISE * size + MARGIN * errors[j]);
  for (const [k, vector] of vectors.entries()) {
    const j = leadingCoordinate(vectors.slice(k), scale, noise);
    for (const other of vectors.slice(k + 1)) rotate(vector, other, j);
    // The rest may still hold this share of the vector.
    const doubt = noise[j] / Math.abs(vector[j]);
    for (let i = 0; i < noise.length; i++) noise[i] = Math.max(noise[i], doubt * Math.abs(vector[i]));
    yield* breathe(signal);
  }
  const basis: Float64Array[] = [];
  // From the last, since those are zero where the first are large.
  for (const balanced of vectors.reverse()) {
    const vector = times(balanced, scale);
    for (const unit of [...basis, ...basis]) addMultiple(vector, -dot(unit, vector), unit);
    const length = lengthOf(vector);
    basis.push(vector.map((value) => value / length));
    yield* breathe(signal);
  }
  return basis;
}
