// Solves the augmented system by refinement (Björck). A correction comes from the sparse factor, and then from the weak
// directions, which are what the deferred columns add to the range of the others.
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { refine } from '@taskfront/multifrontal';
import { breathe, type Steps } from '@taskfront/runtime';
import { addMultiple, dot, largestMagnitude } from '@taskfront/sparse';
import type { Form } from './forms';
import type { Pair, Tall } from './tall';

/** B z = q. The q have unit length, and are orthogonal to each other and to the columns that the factor holds. */
export interface Direction {
  z: Float64Array;
  q: Float64Array;
}

/** One right-hand side on its way to the solution. */
export interface Iterate {
  /** Zero if there is none. */
  rhs?: Pair;
  solution: Pair;
  /** The residual of the solution, between steps. */
  work: Pair;
}

/** A correction under this share of the solution changes nothing. */
const GOAL = Number.EPSILON;
/** Each solve passes over all the dense vectors. */
const MOST_DENSE_BYTES = 2 ** 31;

export class Inverse {
  readonly directions: Direction[] = [];
  /** The null vectors that solves have needed, orthonormal in the caller's units. */
  readonly nulls: Float64Array[] = [];

  constructor(
    readonly tall: Tall,
    readonly form: Form,
  ) {}

  get rank(): number {
    return this.tall.B.cols - this.form.deferred.length + this.directions.length;
  }

  /** Refuses this many more dense vectors, if they do not fit. */
  checkRoom(more: number): void {
    const { rows, cols } = this.tall.B;
    const bytes = 8 * ((this.directions.length + more) * (rows + cols) + this.nulls.length * cols);
    if (bytes <= Math.min(this.form.options.maxMemory ?? MOST_DENSE_BYTES, MOST_DENSE_BYTES)) return;
    const message = `The matrix is deficient, or nearly, in so many directions that they would take over ${formatBytes(bytes)}. Regularize it, by adding λI beside it.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }

  /** From zero. */
  forRightHandSide(rhs: Pair): Iterate {
    const iterate = { rhs, solution: this.tall.pair(), work: this.tall.pair() };
    iterate.work.whole.set(rhs.whole);
    return iterate;
  }

  /** With a right-hand side of zero. Refinement then takes from x all that it can see, and leaves the rest. */
  fromGuess(x: Float64Array, r: ArrayLike<number> = []): Iterate {
    const iterate = { solution: this.tall.pair(), work: this.tall.pair() };
    iterate.solution.x.set(x);
    iterate.solution.r.set(r);
    this.tall.residual(undefined, iterate.solution, iterate.work);
    return iterate;
  }

  /** One step. Returns, for each iterate, the largest change in r or B x, and in x. */
  *step(iterates: Iterate[], signal: AbortSignal | undefined): Steps<[number, number][]> {
    const { tall, directions } = this;
    const before = iterates.map(({ work }) => ({
      size: largestMagnitude(work.r),
      along: directions.map(({ z }) => dot(z, work.x)),
    }));
    yield* this.form.solve(
      tall,
      iterates.map(({ work }) => work),
      signal,
    );
    const changes: [number, number][] = [];
    for (const [c, { rhs, solution, work }] of iterates.entries()) {
      directions.forEach(({ z, q }, k) => {
        const length = dot(q, work.r) - before[c].along[k];
        addMultiple(work.x, length, z);
        addMultiple(work.r, -length, q);
      });
      changes.push([Math.max(before[c].size, largestMagnitude(work.r)), largestMagnitude(work.x)]);
      addMultiple(solution.whole, 1, work.whole);
      if (rhs && this.form.name === 'augmented') tall.preciseResidual(rhs, solution, work);
      else tall.residual(rhs, solution, work);
      yield* breathe(signal);
    }
    return changes;
  }

  /**
   * Steps until the corrections vanish or stall, and returns their number. A small residual would prove little, since an
   * error along a weak direction hardly shows in it.
   */
  *refine(iterates: Iterate[], signal: AbortSignal | undefined): Steps<number> {
    const last = new Map<Iterate, number[]>();
    const step = (open: Iterate[]): Steps<[number, number][]> => this.step(open, signal);
    return yield* refine(iterates, function* (open) {
      const changes = yield* step(open);
      return open.map((iterate, c) => {
        const before = last.get(iterate);
        last.set(iterate, changes[c]);
        const { solution, rhs } = iterate;
        const x = largestMagnitude(solution.x);
        const sizes = [largestMagnitude(solution.r) + (rhs ? largestMagnitude(rhs.r) : x), x];
        return changes[c].map((error, k) => ({
          error,
          goal: before ? Math.sqrt(GOAL * sizes[k]) * Math.sqrt(before[k]) : 0,
        }));
      });
    });
  }
}
