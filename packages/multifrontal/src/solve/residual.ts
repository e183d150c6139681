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
    this.lost = realScratch(A.cols);
  }

  /**
   * r = b − A x, and beside it the terms. The rounding of a plain sum hides errors below 10⁻¹⁴ in a row of 10⁵ entries,
   * so it serves only for a rough look.
   */
  compute(x: Float64Array, b: Float64Array, r: Float64Array, isRough: boolean): void {
    const { lost } = this;
    const { cols, symmetric } = this.A;
    r.set(b);
    this.terms.fill(0);
    if (!isRough) lost.fill(0);
    for (let j = 0; j < cols; j += STRETCH) {
      const end = Math.min(cols, j + STRETCH);
      if (symmetric && isRough) this.mirrorInStretch(x, r, j, end);
      else if (isRough && !this.transposed) this.scatterInStretch(x, r, j, end);
      else this.compensateInStretch(x, r, j, end, isRough);
    }
    for (let i = 0; !isRough && i < cols; i++) r[i] += lost[i];
  }

  /** Fills in |A| times ones, and returns the largest. */
  sumRows(sums: Float64Array): real {
    const { transposed } = this;
    const { cols, colPtr, rowIdx, values, symmetric } = this.A;
    let largest: real = 0;
    sums.fill(0);
    for (let j = 0; j < cols; j++) {
      let sum: real = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const size = Math.abs(values[p]);
        sum += size;
        if (!transposed && !(symmetric && rowIdx[p] === j)) sums[rowIdx[p]] += size;
      }
      if (transposed || symmetric) sums[j] += sum;
    }
    for (let i = 0; i < cols; i++) if (sums[i] > largest) largest = sums[i];
    return largest;
  }

  /** Fills in the entries of each row, and returns the most. */
  countRows(counts: Float64Array): number {
    const { cols, colPtr, rowIdx, symmetric } = this.A;
    let most: real = 0;
    for (let j = 0; j < cols; j++) counts[j] = this.transposed || symmetric ? colPtr[j + 1] - colPtr[j] : 0;
    for (let p = 0, end = this.transposed ? 0 : colPtr[cols]; p < end; p++) counts[rowIdx[p]] += 1;
    for (let i = 0; i < cols; i++) if (counts[i] > most) most = counts[i];
    return most | 0;
  }

  private scatterInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
    const { terms } = this;
    const { colPtr, rowIdx, values } = this.A;
    for (let j = from; j < to; j++) {
      const xj = x[j];
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = rowIdx[p];
        const term = values[p] * xj;
        r[i] -= term;
        terms[i] += Math.abs(term);
      }
    }
  }

  /** An entry below the diagonal counts in the equation of its row, and in that of its column. */
  private mirrorInStretch(x: Float64Array, r: Float64Array, from: number, to: number): void {
    const { terms } = this;
    const { colPtr, rowIdx, values } = this.A;
    for (let j = from; j < to; j++) {
      const xj = x[j];
      const end = colPtr[j + 1];
      let p = colPtr[j];
      let product: real = p < end && rowIdx[p] === j ? values[p++] * xj : 0;
      let size = Math.abs(product);
      for (; p < end; p++) {
        const i = rowIdx[p];
        const term = values[p] * x[i];
        const mirrored = values[p] * xj;
        product += term;
        size += Math.abs(term);
        r[i] -= mirrored;
        terms[i] += Math.abs(mirrored);
      }
      r[j] -= product;
      terms[j] += size;
    }
  }

  /** The entries count in the equations of their rows, then in that of their column. A rough look drops what was lost. */
  private compensateInStretch(x: Float64Array, r: Float64Array, from: number, to: number, isRough: boolean): void {
    const { terms, lost, transposed } = this;
    const { colPtr, rowIdx, values, symmetric } = this.A;
    for (let j = from; j < to; j++) {
      const xj = x[j];
      const start = colPtr[j];
      const end = colPtr[j + 1];
      for (let p = symmetric && start < end && rowIdx[start] === j ? start + 1 : start; !transposed && p < end; p++) {
        const i = rowIdx[p];
        const term = values[p] * xj;
        const before = r[i];
        r[i] = before - term;
        lost[i] += roundingOf(before, -term);
        terms[i] += Math.abs(term);
      }
      if (!transposed && !symmetric) continue;
      let left = r[j];
      let error: real = 0;
      let size: real = 0;
      for (let p = start; p < end; p++) {
        const term = values[p] * x[rowIdx[p]];
        error += roundingOf(left, -term);
        left -= term;
        size += Math.abs(term);
      }
      r[j] = left;
      terms[j] += size;
      if (!isRough) lost[j] += error;
    }
  }
}
