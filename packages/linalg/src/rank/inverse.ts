// Solves the augmented system by refinement (Björck). A correction comes from the sparse factor, and then from the weak
// directions, which are what the deferred columns add to the range of the others.
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { type Gap, refine } from '@taskfront/multifrontal';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import {
  addMultiple,
  type Description,
  describeMatrix,
  dot,
  type Fields,
  haveOnePattern,
  largestMagnitude,
  Random,
  SparseMatrix,
} from '@taskfront/sparse';
import { uniform } from '../random';
import type { Form, OrthogonalForm } from './forms';
import type { Change } from './local';
import { over, type Pair, Tall, times } from './tall';

/** B z = q. The q have unit length, and are orthogonal to each other and to the columns that the factor holds. */
export interface Direction {
  z: Float64Array;
  q: Float64Array;
}

/** One right-hand side on its way to the solution. */
export interface Iterate {
  /** Zero if there is none. */
  rhs?: Pair;
  /** Whether r is what is wanted, and not x. */
  isShortest: boolean;
  solution: Pair;
  /** The residual of the solution, between steps. */
  work: Pair;
  /** Of the last step: the largest change in r or B x, in x, and in what is wanted, as the balanced matrix sees it. */
  changes?: number[];
  /** The relative error that those changes leave to expect in what is wanted. */
  doubt: number;
  /** Whether its residuals take twice the precision, whatever the form. */
  isPrecise?: boolean;
}

/** A correction under this share of the solution changes nothing. */
const GOAL = Number.EPSILON;
/** One under this share is near enough to that, and round-off may keep it from falling further. */
const LAST_DIGITS = 1e-14;
/** Each solve passes over all the dense vectors. */
const MOST_DENSE_BYTES = 2 ** 31;

/** Refuses dense vectors of this many doubles in all, if they do not fit. */
export function checkDense(doubles: number, maxMemory = MOST_DENSE_BYTES): void {
  const bytes = 8 * doubles;
  if (bytes <= Math.min(maxMemory, MOST_DENSE_BYTES)) return;
  const message = `The matrix is deficient, or nearly, in so many directions that they would take over ${formatBytes(bytes)}. Regularize it, by adding λI beside it.`;
  throw new TaskfrontError('TOO_LARGE', message, { bytes });
}

export class Inverse {
  readonly directions: Direction[] = [];
  /** The form holds the factor of its image, if there is one. */
  change: Change | undefined;

  /** `balanced` is the same matrix with rows of like sizes. Errors are judged as it sees them. */
  constructor(
    readonly tall: Tall,
    readonly form: Form,
    readonly balanced = tall,
  ) {}

  /** From what `describe` gave, on the form that was described with it. */
  static restore(fields: Fields, form: OrthogonalForm): Inverse {
    const tall = Tall.restore(fields.part('tall'));
    const { rows, cols } = tall.B;
    const inverse = new Inverse(
      tall,
      form,
      fields.optional('balanced', (name) => Tall.restore(fields.part(name))),
    );
    fields.check('balanced', haveOnePattern(inverse.balanced.B, tall.B));
    fields.check('tall', form.system?.equations === (form.name === 'normal' ? cols : rows + cols));
    fields.check(
      'tall',
      form.deferred.every((j) => j < cols),
    );
    for (const part of fields.list('directions'))
      inverse.directions.push({ z: part.reals('z', cols), q: part.reals('q', rows) });
    fields.check('directions', inverse.directions.length <= form.deferred.length);
    if (!fields.has('change')) return inverse;
    const [T, image] = [fields.matrix('change'), fields.matrix('image')];
    fields.check(
      'change',
      T.rows === cols &&
        T.cols === cols &&
        image.rows === rows &&
        image.cols === cols &&
        !T.symmetric &&
        !image.symmetric,
    );
    inverse.change = { T, image };
    return inverse;
  }

  describe(): Description {
    const { tall, balanced, directions, change } = this;
    return {
      tall: tall.describe(),
      balanced: balanced === tall ? undefined : balanced.describe(),
      directions,
      change: change && describeMatrix(change.T),
      image: change && describeMatrix(change.image),
    };
  }

  get rank(): number {
    return this.tall.B.cols - this.form.deferred.length + this.directions.length;
  }

  /** The same, as if its matrix were the caller's. */
  bare(): Inverse {
    return Object.assign(new Inverse(this.tall.bare(), this.form), {
      directions: this.directions,
      change: this.change,
    });
  }

  toBalanced(x: Float64Array): Float64Array {
    return this.balanced === this.tall ? x : over(times(x, this.tall.scale), this.balanced.scale);
  }

  fromBalanced(x: Float64Array): Float64Array {
    return this.balanced === this.tall ? x : over(times(x, this.balanced.scale), this.tall.scale);
  }

