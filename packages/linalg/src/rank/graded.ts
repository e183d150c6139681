// Where units differ by many orders, round-off in a coordinate with a large unit would outweigh all that is real in the
// others. So the basis is first turned into steps, from the largest unit down, with exact zeros above them (Hough and Vavasis).
import { type Gap, refine } from '@taskfront/multifrontal';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, dot, identity, largestMagnitude, lengthOf, modulus } from '@taskfront/sparse';
import { gather, type Part, scatter } from './pieces';
import type { Projector } from './projectors';
import { over, sizesOf, times } from './tall';

/** The round-off in an entry beside its own size, and beside a random try of what rounding the matrix does to it. */
const NOISE = 2e-14;
const MARGIN = 100;
/** The most that is ever taken for round-off. */
const MOST_NOISE = 1e-8;
/** A graded vector is projected until it changes by this share in the caller's units, or the changes stop falling fast. */
const SHARP = 1e-14;
const SHARPENING = { most: 20, gain: 1e-3, patience: 1 };
/** Past this, the balanced units have hidden a part of a vector. */
const MOST_VIOLATION = 1e-6;
/** Vectors that share the passes over the factor. */
export const BATCH = 16;

interface Graded extends Part {
  basis: Float64Array[];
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
 * Turns a basis that is orthonormal in the balanced units into steps, in place. `errors` is how far rounding moves each entry.
 * An entry may be real however small it is, so no one threshold would do.
 */
function* formSteps(
  vectors: Float64Array[],
  scale: Float64Array,
  errors: Float64Array,
  signal: AbortSignal | undefined,
): Steps<void> {
  const noise = sizesOf(vectors).map((size, j) => NOISE * size + MARGIN * errors[j]);
  for (const [k, vector] of vectors.entries()) {
    const j = leadingCoordinate(vectors.slice(k), scale, noise);
    for (const other of vectors.slice(k + 1)) rotate(vector, other, j);
    // The rest may still hold this share of the vector.
    const doubt = noise[j] / Math.abs(vector[j]);
    for (let i = 0; i < noise.length; i++) noise[i] = Math.max(noise[i], doubt * Math.abs(vector[i]));
    yield* yieldToEventLoop(signal);
  }
}

/** From steps in the balanced units, which it consumes, to a basis that is orthonormal in the caller's. */
function* orthonormalize(
  vectors: Float64Array[],
  scale: Float64Array,
  signal: AbortSignal | undefined,
): Steps<Float64Array[]> {
  const basis: Float64Array[] = [];
  // From the last, since those are zero where the first are large.
  for (const balanced of vectors.reverse()) {
    const vector = times(balanced, scale);
    for (const unit of [...basis, ...basis]) addMultiple(vector, -dot(unit, vector), unit);
    const length = lengthOf(vector);
    basis.push(vector.map((value) => value / length));
    yield* yieldToEventLoop(signal);
  }
  return basis;
}

/** Takes whole bases from the balanced units to the caller's. Returns whether they are null there. */
export function* grade(pieces: Graded[], projector: Projector, signal: AbortSignal | undefined): Steps<boolean> {
  if (pieces.length === 0) return true;
  const count = pieces.reduce((most, { nullity }) => Math.max(most, nullity), 0);
  const joined = (partOf: (piece: Graded) => Float64Array | undefined): Float64Array => {
    const vector = new Float64Array(projector.scale.length);
    for (const piece of pieces) {
      const part = partOf(piece);
      if (part) scatter(piece, part, vector);
    }
    return vector;
  };
  const vectorAt = (k: number): Float64Array => joined(({ basis, scale }) => basis[k] && times(basis[k], scale));
  /** What the last projection changed in each vector of a batch. An entry that it moved by its own size is no real one. */
  const moves: Float64Array[] = [];
  // An entry that is tiny in the balanced units may be large in the caller's, and needs more steps than the others.
  function* sharpen(open: number[]): Steps<Gap[][]> {
    const before = open.map(vectorAt);
    const after = yield* projector.onto(before, signal);
    for (const [c, k] of open.entries()) moves[k % BATCH] = after[c].map((value, j) => value - before[c][j]);
    return open.map((k, c) =>
      pieces.map((piece) => {
        if (k >= piece.nullity) return { error: 0, goal: 0 };
        const [change, part] = [gather(piece, moves[k % BATCH]), gather(piece, after[c])];
        piece.basis[k] = over(part, piece.scale);
        return { error: largestMagnitude(change), goal: SHARP * largestMagnitude(part) };
      }),
    );
  }
  const places = Array.from(identity(count));
  let errors: Float64Array = new Float64Array(projector.scale.length);
  for (let k = 0; k < count; k += BATCH) {
    yield* refine(places.slice(k, k + BATCH), sharpen, SHARPENING);
    errors = sizesOf([errors, ...moves.splice(0)]);
  }
  const sizes = joined(({ basis, scale }) => times(sizesOf(basis), scale));
  errors = sizesOf([errors, yield* projector.errors(sizes, signal)]);
  const turn = (piece: Graded): Steps<void> =>
    formSteps(piece.basis, piece.scale, over(gather(piece, errors), piece.scale), signal);
  for (const piece of pieces) yield* turn(piece);
  // What the rotations cancelled has lost digits, which a precise projection restores.
  for (let first = 0; first < count; first += BATCH) {
    const after = yield* projector.onto(places.slice(first, first + BATCH).map(vectorAt), signal, true);
    for (const piece of pieces) {
      for (const [c, step] of piece.basis.slice(first, first + BATCH).entries())
        step.set(over(gather(piece, after[c]), piece.scale));
    }
  }
  for (const piece of pieces) {
    yield* turn(piece);
    piece.basis = yield* orthonormalize(piece.basis, piece.scale, signal);
  }
  return places.every((k) => projector.violation(joined(({ basis }) => basis[k])) <= MOST_VIOLATION);
}
