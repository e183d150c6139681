import { type real, realScratch, type Scalable, STRETCH } from '@taskfront/sparse';

/** A x = b, or Aᵀ x = b, with the scale of each equation and unknown under which A is equilibrated. */
export interface Equations {
  A: Scalable;
  transposed: boolean;
  /** Both are empty for the scaling that gives a symmetric matrix a unit diagonal. */
  equations: Float64Array;
  unknowns: Float64Array;
}

export function unitDiagonal({ cols, colPtr, rowIdx, values }: Scalable): Float64Array {
  const scale = realScratch(cols);
  for (let j = 0; j < cols; j++) {
    const p = colPtr[j];
    scale[j] = p < colPtr[j + 1] && rowIdx[p] === j && values[p] !== 0 ? 1 / Math.sqrt(Math.abs(values[p])) : 1;
  }
  return scale;
}

export class Residual {
  readonly A: Scalable;
  readonly transposed: boolean;
  readonly equations: Float64Array;
  readonly unknowns: Float64Array;
  /** |A| |x|, of the last x. */
  readonly terms: Float64Array;
  /** |A| times ones. */
  readonly sums: Float64Array;

  constructor({ A, transposed, equations, unknowns }: Equations) {
    const given = equations.length > 0;
    const scale = given ? equations : unitDiagonal(A);
    this.A = A;
    this.transposed = transposed;
    this.equations = scale;
    this.unknowns = given ? unknowns : scale;
    this.terms = realScratch(A.cols);
    this.sums = realScratch(A.cols);
  }

  /** r = b − A x, and beside it the terms and the sums. */
  compute(x: Float64Array, b: Float64Array, r: Float64Array): void {
    const { cols, symmetric } = this.A;
    r.set(b);
    this.terms.fill(0);
    this.sums.fill(0);
    for (let j = 0; j < cols; j += STRETCH) {
      const end = Math.min(cols, j + STRETCH);
      if (symmetric) this.bothWaysInStretch(x, r, j, end);
      else this.oneWayInStretch(x, r, j, end);
    }
  }

  /** An entry below the diagonal counts in the equation of its row, and in that of its column. */
  private bothWaysInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
    const { terms, sums } = this;
    const { colPtr, rowIdx, values } = this.A;
    for (let j = from; j < to; j++) {
      const xj = x[j];
      let product: real = 0;
      let size: real = 0;
      let sum: real = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = rowIdx[p];
        const value = values[p];
        const term = value * x[i];
        product += term;
        size += Math.abs(term);
        sum += Math.abs(value);
        if (i === j) continue;
        r[i] -= value * xj;
        terms[i] += Math.abs(value * xj);
        sums[i] += Math.abs(value);
      }
      r[j] -= product;
      terms[j] += size;
      sums[j] += sum;
    }
  }

  private oneWayInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
    const { terms, sums, transposed } = this;
    const { colPtr, rowIdx, values } = this.A;
    for (let j = from; j < to; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = transposed ? j : rowIdx[p];
        const term = values[p] * x[transposed ? rowIdx[p] : j];
        r[i] -= term;
        terms[i] += Math.abs(term);
        sums[i] += Math.abs(values[p]);
      }
    }
  }
}
