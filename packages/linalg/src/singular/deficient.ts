// Solves with a square matrix that has a null space, or that only least squares could give a rank.
import { TaskfrontError } from '@taskfront/errors';
import { overflowed, type SolveOptions, type Solver, solveRefined } from '@taskfront/multifrontal';
import { perform, type Steps } from '@taskfront/runtime';
import { largestMagnitude, SparseMatrix } from '@taskfront/sparse';
import { Pseudoinverse, type Solved } from '../least-squares/pseudoinverse';
import type { Inverse } from '../rank/inverse';
import { NullSpace } from '../rank/null-space';
import { rightProjector, solveOne } from '../rank/projectors';
import { over, Tall, times } from '../rank/tall';
import { type Judged, judge } from './judge';
import type { Inverses } from './settle';

/** The solution that is zero at the zero pivots is kept unless the least-norm one has a residual this many times less. */
const MOST_LOSS = 16;

function outOfRange({ share }: Judged): TaskfrontError {
  const cause = 'the matrix is singular, and the right-hand side is not in its range, so there is no solution';
  return new TaskfrontError('SINGULAR', `The residual stays at ${share.toExponential(1)} of b: ${cause}.`);
}

/** Each list is for the matrix, and then for its transpose. */
export abstract class Deficient {
  abstract readonly rank: number;
  protected abstract readonly talls: Tall[];

  abstract nullSpace(side: number): NullSpace;

  /** A least-squares solution for the balanced matrix, in its units. */
  protected abstract nearest(b: Float64Array, side: number, signal?: AbortSignal): Steps<Float64Array>;

  /** The solutions that are zero at the zero pivots, if there are such. */
  protected abstract basic(given: Float64Array[], options: SolveOptions): Steps<Judged[]>;

  *solve(given: Float64Array[], options: SolveOptions): Steps<Solved[]> {
    const { transpose, leastNorm, signal } = options;
    const side = transpose ? 1 : 0;
    const basics = yield* this.basic(given, options);
    const all: Solved[] = [];
    for (const [c, b] of given.entries()) {
      const basic: Judged | undefined = basics[c];
      const nearest = basic?.passes && basic.share === 0 ? basic : yield* this.solveNearest(b, side, signal);
      const isKept = basic?.passes && (basic.share <= MOST_LOSS * nearest.share || !nearest.passes);
      const solved = isKept ? basic : nearest;
      if (!Number.isFinite(largestMagnitude(solved.x))) throw overflowed();
      if (!solved.passes) throw outOfRange(solved);
      if (leastNorm || !isKept) yield* this.nullSpace(side).shorten(solved.x, signal);
      all.push(solved);
    }
    return all;
  }

  private *solveNearest(b: Float64Array, side: number, signal?: AbortSignal): Steps<Judged> {
    const tall = this.talls[side];
    const balanced = times(b, tall.weights);
    const [outOf, into] = tall.unitsFor(balanced, true);
    const x = yield* this.nearest(times(balanced, into), side, signal);
    return judge(tall, times(over(x, outOf), tall.scale), b, 1);
  }
}

/** Where the zero pivots have passed the test of rank. */
export class ByPivots extends Deficient {
  readonly rank: number;
  protected readonly talls: Tall[];
  private readonly spaces: NullSpace[] = [];
  private readonly balanced: { inverse: Inverse; cokernel: NullSpace }[] = [];

  /** `leftOut` are the rows and the columns that the solver's matrix lacks. */
  constructor(
    private readonly solver: Solver,
    private readonly inverses: Inverses,
    private readonly leftOut: number[][],
    private readonly maxMemory: number | undefined,
    private readonly factorizeTall: (tall: Tall, signal: AbortSignal | undefined) => Steps<Inverse | undefined>,
  ) {
    super();
    this.rank = inverses[0].rank;
    this.talls = inverses.map(({ tall }) => tall);
  }

  nullSpace(side: number): NullSpace {
    const own = this.solver.matrix.symmetric ? 0 : side;
    this.spaces[own] ??= this.spaceOf(this.inverses[own], this.inverses[1 - own]);
    return this.spaces[own];
  }

  protected *nearest(b: Float64Array, side: number, signal?: AbortSignal): Steps<Float64Array> {
    if (!this.balanced[side]) {
      const [inverse, other] = [side, 1 - side].map((k) => this.inverses[k].bare());
      this.balanced[side] = { inverse, cokernel: this.spaceOf(other, inverse) };
    }
    const { inverse, cokernel } = this.balanced[side];
    yield* cokernel.projectOff(b, signal);
    return (yield* solveOne(inverse, b, false, signal)).solution.x;
  }

  protected *basic(given: Float64Array[], { transpose, signal }: SolveOptions): Steps<Judged[]> {
    const side = transpose ? 1 : 0;
    const vectors = given.map((b) => b.slice());
    for (const vector of vectors) for (const i of this.leftOut[side]) vector[i] = 0;
    const call = { transposed: transpose, signal, isPart: vectors.length > 1 };
    const { steps } = yield* solveRefined(this.solver, vectors, call, () => perform({ here: () => true }));
    return vectors.map((x, c) => judge(this.talls[side], x, given[c], steps));
  }

  private spaceOf(inverse: Inverse, transposed: Inverse): NullSpace {
    const { B } = transposed.tall;
    return new NullSpace(rightProjector(inverse, transposed), this.maxMemory, (weights, signal) =>
      this.factorizeTall(Tall.of(SparseMatrix.fromDiagonal(weights).multiply(B)), signal),
    );
  }
}

export class ByLeastSquares extends Deficient {
  readonly rank: number;
  protected readonly talls: Tall[];
  private readonly own: Pseudoinverse;
  private readonly balanced: Pseudoinverse;

  constructor(
    readonly inverse: Inverse,
    maxMemory: number | undefined,
  ) {
    super();
    this.rank = inverse.rank;
    this.talls = [inverse.tall, inverse.tall.transposed()];
    this.own = new Pseudoinverse(inverse, undefined, maxMemory);
    this.balanced = new Pseudoinverse(inverse.bare(), undefined, maxMemory);
  }

  nullSpace(side: number): NullSpace {
    return this.own.nullSpace(side > 0 ? 'left' : 'right');
  }

  protected *nearest(b: Float64Array, side: number, signal?: AbortSignal): Steps<Float64Array> {
    return (yield* this.balanced.solve([b], { isShortest: side > 0, signal }))[0].x;
  }

  protected basic(): Steps<Judged[]> {
    return perform({ here: () => [] });
  }
}
