// Where units differ by many orders, round-off in a coordinate with a large unit would outweigh all that is real in the
// others. So the basis is first turned into steps, from the largest unit down, with exact zeros above them (Hough and Vavasis).
import { breathe, type Steps } from '@taskfront/runtime';
import { addMultiple, dot, lengthOf, modulus } from '@taskfront/sparse';
import { times } from './tall';

/** In the balanced units, a coordinate that the remaining vectors hold less of than this is round-off. */
const NOISE = 1e-13;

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

/** The coordinate that these vectors hold most of in the caller's units. It clears those that are round-off. */
function leadingCoordinate(vectors: Float64Array[], scale: Float64Array): number {
  const squares = new Float64Array(scale.length);
  for (const vector of vectors) for (let j = 0; j < vector.length; j++) squares[j] += vector[j] * vector[j];
  let [leading, most] = [0, 0];
  for (let j = 0; j < scale.length; j++) {
    const size = Math.sqrt(squares[j]);
    if (size > 0 && size < NOISE) for (const vector of vectors) vector[j] = 0;
    else if (size * scale[j] > most) [leading, most] = [j, size * scale[j]];
  }
  return leading;
}

/** From a basis that is orthonormal in the balanced units, which it consumes, to one that is so in the caller's. */
export function* regrade(
  vectors: Float64Array[],
  scale: Float64Array,
  signal: AbortSignal | undefined,
): Steps<Float64Array[]> {
  for (let k = 0; k < vectors.length; k++) {
    const j = leadingCoordinate(vectors.slice(k), scale);
    for (const other of vectors.slice(k + 1)) rotate(vectors[k], other, j);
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
