import { TaskfrontError } from '@taskfront/errors';
import { checkArray, checkIndex, type Indices } from './arguments';
import { type Columns, findEntry, transposeColumns } from './columns';
import {
  type CscArrays,
  type CsrArrays,
  columnsOfCsc,
  columnsOfCsr,
  columnsOfDense,
  columnsOfEntries,
  columnsOfMathjs,
  columnsOfTriplets,
  type MathjsMatrix,
  type MatrixEntries,
  type Triplets,
} from './conversions';
import { foldToLower } from './fold';

/** Plain arrays live on the JavaScript heap, and running out of that ends the process. */
const MAX_DENSE_ENTRIES = 2 ** 26;

/** What an array costs by itself, in entries. */
const MIN_DENSE_ROW = 8;

/** A real matrix in compressed columns. Its pattern is fixed; `values` may be overwritten in place. */
export class SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  /** When true, only the lower triangle is stored. */
  readonly symmetric: boolean;
  /** Column j holds entries `colPtr[j]` to `colPtr[j + 1] - 1`. */
  readonly colPtr: Int32Array<ArrayBuffer>;
  /** Ascending and unique within a column. */
  readonly rowIdx: Int32Array<ArrayBuffer>;
  readonly values: Float64Array<ArrayBuffer>;
  /** @internal The block of each index, where the solver is to keep blocks together. */
  readonly groups: Int32Array | undefined;

  private constructor(columns: Columns, symmetric: boolean, groups: Int32Array | undefined) {
    this.rows = columns.rows;
    this.cols = columns.cols;
    this.symmetric = symmetric;
    // Only the solver's private matrices wrap shared memory.
    this.colPtr = columns.colPtr as Int32Array<ArrayBuffer>;
    this.rowIdx = columns.rowIdx as Int32Array<ArrayBuffer>;
    this.values = columns.values as Float64Array<ArrayBuffer>;
    this.groups = groups;
  }

  /** @internal Takes trusted arrays as they are, with no copy and no check. */
  static wrap(parts: Columns & { symmetric?: boolean; groups?: Int32Array }): SparseMatrix {
    return new SparseMatrix(parts, parts.symmetric ?? false, parts.groups);
  }

  /** @internal Takes trusted columns, which hold either triangle or both when `symmetric`. */
  static fromColumns(columns: Columns, symmetric: boolean): SparseMatrix {
    return new SparseMatrix(symmetric ? foldToLower(columns, 'implied') : columns, symmetric, undefined);
  }

  static fromTriplets(triplets: Triplets<Indices>): SparseMatrix {
    return SparseMatrix.fromColumns(columnsOfTriplets(triplets), Boolean(triplets.symmetric));
  }

  /** From a list of `[row, column, value]`. */
  static fromEntries(list: MatrixEntries): SparseMatrix {
    return SparseMatrix.fromColumns(columnsOfEntries(list), Boolean(list.symmetric));
  }

  static fromCsc(arrays: CscArrays<Indices>): SparseMatrix {
    return SparseMatrix.fromColumns(columnsOfCsc(arrays), Boolean(arrays.symmetric));
  }

  static fromCsr(arrays: CsrArrays<Indices>): SparseMatrix {
    return SparseMatrix.fromColumns(columnsOfCsr(arrays), Boolean(arrays.symmetric));
  }

  /** From an array of rows. Zeros are not stored. */
  static fromDense(rows: ArrayLike<ArrayLike<number>>, options?: { symmetric?: boolean }): SparseMatrix {
    const symmetric = Boolean(options?.symmetric);
    return SparseMatrix.fromColumns(columnsOfDense(rows, symmetric), symmetric);
  }

  /** From a mathjs matrix of numbers, sparse or dense, or from its JSON form. */
  static fromMathjs(matrix: MathjsMatrix, options?: { symmetric?: boolean }): SparseMatrix {
    const symmetric = Boolean(options?.symmetric);
    return SparseMatrix.fromColumns(columnsOfMathjs(matrix, symmetric), symmetric);
  }

  /** The number of stored entries: explicit zeros count, and the upper triangle of a symmetric matrix does not. */
  get nnz(): number {
    return this.colPtr[this.cols];
  }

  /** The entry at (row, col), or 0 where none is stored. */
  get(row: number, col: number): number {
    checkIndex(row, this.rows, 'row');
    checkIndex(col, this.cols, 'col');
    const p = this.symmetric && row < col ? findEntry(this, col, row) : findEntry(this, row, col);
    return p < 0 ? 0 : this.values[p];
  }

  /** The product A x. */
  multiply(x: ArrayLike<number>): Float64Array<ArrayBuffer> {
    checkArray(x, 'x', this.cols);
    const { cols, colPtr, rowIdx, values, symmetric } = this;
    const y = new Float64Array(this.rows);
    for (let j = 0; j < cols; j++) {
      const xj = x[j];
      let mirrored = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const i = rowIdx[p];
        y[i] += values[p] * xj;
        if (symmetric && i !== j) mirrored += values[p] * x[i];
      }
      if (symmetric) y[j] += mirrored;
    }
    return y;
  }

  /** The transpose, as a new matrix. */
  transpose(): SparseMatrix {
    if (!this.symmetric) return SparseMatrix.wrap(transposeColumns(this));
    const copies = { colPtr: this.colPtr.slice(), rowIdx: this.rowIdx.slice(), values: this.values.slice() };
    return SparseMatrix.wrap({ ...this, ...copies });
  }

  /** An array of rows, with both triangles of a symmetric matrix. */
  toDense(): number[][] {
    const { rows, cols, colPtr, rowIdx, values } = this;
    if (rows * Math.max(cols, MIN_DENSE_ROW) > MAX_DENSE_ENTRIES) {
      const message = `A ${rows} × ${cols} matrix is too large for toDense(). Read colPtr, rowIdx and values instead.`;
      throw new TaskfrontError('TOO_LARGE', message);
    }
    const dense = Array.from({ length: rows }, () => new Array<number>(cols).fill(0));
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        dense[rowIdx[p]][j] = values[p];
        if (this.symmetric) dense[j][rowIdx[p]] = values[p];
      }
    }
    return dense;
  }
}
