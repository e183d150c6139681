// An orthonormal basis of a null space, in the caller's units, which is made only as far as it is needed.
import { TaskfrontError } from '@taskfront/errors';
import { refine, WORST_ERROR } from '@taskfront/multifrontal';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addMultiple, dot, largestMagnitude, lengthOf, Random } from '@taskfront/sparse';
import { randomVector } from '../random';
import { MOST_SPREAD, spreadOf } from './balance';
import { BATCH, grade } from './graded';
import { checkDense } from './inverse';
import { byLabel, gather, type Part, scatter } from './pieces';
import type { Projector } from './projectors';
import { type Fitter, RowSpace } from './row-space';
import { over, times } from './tall';

/** Pieces share no equation. So each has its own basis, and one solve serves them all. */
interface Piece extends Part {
  basis: Float64Array[];
  /** Whether the units differ so much that the basis is found whole, in the balanced ones, and then graded. */
  isGraded: boolean;
  /** Whether the row space projects it. */
  isFitted?: boolean;
}

/** A basis of this few vectors is made whole at once. So is a graded one that takes this many multiplications. */
const FEW = 4;
const MOST_GRADING = 2 ** 30;
/** After this many vectors a sparse fit takes over, if there is one, where units differ by no more than that. */
const GUESSES_BEFORE_FIT = 12;
const MOST_FITTED_SPREAD = 2 ** 40;
/** A projection is given up after this many vectors; or after that many, where units differ by more than this factor. */
const MOST_GUESSES = 1000;
const MOST_UNEVEN_GUESSES = 100;
const UNEVEN = 2 ** 24;
/** A projection that has stalled for this many vectors is done, if it is within this factor of round-off. */
const PATIENCE = 8;
const MOST_EXCESS = 1000;
/** A vector that keeps this share of its length is orthogonal to round-off; and the passes that it gets to be so. */
const SETTLED = 0.5;
const MOST_PASSES = 5;
/**
 * A shortened solution aims at this backward error. In the balanced units it may be the larger one, as where it moves a stiff
 * part off zero. It counts as at most this many times the first, and in the end as that many.
 */
const GOAL = 1e-15;
const HOPED_GROWTH = 1e3;
const MOST_GROWTH = 1e8;

/** Returns the share of its length that the vector keeps. */
function removeBasis(vector: Float64Array, basis: Float64Array[]): number {
  const before = lengthOf(vector);
  for (const unit of basis) addMultiple(vector, -dot(unit, vector), unit);
  return before > 0 ? lengthOf(vector) / before : 0;
}

export const isWorthGrading = (nullity: number, size: number): boolean => nullity * nullity * size <= MOST_GRADING;

const isOpen = ({ basis, nullity }: Piece): boolean => basis.length < nullity;

const isWorthFitting = ({ basis, nullity, scale }: Piece): boolean =>
  basis.length >= GUESSES_BEFORE_FIT && nullity > 4 * GUESSES_BEFORE_FIT && spreadOf(scale) <= MOST_FITTED_SPREAD;

const isHopeless = ({ basis, scale }: Piece): boolean =>
  basis.length >= MOST_UNEVEN_GUESSES && (basis.length >= MOST_GUESSES || spreadOf(scale) > UNEVEN);

const unclear = (): TaskfrontError =>
  new TaskfrontError(
    'INACCURATE',
    'Round-off hides the solution of least residual or least norm. Make the sizes of the rows and the columns more even, or regularize the matrix.',
  );

export class NullSpace {
  private readonly pieces: Piece[] = [];
  private readonly random = new Random(3);
  private rowSpace: RowSpace | undefined;

  constructor(
    private readonly projector: Projector,
    private readonly maxMemory: number | undefined,
    private fit?: Fitter,
  ) {
    const { labels, nullities } = projector;
    for (const [label, list] of byLabel(labels, (j) => (nullities.get(labels[j]) ?? 0) > 0)) {
      const nullity = nullities.get(label) as number;
      const scale = Float64Array.from(list, (j) => projector.scale[j]);
      const isGraded = spreadOf(scale) > MOST_SPREAD && isWorthGrading(nullity, list.length);
      this.pieces.push({ indices: Int32Array.from(list), nullity, scale, basis: [], isGraded });
    }
  }

  *vectors(signal: AbortSignal | undefined): Steps<Float64Array<ArrayBuffer>[]> {
    const n = this.projector.scale.length;
    checkDense(n * this.pieces.reduce((sum, { nullity }) => sum + nullity, 0), this.maxMemory);
    yield* this.complete(this.pieces, signal);
    return this.pieces.flatMap((piece) =>
      piece.basis.map((unit) => {
        const vector = new Float64Array(n);
        // A vector of one sign, such as a stationary distribution, is positive.
        const sign = unit.reduce((sum, value) => sum + value, 0) < 0 ? -1 : 1;
        scatter(
          piece,
          unit.map((value) => sign * value + 0),
          vector,
        );
        return vector;
      }),
    );
  }

