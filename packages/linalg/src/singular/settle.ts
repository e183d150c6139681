// Puts the zero pivots of a square factor to the test of rank, and changes the lines that it leaves out until they pass.
import { applyInverse, type RefactorizeOptions, type Solver } from '@taskfront/multifrontal';
import type { Steps } from '@taskfront/runtime';
import { lengthOf, Random, SparseMatrix } from '@taskfront/sparse';
import type { Form } from '../rank/forms';
import { Inverse } from '../rank/inverse';
import { culpritsOf, isNull, overgrown, remainder, survivors } from '../rank/rank';
import { MOST_EXCHANGES } from '../rank/settle';
import type { Lines } from '../rank/structure';
import { over, type Pair, Tall } from '../rank/tall';
import type { SquareFactor } from './square-factor';

/** It solves the equations that have pivots, and so gives no least squares. */
class SquareForm implements Form {
  readonly name = 'square';
  readonly deferred: number[];

  constructor(
    private readonly solver: Solver,
    private readonly tall: Tall,
    private readonly transposed: boolean,
  ) {
    this.deferred = Array.from(solver.zeros(transposed ? 0 : 1));
  }

  *solve(_B: SparseMatrix, pairs: Pair[], signal: AbortSignal | undefined): Steps<void> {
    const { solver, tall, transposed } = this;
    const vectors = pairs.map(({ r }) => over(r, tall.weights));
    yield* applyInverse(solver, vectors, { transposed, signal });
    for (const [c, { r, x }] of pairs.entries()) {
      r.fill(0);
      x.set(over(vectors[c], tall.scale));
    }
  }
}

/** Of the matrix, and of its transpose. */
export type Inverses = [Inverse, Inverse];

export function balancedOf(factor: SquareFactor): Tall {
  const A = factor.expanded();
  return Tall.of(SparseMatrix.wrap({ ...A, values: A.values.slice(0, A.nnz) })).balanced();
}

/** Of the matrix, and of its transpose. */
export const tallsOf = (factor: SquareFactor): Tall[] =>
  [balancedOf(factor)].flatMap((tall) => [tall, tall.transposed()]);

export const inversesOf = (solver: Solver, talls: Tall[]): Inverses =>
  talls.map((tall, side) => new Inverse(tall, new SquareForm(solver, tall, side > 0))) as Inverses;

/** Columns to leave out; or rows that a combination of the deferred columns does not meet, the worst first. */
interface Complaint {
  surplus: number[];
  unmet: number[];
}

/** A square factor leaves in a few rows the round-off that least squares would spread along a null vector of the transpose. */
function* gatheredIn(image: Float64Array, other: Inverse, { signal }: RefactorizeOptions): Steps<number> {
  const left = new Float64Array(image.length);
  for (const i of other.form.deferred) left[i] = image[i];
  const iterate = other.fromGuess(left);
  yield* other.step([iterate], signal);
  return Math.min(Math.sqrt(image.length), lengthOf(iterate.solution.x) / lengthOf(left));
}

function* examine([inverse, other]: Inverses, random: Random, call: RefactorizeOptions): Steps<Complaint | undefined> {
  const { tall, form } = inverse;
  const errors = yield* survivors(inverse, form.deferred, 1, random, call);
  if (errors.length > 0) return { surplus: yield* culpritsOf(inverse, errors, random, call), unmet: [] };
  const { x } = yield* remainder(inverse, form.deferred, random, call);
  const surplus = overgrown(inverse, x);
  if (surplus.length > 0) return { surplus, unmet: [] };
  if (isNull(inverse, x)) return undefined;
  const image = tall.B.multiply(x);
  if (isNull(inverse, x, yield* gatheredIn(image, other, call))) return undefined;
  return { surplus, unmet: Array.from(image.keys()).sort((i, k) => Math.abs(image[k]) - Math.abs(image[i])) };
}

/** Each round takes this many times more of the unmatched lines back. */
const GROWTH = 4;

/** What has been learnt of one side: the rows, or the columns. */
class Side {
  readonly surplus: number[] = [];
  private readonly needed = new Set<number>();

  /** `own` is about these lines as columns, and `other` as rows. Returns whether anything changes. */
  heed(leftOut: number[], own: Complaint | undefined, other: Complaint | undefined): boolean {
    const isOut = new Set(leftOut);
    for (const index of this.surplus) isOut.delete(index);
    const back = other?.unmet.filter((index) => isOut.has(index)).slice(0, GROWTH * (this.needed.size + 1)) ?? [];
    for (const index of back) this.needed.add(index);
    for (const index of own?.surplus ?? []) this.surplus.push(index);
    return back.length + (own?.surplus.length ?? 0) > 0;
  }

  among(unmatched: number[]): number[] {
    return [...new Set([...this.surplus, ...unmatched.filter((index) => !this.needed.has(index))])];
  }
}

/**
 * Judges the factor as it is, and goes on from there unless it `isFixed`. A matrix that is far from singular needs no test.
 * One that is 'unclear' needs least squares.
 */
export function* settleSquare(
  factor: SquareFactor,
  call: RefactorizeOptions,
  isFixed: boolean,
): Steps<Inverses | 'regular' | 'unclear'> {
  const random = new Random(1);
  const [rows, cols] = [new Side(), new Side()];
  let talls: Tall[] | undefined;
  for (let round = 0; factor.system; round++) {
    const { solver } = factor.system;
    const { without } = factor;
    if (solver.zeros(0).length === 0 && !solver.isNearlySingular) return 'regular';
    talls ??= tallsOf(factor);
    const inverses = inversesOf(solver, talls);
    const right = yield* examine(inverses, random, call);
    const left = solver.matrix.symmetric ? right : yield* examine([inverses[1], inverses[0]], random, call);
    if (!right && !left) return inverses[0].form.deferred.length > 0 ? inverses : 'regular';
    const changes = [rows.heed(without.rows, left, right), cols.heed(without.cols, right, left)];
    if (isFixed || round === MOST_EXCHANGES || !changes.includes(true)) break;
    const unmatched = factor.withUnmatched({ rows: rows.surplus, cols: cols.surplus });
    const next: Lines = { rows: rows.among(unmatched.rows), cols: cols.among(unmatched.cols) };
    yield* factor.factorize(next, { ...call, onProgress: undefined });
  }
  return 'unclear';
}
