// Both problems are the augmented system of a tall matrix B, which is A or Aᵀ:
//
//     [ I   B ] [ r ]   [ b ]        c = 0:  x minimizes ‖b − B x‖, and r is the residual;
//     [ Bᵀ  0 ] [ x ] = [ c ]        b = 0:  r is the shortest solution of Bᵀ r = c.
import {
  addMultiple,
  addProduct,
  addTransposed,
  allocate,
  type Description,
  describeMatrix,
  type Fields,
  largestMagnitude,
  modulus,
  productError,
  roundingOf,
  SparseMatrix,
  unitFor,
} from '@taskfront/sparse';
import { weightsFor } from './balance';
import { labelsOf } from './pieces';

/** A vector of the augmented system, and its two parts. */
export interface Pair {
  stacked: Float64Array;
  r: Float64Array;
  x: Float64Array;
}

/** sums[i] −= a b, and what that rounds off goes to lost[i]. */
export function subtractProduct(sums: Float64Array, lost: Float64Array, i: number, a: number, b: number): void {
  lost[i] += roundingOf(sums[i], -a * b) - productError(a, b, a * b);
  sums[i] -= a * b;
}

export function times(vector: Float64Array, scale?: Float64Array): Float64Array {
  const result = vector.slice();
  if (scale) for (let k = 0; k < result.length; k++) result[k] *= scale[k];
  return result;
}

export function over(vector: Float64Array, scale?: Float64Array): Float64Array {
  const result = vector.slice();
  if (scale) for (let k = 0; k < result.length; k++) result[k] /= scale[k];
  return result;
}

export const ones = (length: number): Float64Array => new Float64Array(length).fill(1);

/** For each coordinate, the length of its entries in all the vectors. */
export function sizesOf(vectors: Float64Array[]): Float64Array {
  const sizes = new Float64Array(vectors[0].length);
  for (const vector of vectors) for (let j = 0; j < vector.length; j++) sizes[j] = modulus(sizes[j], vector[j]);
  return sizes;
}

/** In place. Returns the scales. */
function scaleColumns({ cols, colPtr, values }: SparseMatrix): Float64Array {
  const scales = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    const start = colPtr[j];
    const end = colPtr[j + 1];
    let largest = 0;
    let squares = 0;
    for (let p = start; p < end; p++) largest = Math.max(largest, Math.abs(values[p]));
    const first = unitFor(largest);
    for (let p = start; p < end; p++) squares += values[p] * first * (values[p] * first);
    const scale = first * unitFor(Math.sqrt(squares));
    for (let p = start; p < end; p++) values[p] *= scale;
    scales[j] = scale;
  }
  return scales;
}

/**
 * B = diag(weights) A diag(scale), by powers of two. Its columns have lengths from 1 to 2, so no result depends on the
 * unknowns' units.
 */
export class Tall {
  /** The largest sum of magnitudes in a row of B, and in a column. */
  readonly rowNorm: number;
  readonly columnNorm: number = 0;
  private knownLabels: Int32Array | undefined;