  /** From zero. `part` is the side of the right-hand side that the vector goes to. */
  forRightHandSide(vector: Float64Array, part: 'r' | 'x'): Iterate {
    const [rhs, solution, work] = [this.tall.pair(), this.tall.pair(), this.tall.pair()];
    rhs[part].set(vector);
    work[part].set(vector);
    return { rhs, isShortest: part === 'x', solution, work, doubt: 0 };
  }

  /** With a right-hand side of zero. Refinement then takes from x all that it can see, and leaves the rest. */
  fromGuess(x: Float64Array, r: ArrayLike<number> = []): Iterate {
    const iterate = { isShortest: false, solution: this.tall.pair(), work: this.tall.pair(), doubt: 0 };
    iterate.solution.x.set(x);
    iterate.solution.r.set(r);
    this.subtract(iterate);
    return iterate;
  }

  /** One step. A small residual would prove little, since an error along a weak direction hardly shows in it. */
  *step(iterates: Iterate[], signal: AbortSignal | undefined): Steps<Gap[][]> {
    const { tall, directions, change } = this;
    const before = iterates.map(({ work }) => ({
      size: largestMagnitude(work.r),
      along: directions.map(({ z }) => dot(z, work.x)),
    }));
    const pairs = iterates.map(({ work }) => work);
    if (change) for (const { x } of pairs) x.set(change.T.multiplyTransposed(x));
    yield* this.form.solve(change?.image ?? tall.B, pairs, signal);
    if (change) for (const { x } of pairs) x.set(change.T.multiply(x));
    const gaps: Gap[][] = [];
    for (const [c, iterate] of iterates.entries()) {
      const { solution, work } = iterate;
      directions.forEach(({ z, q }, k) => {
        const length = dot(q, work.r) - before[c].along[k];
        addMultiple(work.x, length, z);
        addMultiple(work.r, -length, q);
      });
      addMultiple(solution.stacked, 1, work.stacked);
      gaps.push(this.gapsOf(iterate, before[c].size));
      this.subtract(iterate);
      yield* yieldToEventLoop(signal);
    }
    return gaps;
  }

  /** Steps until the corrections vanish or stall, and returns their number. */
  refine(iterates: Iterate[], signal: AbortSignal | undefined): Steps<number> {
    return refine(iterates, (open) => this.step(open, signal));
  }

  /** The share by which rounding the entries of B may move a solution. */
  *sensitivity({ isShortest, solution }: Iterate, signal: AbortSignal | undefined): Steps<number> {
    const { tall } = this;
    const random = new Random(5);
    const values = tall.B.values.map((value) => value * uniform(random) * Number.EPSILON);
    const errors = SparseMatrix.wrap({ ...tall.B, values });
    const moved = this.forRightHandSide(errors.multiply(solution.x), 'r');
    moved.work.x.set(errors.multiplyTransposed(solution.r));
    yield* this.step([moved], signal);
    return this.wanted(moved.solution, isShortest) / this.wanted(solution, isShortest) || 0;
  }

  /** The size of that part, as the balanced matrix sees it. */
  private wanted({ r, x }: Pair, isShortest: boolean): number {
    return largestMagnitude(isShortest ? over(r, this.balanced.weights) : this.toBalanced(x));
  }

  /** `work` holds the correction, and `residual` is the largest entry that it had in r before. */
  private gapsOf(iterate: Iterate, residual: number): Gap[] {
    const { rhs, isShortest, solution, work, changes: before } = iterate;
    const x = largestMagnitude(solution.x);
    const changes = [Math.max(residual, largestMagnitude(work.r)), largestMagnitude(work.x)];
    const sizes = [largestMagnitude(solution.r) + (rhs ? largestMagnitude(rhs.r) : x), x];
    if (this.balanced !== this.tall) {
      changes.push(this.wanted(work, isShortest));
      sizes.push(this.wanted(solution, isShortest));
      iterate.doubt = changes[2] === 0 ? 0 : (changes[2] / sizes[2]) * Math.min(1, changes[2] / (before?.[2] ?? 0));
    }
    iterate.changes = changes;
    // The next change should be this one times the rate. Not so in light rows, where an error may wait a step in r.
    const goalOf = (size: number, k: number): number =>
      !before ? 0 : k < 2 ? Math.sqrt(GOAL * size) * Math.sqrt(before[k]) : LAST_DIGITS * size;
    return changes.map((error, k) => ({ error, goal: goalOf(sizes[k], k) }));
  }

  /** While the rank is sought, plain rounding is part of the test: it keeps a null vector from passing for weak. */
  private subtract({ rhs, solution, work, isPrecise }: Iterate): void {
    const [isAugmented, isGraded] = [this.form.name === 'augmented', this.balanced !== this.tall];
    const needsDigits = rhs ? isAugmented || isGraded || this.change : isAugmented && isGraded;
    if (isPrecise || needsDigits) this.tall.preciseResidual(rhs, solution, work);
    else this.tall.residual(rhs, solution, work);
  }
}
