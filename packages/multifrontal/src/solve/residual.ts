import { type real, realScratch, STRETCH } from '@taskfront/loops';
import { roundingOf, type Scalable } from '@taskfront/sparse';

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
  /** What the subtractions from each row have lost to rounding. */
  readonly lost: Float64Array;

  constructor({ A, transposed, equations, unknowns }: Equations) {
    const given = equations.length > 0;
    const scale = given ? equations : unitDiagonal(A);
    this.A = A;
    this.transposed = transposed;
    this.equations = scale;
    this.unknowns = given ? unknowns : scale;
    this.terms = realScratch(A.cols);
    this.sums = realScratch(A.cols);
    this.lost = realScratch(A.cols);
  }

  /**
   * r = b − A x, and beside it the terms and the sums. The rounding of a plain sum hides errors below 10⁻¹⁴ in a row of 10⁵
   * entries, so it serves only for a rough look at a symmetric matrix, where it saves most.
   */
  compute(x: Float64Array, b: Float64Array, r: Float64Array, isRough: boolean): void {
    const { lost } = this;
    const { cols, symmetric } = this.A;
    const isPlain = symmetric && isRough;
    r.set(b);
    this.terms.fill(0);
    this.sums.fill(0);
    if (!isPlain) lost.fill(0);
    for (let j = 0; j < cols; j += STRETCH) {
      const end = Math.min(cols, j + STRETCH);
      if (isPlain) this.sumInStretch(x, r, j, end);
      else this.compensateInStretch(x, r, j, end);
    }
    for (let i = 0; !isPlain && i < cols; i++) r[i] += lost[i];
  }

  /** An entry below the diagonal counts in the equation of its row, and in that of its column. */
  private sumInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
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

  private compensateInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
    const { terms, sums, lost, transposed } = this;
    const { colPtr, rowIdx, values, symmetric } = this.A;
    for (let j = from; j < to; j++) {
      // The entries count in the equations of their rows, then in that of their column.
      for (let across = +transposed; across <= +(transposed || symmetric); across++) {
        for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
          const row = rowIdx[p];
          if (symmetric && across === 1 && row === j) continue;
          const i = across === 1 ? j : row;
          const term = values[p] * x[across === 1 ? row : j];
          lost[i] += roundingOf(r[i], -term);
          r[i] -= term;
          terms[i] += Math.abs(term);
          sums[i] += Math.abs(values[p]);
        }
      }
    }
  }
}