  private constructor(
    readonly B: SparseMatrix,
    readonly scale: Float64Array,
    readonly weights?: Float64Array,
  ) {
    const { rows, cols, colPtr, rowIdx, values } = B;
    const rowSums = new Float64Array(rows);
    for (let j = 0; j < cols; j++) {
      let sum = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        sum += Math.abs(values[p]);
        rowSums[rowIdx[p]] += Math.abs(values[p]);
      }
      this.columnNorm = Math.max(this.columnNorm, sum);
    }
    this.rowNorm = largestMagnitude(rowSums);
  }

  /** It takes over the values of A. */
  static of(A: SparseMatrix): Tall {
    return new Tall(A, scaleColumns(A));
  }

  /** From what `describe` gave. */
  static restore(fields: Fields): Tall {
    const B = fields.matrix('matrix');
    fields.check('matrix', !B.symmetric && B.rows >= B.cols);
    return new Tall(
      B,
      fields.positives('scale', B.cols),
      fields.optional('weights', (name) => fields.positives(name, B.rows)),
    );
  }

  describe(): Description {
    return { matrix: describeMatrix(this.B), scale: this.scale, weights: this.weights };
  }

  /** The piece of each column, and then of each row. */
  get labels(): Int32Array {
    this.knownLabels ??= labelsOf(this.B);
    return this.knownLabels;
  }

  /**
   * For each column and then each row, the power of two that brings its piece's share of a vector near 1. The vector goes
   * with the rows, or else with the columns. Pieces are solved apart, so no norm should let one hide another.
   */
  unitsFor(vector: Float64Array, isForRows: boolean): [cols: Float64Array, rows: Float64Array] {
    const { labels, B } = this;
    const largest = new Float64Array(labels.length);
    for (let k = 0, first = isForRows ? B.cols : 0; k < vector.length; k++) {
      largest[labels[first + k]] = Math.max(largest[labels[first + k]], Math.abs(vector[k]));
    }
    for (let k = 0; k < largest.length; k++) if (labels[k] === k) largest[k] = unitFor(largest[k]);
    const units = new Float64Array(labels.length);
    for (let k = 0; k < units.length; k++) units[k] = largest[labels[k]];
    return [units.subarray(0, B.cols), units.subarray(B.cols)];
  }

  /** With its rows brought to like sizes, if they are not. */
  balanced(): Tall {
    const weights = weightsFor(this.B);
    if (!weights) return this;
    const { rowIdx, values } = this.B;
    const B = SparseMatrix.wrap({ ...this.B, values: values.map((value, p) => value * weights[rowIdx[p]]) });
    return new Tall(B, times(scaleColumns(B), this.scale), weights);
  }

  transposed(): Tall {
    return new Tall(this.B.transpose(), this.weights ?? ones(this.B.rows), this.scale);
  }

  /** A itself. Powers of two round nothing. */
  unscaled(): SparseMatrix {
    const { B, scale, weights } = this;
    const values = B.values.slice();
    for (let j = 0; j < B.cols; j++) {
      for (let p = B.colPtr[j]; p < B.colPtr[j + 1]; p++)
        values[p] = values[p] / scale[j] / (weights?.[B.rowIdx[p]] ?? 1);
    }
    return SparseMatrix.wrap({ ...B, values });
  }

  /** As if B were the caller's matrix. */
  bare(): Tall {
    return new Tall(this.B, ones(this.B.cols));
  }

  /** Of zeros. */
  pair(): Pair {
    const { rows, cols } = this.B;
    const stacked = allocate(Float64Array, rows + cols);
    return { stacked, r: stacked.subarray(0, rows), x: stacked.subarray(rows) };
  }

  /** out = [b − r − B x; c − Bᵀ r]. Without `rhs`, b and c are zero. */
  residual(rhs: Pair | undefined, { r, x }: Pair, out: Pair): void {
    if (rhs) out.stacked.set(rhs.stacked);
    else out.stacked.fill(0);
    for (let i = 0, f = out.r; i < r.length; i++) f[i] -= r[i];
    addProduct(this.B, x, -1, out.r);
    addTransposed(this.B, r, -1, out.x, out.x);
  }

  /** The same in twice the precision, with which refinement gains digits that a QR factorization would lose. */
  preciseResidual(rhs: Pair | undefined, { r, x }: Pair, { stacked }: Pair): void {
    const { rows, cols, colPtr, rowIdx, values } = this.B;
    const lost = new Float64Array(stacked.length);
    if (rhs) stacked.set(rhs.stacked);
    else stacked.fill(0);
    for (let i = 0; i < rows; i++) {
      lost[i] = roundingOf(stacked[i], -r[i]);
      stacked[i] -= r[i];
    }
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        subtractProduct(stacked, lost, rowIdx[p], values[p], x[j]);
        subtractProduct(stacked, lost, rows + j, values[p], r[rowIdx[p]]);
      }
    }
    addMultiple(stacked, 1, lost);
  }

  /** |B| |x|, or |B|ᵀ |x|. */
  terms(x: Float64Array, transposed = false): Float64Array {
    const { rows, cols, colPtr, rowIdx, values } = this.B;
    const terms = new Float64Array(transposed ? cols : rows);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        if (transposed) terms[j] += Math.abs(values[p] * x[rowIdx[p]]);
        else terms[rowIdx[p]] += Math.abs(values[p] * x[j]);
      }
    }
    return terms;
  }
}
