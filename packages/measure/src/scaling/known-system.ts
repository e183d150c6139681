// A system whose solution is known, by which every factor that was timed is checked.
import { TaskfrontError } from '@taskfront/errors';
import {
  type AnyMatrix,
  backwardError,
  type ComplexVector,
  isComplexVector,
  largestMagnitude,
  SparseMatrix,
} from '@taskfront/sparse';

export type Vector = Float64Array | ComplexVector;

export interface Errors {
  backwardError: number;
  /** ‖x − x*‖∞ / ‖x*‖∞, where x* is the only solution. */
  forwardError: number | null;
}

/** Past these backward errors an answer is wrong. Least squares does not minimize that norm, and so gets more room. */
export const WRONG = { square: 1e-10, rectangular: 1e-6 };
/** Past this, the solution of a system that is known to be well conditioned is wrong. */
export const WRONG_X = 1e-6;

const partsOf = (vector: Vector): Float64Array[] => (isComplexVector(vector) ? [vector.re, vector.im] : [vector]);

export class KnownSystem {
  /** A x*, so that the system is consistent whatever the shape and rank of A. */
  readonly b: Vector;
  private readonly solution: Float64Array[];

  constructor(
    readonly A: AnyMatrix,
    private readonly isWellConditioned = false,
  ) {
    // Entries that all differ show a wrong permutation, which ones would hide.
    const wave = (shape: (i: number) => number) => Float64Array.from({ length: A.cols }, (_, i) => 1 + shape(i) / 2);
    this.solution = A instanceof SparseMatrix ? [wave(Math.sin)] : [wave(Math.sin), wave(Math.cos)];
    const [re, im] = this.solution;
    this.b = A instanceof SparseMatrix ? A.multiply(re) : A.multiply({ re, im });
  }

  /** Throws if x is wrong. `rank` is that of A. */
  check(x: Vector, rank: number): Errors {
    const { A, b, solution } = this;
    const backward = backwardError(A, x, b);
    if (!(backward <= (A.rows === A.cols ? WRONG.square : WRONG.rectangular))) throw wrong('backward error', backward);
    if (rank < A.cols) return { backwardError: backward, forwardError: null };
    const gaps = partsOf(x).map((part, k) => largestMagnitude(part.map((value, i) => value - solution[k][i])));
    const forward = Math.max(...gaps) / (Math.max(...solution.map((part) => largestMagnitude(part))) || 1);
    if (this.isWellConditioned && !(forward <= WRONG_X)) throw wrong('distance from the known x', forward);
    return { backwardError: backward, forwardError: forward };
  }
}

function wrong(measure: string, error: number): TaskfrontError {
  const message = `An answer is wrong: its ${measure} is ${error.toExponential(1)}. Its times are left out.`;
  return new TaskfrontError('INACCURATE', message);
}
