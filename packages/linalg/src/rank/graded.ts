// Where units differ by many orders, round-off in a coordinate with a large unit would outweigh all that is real in the
// others. So the basis is first turned into steps, from the largest unit down, with exact zeros above them (Hough and Vavasis).
import { breathe, type Steps } from '@taskfront/runtime';
import { addMultiple, dot, lengthOf, modulus } from '@taskfront/sparse';
import { times } from './tall';

/** The round-off in a balanced null vector, if nothing amplifies it; and the most that is ever taken for round-off. */
const NOISE = 2e-14;
const MOST_NOISE = 1e-8;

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
function leadingCoordinate(vectors: Float64Array[], scale: Float64Array, noise: number): number {
  const sizes = new Float64Array(scale.length);
  for (const vector of vectors) for (let j = 0; j < vector.length; j++) sizes[j] += vector[j] * vector[j];
  let [leading, most] = [0, 0];
  for (let j = 0; j < scale.length; j++) {
    sizes[j] = Math.sqrt(sizes[j]);
    if (sizes[j] >= noise && sizes[j] * scale[j] > most) [leading, most] = [j, sizes[j] * scale[j]];
  }
  for (let j = 0; j < scale.length; j++) {
    if (sizes[j] > 0 && sizes[j] < noise && scale[j] > most) for (const vector of vectors) vector[j] = 0;
  }
  return leading;
}

/** From a basis that is orthonormal in the balanced units, which it consumes, to one that is so in the caller's. `growth` is the matrix's amplification. */
export function* regrade(
  vectors: Float64Array[],
  scale: Float64Array,
  growth: number,
  signal: AbortSignal | undefined,
): Steps<Float64Array[]> {
  for (let k = 0, least = 1; k < vectors.length; k++) {
    // A small step leaves the rest less sure.
    const j = leadingCoordinate(vectors.slice(k), scale, Math.min(MOST_NOISE, (NOISE * Math.max(1, growth)) / least));
    for (const other of vectors.slice(k + 1)) rotate(vectors[k], other, j);
    least = Math.min(least, Math.abs(vectors[k][j]));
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
