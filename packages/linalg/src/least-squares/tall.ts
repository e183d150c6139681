// Both problems are the augmented system of a tall matrix B, which is A or Aᵀ:
//
//     [ I   B ] [ r ]   [ b ]        c = 0:  x minimizes ‖b − B x‖, and r is the residual;
//     [ Bᵀ  0 ] [ x ] = [ c ]        b = 0:  r is the shortest solution of Bᵀ r = c.
import {
  addMultiple,
  addProduct,
  addTransposed,
  allocate,
  largestMagnitude,
  roundingOf,
  SparseMatrix,
  unitFor,
} from '@taskfront/sparse';

/** A vector of the augmented system, and its two parts. */
export interface Pair {
  whole: Float64Array;
  r: Float64Array;
  x: Float64Array;
}

function upperHalf(value: number): number {
  const spread = ((1 << 27) + 1) * value;
  return spread - (spread - value);
}

/** Exactly what the product of two doubles loses (Dekker). */
function roundingOfProduct(a: number, b: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** B with each column scaled, by a power of two, to a length from 1 to 2. So no result depends on the unknowns' units. */
export class Tall {
  readonly B: SparseMatrix;
  readonly scale: Float64Array;
  /** The largest sum of magnitudes in a row of B, and in a column. */
  readonly rowNorm: number;
  readonly columnNorm: number = 0;

  /** It takes over the values of `matrix`. */
  constructor(matrix: SparseMatrix) {
    const { rows, cols, colPtr, rowIdx, values } = matrix;
    const rowSums = new Float64Array(rows);
    this.B = matrix;
    this.scale = new Float64Array(cols);
    for (let j = 0; j < cols; j++) {
      const start = colPtr[j];
      const end = colPtr[j + 1];
      let largest = 0;
      let squares = 0;
      let sum = 0;
      for (let p = start; p < end; p++) largest = Math.max(largest, Math.abs(values[p]));
      const first = unitFor(largest);
      for (let p = start; p < end; p++) squares += values[p] * first * (values[p] * first);
      const scale = first * unitFor(Math.sqrt(squares));
      for (let p = start; p < end; p++) {
        values[p] *= scale;
        sum += Math.abs(values[p]);
        rowSums[rowIdx[p]] += Math.abs(values[p]);
      }
      this.scale[j] = scale;
      this.columnNorm = Math.max(this.columnNorm, sum);
    }
    this.rowNorm = largestMagnitude(rowSums);
  }

  /** Of zeros. */
  pair(): Pair {
    const { rows, cols } = this.B;
    const whole = allocate(Float64Array, rows + cols);
    return { whole, r: whole.subarray(0, rows), x: whole.subarray(rows) };
  }

  /** out = [b − r − B x; c − Bᵀ r]. Without `rhs`, b and c are zero. */
  residual(rhs: Pair | undefined, { r, x }: Pair, out: Pair): void {
    if (rhs) out.whole.set(rhs.whole);
    else out.whole.fill(0);
    for (let i = 0, f = out.r; i < r.length; i++) f[i] -= r[i];
    addProduct(this.B, x, -1, out.r);
    addTransposed(this.B, r, -1, out.x, out.x);
  }

  /** The same in twice the precision, with which refinement gains digits that a QR factorization would lose. */
  preciseResidual(rhs: Pair, { r, x }: Pair, { whole }: Pair): void {
    const { rows, cols, colPtr, rowIdx, values } = this.B;
    const lost = new Float64Array(whole.length);
    function subtract(i: number, a: number, b: number): void {
      lost[i] += roundingOf(whole[i], -a * b) - roundingOfProduct(a, b);
      whole[i] -= a * b;
    }
    whole.set(rhs.whole);
    for (let i = 0; i < rows; i++) subtract(i, 1, r[i]);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        subtract(rowIdx[p], values[p], x[j]);
        subtract(rows + j, values[p], r[rowIdx[p]]);
      }
    }
    addMultiple(whole, 1, lost);
  }

  /** |B| |x|. */
  terms(x: Float64Array): Float64Array {
    const { rows, cols, colPtr, rowIdx, values } = this.B;
    const terms = new Float64Array(rows);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) terms[rowIdx[p]] += Math.abs(values[p] * x[j]);
    }
    return terms;
  }

  /** The lower triangle of the augmented matrix. A column in `without` keeps its pattern, and has only −1 on the diagonal. */
  augmented(without: readonly number[]): SparseMatrix {
    const { rows, cols, colPtr, values } = this.B;
    const border = SparseMatrix.wrap({ ...this.B, values: values.slice() });
    const corner = new Float64Array(cols);
    for (const j of without) {
      border.values.fill(0, colPtr[j], colPtr[j + 1]);
      corner[j] = -1;
    }
    const blocks = [
      [SparseMatrix.identity(rows), null],
      [border.transpose(), SparseMatrix.fromDiagonal(corner)],
    ];
    return SparseMatrix.fromBlocks(blocks, { symmetric: true });
  }
}