  /**
   * Takes the null part out of c. In a large null space, what Πᵀ leaves of c is the guess for the next vector, so few of
   * them may do, as in conjugate gradients.
   */
  *projectOff(c: Float64Array, signal: AbortSignal | undefined): Steps<void> {
    const { projector, rowSpace } = this;
    const pieces = this.pieces.filter(({ isFitted }) => !isFitted);
    yield* this.complete(
      pieces.filter(({ nullity, isGraded }) => isGraded || nullity <= FEW),
      signal,
    );
    if (rowSpace && !(yield* rowSpace.project(c, signal))) throw unclear();
    for (let least = Number.POSITIVE_INFINITY, idle = 0; ; idle++) {
      for (const piece of pieces) {
        const part = gather(piece, c);
        // Each pass leaves the rounding of the last, which in a graded piece may be more than a small entry.
        for (let pass = 0; pass < (piece.isGraded ? MOST_PASSES : 2); pass++) {
          if (removeBasis(part, piece.basis) >= SETTLED && !piece.isGraded) break;
        }
        scatter(piece, part, c);
      }
      const open = pieces.filter(isOpen);
      if (open.length === 0) return;
      const rest = c.slice();
      for (const { indices, isFitted } of this.pieces) if (isFitted) for (const j of indices) rest[j] = 0;
      const { direction, excess } = yield* projector.across(rest, signal);
      if (excess < least / 2) [least, idle] = [excess, 0];
      if (excess <= 1 || (excess <= MOST_EXCESS && idle >= PATIENCE)) return;
      if (this.fit && open.some(isWorthFitting)) {
        const even = open.filter(({ scale }) => spreadOf(scale) <= MOST_FITTED_SPREAD);
        this.rowSpace = yield* RowSpace.of(even, c.length, this.fit, signal);
        this.fit = undefined;
        for (const piece of even) piece.isFitted = this.rowSpace !== undefined;
        return yield* this.projectOff(c, signal);
      }
      if (!open.some(isHopeless) && (yield* this.extend(open, [direction], signal))) continue;
      if (excess <= MOST_EXCESS) return;
      throw unclear();
    }
  }

  /** Replaces a solution by the shortest one. */
  *shorten(x: Float64Array, signal: AbortSignal | undefined): Steps<void> {
    const { projector } = this;
    const first = x.slice();
    const sizeOf = (vector: Float64Array): number => largestMagnitude(over(vector, projector.scale));
    const change = (): Float64Array => first.map((value, j) => value - x[j]);
    const project = (): Steps<void> => this.projectOff(x, signal);
    const errorWith = (growth: number): number => {
      const misfit = projector.misfit(change());
      return misfit === 0 ? 0 : misfit / Math.max(sizeOf(first), Math.min(sizeOf(x), growth * sizeOf(first)));
    };
    yield* refine([x], function* (_, steps) {
      // What was taken out was not quite null.
      if (steps > 0) x.set((yield* projector.onto([change()], signal))[0].map((value, j) => first[j] - value));
      yield* project();
      return [[{ error: errorWith(HOPED_GROWTH), goal: GOAL }]];
    });
    if (!(errorWith(MOST_GROWTH) <= WORST_ERROR)) throw unclear();
  }

  private *complete(pieces: Piece[], signal: AbortSignal | undefined): Steps<void> {
    const { scale } = this.projector;
    const wanted = pieces.filter(isOpen);
    checkDense(
      wanted.reduce((sum, { nullity, indices }) => sum + nullity * indices.length, 0),
      this.maxMemory,
    );
    let isDone = false;
    try {
      for (let open = wanted; open.length > 0; open = open.filter(isOpen)) {
        const count = open.reduce((most, { nullity, basis }) => Math.max(most, nullity - basis.length), 0);
        const guess = (): Float64Array => times(randomVector(this.random, scale.length), scale);
        if (!(yield* this.extend(open, Array.from({ length: Math.min(count, BATCH) }, guess), signal))) throw unclear();
      }
      const graded = wanted.filter(({ isGraded }) => isGraded);
      if (!(yield* grade(graded, this.projector, signal))) throw unclear();
      isDone = true;
    } finally {
      // After an abort, no basis may stay in the balanced units.
      if (!isDone) for (const piece of wanted) piece.basis = [];
    }
  }

  /** Adds a null vector to each piece for each guess that holds a new one. Returns whether any did. */
  private *extend(pieces: Piece[], given: Float64Array[], signal: AbortSignal | undefined): Steps<boolean> {
    const known = pieces.map(({ basis }) => basis.length);
    checkDense(
      this.pieces.reduce((sum, { basis, indices }) => sum + (basis.length + given.length) * indices.length, 0),
      this.maxMemory,
    );
    let guesses = given;
    for (let pass = 1; ; pass++) {
      const vectors = yield* this.projector.onto(guesses, signal);
      guesses = vectors.map(({ length }) => new Float64Array(length));
      const found = pieces.map(({ basis }) => basis.slice());
      let isSettled = true;
      for (const [c, vector] of vectors.entries()) {
        for (const [k, piece] of pieces.entries()) {
          if (found[k].length === piece.nullity) continue;
          const units = piece.isGraded ? piece.scale : undefined;
          const part = over(gather(piece, vector), units);
          const kept = removeBasis(part, found[k]);
          if (!(kept > 0) || (kept < SETTLED && pass === MOST_PASSES)) continue;
          isSettled &&= kept >= SETTLED;
          const length = lengthOf(part);
          found[k].push(part.map((value) => value / length));
          scatter(piece, times(found[k].at(-1) as Float64Array, units), guesses[c]);
        }
        yield* yieldToEventLoop(signal);
      }
      // A piece's share of the first guess may have been too small to be refined.
      if (!isSettled || pass === 1) continue;
      for (const [k, piece] of pieces.entries()) piece.basis = found[k];
      return pieces.some(({ basis }, k) => basis.length > known[k]);
    }
  }
}
