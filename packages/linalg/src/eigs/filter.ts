// A Chebyshev polynomial in A, as the operator of Lanczos. It has the eigenvectors of A, and its least eigenvalues in the
// same order. One step then does the work of several, and orthogonalization costs more than a product.
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import { addTransposed, SparseMatrix, square } from '@taskfront/sparse';
import type { Ritz } from './lanczos';

/** Round-off goes by the largest value of the polynomial, and the last of the wanted ones may be near 1. */
const MOST_GAIN = 300;
/** The damped part begins this share of the spectrum, over the degree squared, past the wanted values. */
const CLEARANCE = 0.5;

/** T(x), for Chebyshev's polynomial of this degree. */
function chebyshev(degree: number, x: number): number {
  let [before, value] = [1, x];
  for (let d = 1; d < degree; d++) [before, value] = [value, 2 * x * value - before];
  return value;
}

/** T((A − centre) / half). The degree is odd, so what lies above the damped part does not pass for what lies under it. */
export class Filter {
  private readonly shifted: SparseMatrix;
  private readonly vectors: Float64Array[];

  /** A has both triangles. The default is A itself. */
  constructor(
    private readonly A: SparseMatrix,
    readonly degree = 1,
    private readonly centre = 0,
    private readonly half = 1,
  ) {
    this.shifted = centre === 0 ? A : A.subtract(SparseMatrix.identity(A.cols), centre);
    this.vectors = [0, 1].map(() => new Float64Array(A.cols));
  }

  /** One that damps all but the first `wanted` of these ascending Ritz values of A, or nothing if no degree up to `most` is safe. */
  sharpened(pairs: Ritz[], wanted: number, most: number): Filter | undefined {
    const [first, next, last] = [pairs[0], pairs[wanted], pairs[pairs.length - 1]];
    const top = last.theta + last.residual;
    for (let degree = most; degree > 1; degree -= 2) {
      const bottom = next.theta + (CLEARANCE * (top - next.theta)) / square(degree);
      const [centre, half] = [(top + bottom) / 2, (top - bottom) / 2];
      if (chebyshev(degree, (centre - first.theta) / half) <= MOST_GAIN)
        return new Filter(this.A, degree, centre, half);
    }
    return undefined;
  }

  /**
   * Writes the image of x to `odd`. With signs that alternate in pairs, each term of T(j + 1) = 2 x T(j) − T(j − 1) is added
   * in place to the one before the last.
   */
  *apply(x: Float64Array, odd: Float64Array, signal: AbortSignal | undefined): Steps<Float64Array[]> {
    const { shifted, degree, half } = this;
    const [zero, even] = this.vectors;
    addTransposed(shifted, x, (degree & 2 ? -1 : 1) / half, zero, odd);
    for (let d = 1; d < degree; d += 2) {
      yield* yieldToEventLoop(signal);
      addTransposed(shifted, odd, (degree & 2 ? 2 : -2) / half, d === 1 ? x : even, even);
      addTransposed(shifted, even, (degree & 2 ? -2 : 2) / half, odd, odd);
    }
    return [odd];
  }

  /** The operator's eigenvalue for this one of A. */
  at(value: number): number {
    return chebyshev(this.degree, (value - this.centre) / this.half);
  }

  /** The eigenvalue of A that a Ritz pair stands for, and a bound on its residual there. */
  inA({ theta, residual }: Ritz): { value: number; residual: number } {
    const { degree, centre, half } = this;
    if (degree === 1) return { value: theta, residual };
    if (theta >= -1) return { value: centre - half, residual: Number.POSITIVE_INFINITY };
    let [low, high] = [1, -theta];
    for (let x = (low + high) / 2; low < x && x < high; x = (low + high) / 2) {
      if (chebyshev(degree, x) < -theta) low = x;
      else high = x;
    }
    return { value: centre - half * low, residual: (residual * half * (1 + low)) / (-theta - 1) };
  }
}
