import { checkArray, checkDimension, checkObject, copyIndices, copyValues } from './arguments';
import { type Columns, transposeColumns } from './columns';
import { compress } from './compress';
import { foldToLower } from './fold';

/** Entry k is `values[k]` at row `i[k]` and column `j[k]`, counting from 0. Repeats are summed. */
export interface Triplets {
  rows: number;
  cols: number;
  i: ArrayLike<number>;
  j: ArrayLike<number>;
  values: ArrayLike<number>;
  /** Give either triangle, or both where they agree. */
  symmetric?: boolean;
}

/** A real matrix in compressed columns. Its pattern is fixed; `values` may be overwritten in place. */
export class SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  /** When true, only the lower triangle is stored. */
  readonly symmetric: boolean;
  /** Column j holds entries `colPtr[j]` to `colPtr[j + 1] - 1`. */
  readonly colPtr: Int32Array;
  /** Ascending and unique within a column. */
  readonly rowIdx: Int32Array;
  readonly values: Float64Array;
  /** @internal The block of each index, where the solver is to keep blocks together. */
  readonly groups: Int32Array | undefined;

  private constructor(columns: Columns, symmetric: boolean, groups: Int32Array | undefined) {
    this.rows = columns.rows;
    this.cols = columns.cols;
    this.symmetric = symmetric;
    this.colPtr = columns.colPtr;
    this.rowIdx = columns.rowIdx;
    this.values = columns.values;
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

  static fromTriplets(triplets: Triplets): SparseMatrix {
    checkObject(triplets, '{ rows, cols, i, j, values }');
    const { rows, cols } = triplets;
    checkDimension(rows, 'rows');
    checkDimension(cols, 'cols');
    const i = copyIndices(triplets.i, rows, 'i');
    const j = copyIndices(triplets.j, cols, 'j', i.length);
    const values = copyValues(triplets.values, 'values', i.length);
    return SparseMatrix.fromColumns(compress({ rows, cols, i, j, values }), Boolean(triplets.symmetric));
  }

  /** The number of stored entries: explicit zeros count, and the upper triangle of a symmetric matrix does not. */
  get nnz(): number {
    return this.colPtr[this.cols];
  }

  /** The product A x. */
  multiply(x: ArrayLike<number>): Float64Array {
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
}
