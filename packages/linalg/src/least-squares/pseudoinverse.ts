// From the caller's right-hand sides to checked solutions, for a matrix whose rank is settled.
import { TaskfrontError } from '@taskfront/errors';
import { overflowed, WORST_ERROR } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { largestMagnitude } from '@taskfront/sparse';
import type { Inverse, Iterate } from '../rank/inverse';
import { isWorthGrading, NullSpace } from '../rank/null-space';
import { CONSISTENT, leftProjector, rightProjector, solveOne } from '../rank/projectors';
import { times } from '../rank/tall';

export interface Request {
  /** The least norm with Bᵀ, and not least squares with B. */
  isShortest: boolean;
  leastNorm?: boolean;
  signal?: AbortSignal;
}

export interface Solved {
  x: Float64Array;
  backwardError: number;
  steps: number;
}

/** A backward error divides by x. So what x leaves of the equations is also held to this share of their right-hand side. */
const WORST_RESIDUAL = 0.05;
/** With weights, a solution whose corrections stall above this share of it is sought another way. */
const MOST_DOUBT = 1e-10;

const ratio = (size: number, bound: number): number => (size === 0 ? 0 : size / bound);

/** Of the two block rows, each beside the norms of its terms. */
function errorOf({ tall }: Inverse, { rhs, isShortest, solution, work }: Iterate): number {
  const [b, c, r, x] = [rhs?.r ?? [], rhs?.x ?? [], solution.r, solution.x].map((part) => largestMagnitude(part));
  const first = tall.rowNorm * x + r + b;
  const second = tall.columnNorm * (isShortest ? r : first) + c;
  const [f, g] = [largestMagnitude(work.r), largestMagnitude(work.x)];
  const residual = isShortest ? ratio(g, c) : ratio(f, b);
  return residual > WORST_RESIDUAL ? residual : Math.max(ratio(f, first), ratio(g, second));
}

function solvedBy(inverse: Inverse, iterate: Iterate, steps: number): Solved {
  const { scale, weights } = inverse.tall;
  const x = iterate.isShortest ? times(iterate.solution.r, weights) : times(iterate.solution.x, scale);
  return { x, backwardError: errorOf(inverse, iterate), steps };
}

export class Pseudoinverse {
  private readonly spaces: { left?: NullSpace; right?: NullSpace } = {};

  /** If `inverse` is that of the balanced matrix, `weighted` may be that of the caller's. */
  constructor(
    readonly inverse: Inverse,
    readonly weighted: Inverse | undefined,
    private readonly maxMemory: number | undefined,
  ) {}

  /** The inverse that has the rows at the caller's sizes, if there is one. */
  get asGiven(): Inverse | undefined {
    return this.inverse.tall.weights ? this.weighted : this.inverse;
  }

  /** Of B, or of Bᵀ. */
  nullSpace(side: 'left' | 'right'): NullSpace {
    this.spaces[side] ??= new NullSpace(
      (side === 'left' ? leftProjector : rightProjector)(this.inverse),
      this.maxMemory,
    );
    return this.spaces[side];
  }

  *solve(given: Float64Array[], request: Request): Steps<Solved[]> {
    const { isShortest, leastNorm, signal } = request;
    const inverse = this.weighted ?? this.inverse;
    const { scale, weights } = inverse.tall;
    const scaled = (vector: Float64Array): Float64Array => times(vector, isShortest ? scale : weights);
    const units = given.map((vector) => inverse.tall.unitsFor(scaled(vector), !isShortest));
    const [into, outOf] = isShortest ? [0, 1] : [1, 0];
    const sides = given.map((vector, c) => times(vector, units[c][into]));
    const iterates = sides.map((vector) => inverse.forRightHandSide(scaled(vector), isShortest ? 'x' : 'r'));
    const steps = (yield* inverse.refine(iterates, signal)) - 1;
    const all: Solved[] = [];
    for (const [c, iterate] of iterates.entries()) {
      const solved = yield* this.finish(inverse, iterate, sides[c], steps, signal);
      const { x, backwardError } = solved;
      if (Number.isFinite(largestMagnitude(x)) && !(backwardError <= WORST_ERROR)) {
        const reached = `Refinement stopped at a backward error of ${backwardError.toExponential(1)}`;
        const message = `${reached}. The matrix has no clear rank: regularize it, by adding λI beside it.`;
        throw new TaskfrontError('INACCURATE', message);
      }
      if (leastNorm && !isShortest && this.isDeficient) yield* this.nullSpace('right').shorten(x, signal);
      for (let k = 0; k < x.length; k++) x[k] /= units[c][outOf][k];
      if (!Number.isFinite(largestMagnitude(x))) throw overflowed();
      all.push(solved);
    }
    return all;
  }

  private get isDeficient(): boolean {
    return this.inverse.rank < this.inverse.tall.B.cols;
  }

  /** `first` is what the inverse made of b as it stands. */
  private *finish(
    inverse: Inverse,
    first: Iterate,
    b: Float64Array,
    steps: number,
    signal?: AbortSignal,
  ): Steps<Solved> {
    const { isShortest } = first;
    let iterate = first;
    // Bᵀ r = b may have no solution. The nearest b that has one is less its part in the null space of B.
    if (isShortest && this.isDeficient && !this.isConsistent(inverse, iterate, b)) {
      yield* this.nullSpace('right').projectOff(b, signal);
      iterate = yield* solveOne(inverse, b, true, signal);
    }
    const solved = solvedBy(inverse, iterate, steps);
    const isRight = iterate.doubt <= MOST_DOUBT && solved.backwardError <= WORST_ERROR;
    if (!this.inverse.tall.weights) return solved;
    if (inverse === this.weighted && isRight) {
      // Heavy rows that repeat each other but for rounding would have their say. A projection takes that for what it is.
      const { rows } = inverse.tall.B;
      if (!isWorthGrading(rows - inverse.rank, rows)) return solved;
      if ((yield* inverse.sensitivity(iterate, signal)) <= MOST_DOUBT) return solved;
    }
    return yield* this.solveBalanced(b, isShortest, signal);
  }

  /** As the balanced matrix sees it, since a heavy column of Bᵀ would hide a contradiction. */
  private isConsistent({ tall, balanced }: Inverse, { solution, work }: Iterate, b: Float64Array): boolean {
    const left = work.x.map((value, j) => (value / tall.scale[j]) * balanced.scale[j]);
    const r = solution.r.map((value, i) => (value * (tall.weights?.[i] ?? 1)) / (balanced.weights?.[i] ?? 1));
    const terms = balanced.columnNorm * largestMagnitude(r) + largestMagnitude(times(b, balanced.scale));
    return largestMagnitude(left) <= CONSISTENT * terms;
  }

  /** With the balanced factor alone. The weights then count only in a projection, which needs dense vectors. */
  private *solveBalanced(b: Float64Array, isShortest: boolean, signal?: AbortSignal): Steps<Solved> {
    const { inverse } = this;
    let iterate = yield* solveOne(inverse, b, isShortest, signal);
    const { r, x } = iterate.solution;
    // Equations that agree need no weights.
    if (!isShortest && largestMagnitude(r) > CONSISTENT * inverse.tall.rowNorm * largestMagnitude(x)) {
      yield* this.nullSpace('left').projectOff(b, signal);
      iterate = yield* solveOne(inverse, b, false, signal);
    }
    const solved = solvedBy(inverse, iterate, 1);
    if (isShortest) yield* this.nullSpace('left').shorten(solved.x, signal);
    return solved;
  }
}
