import { BOOLEAN, checkFields, invalid, OBJECT, TaskfrontError } from '@taskfront/errors';
import type { Scalable } from '../scaling/exponents';
import { diagonalMatrix, joinBlocks, kronecker } from './algebra/compose';
import { band, diagonalOf, submatrix } from './algebra/parts';
import { congruence, gram, product } from './algebra/product';
import { refill } from './algebra/refill';
import { scaled, sum } from './algebra/sum';
import { addProduct, addTransposed } from './algebra/vectors';
import { checkArray, checkDimension, checkIndex, copyIndices, copyValues, describe, type Indices } from './arguments';
import { allocate, type Columns, findEntry, transposeColumns } from './columns';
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
import { type Norm, normOf } from './norms';

/** Plain arrays live on the JavaScript heap, and running out of that ends the process. */
const MAX_DENSE_ENTRIES = 2 ** 26;

/** What an array costs by itself, in entries. */
const MIN_DENSE_ROW = 8;

export interface RefillOptions {
  /** A matrix whose pattern holds that of the result. It takes the values, and is returned. It may be an operand. */
  out?: SparseMatrix;
}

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

  static identity(order: number): SparseMatrix {
    checkDimension(order, 'order');
    return SparseMatrix.wrap(diagonalMatrix(allocate(Float64Array, order).fill(1), 0));
  }

  /** The smallest square matrix with these entries on its diagonal, or `offset` places above it. */
  static fromDiagonal(entries: ArrayLike<number>, offset = 0): SparseMatrix {
    return SparseMatrix.wrap(diagonalMatrix(copyValues(entries, 'entries'), checkOffset(offset)));
  }

  /** From rows of blocks, with null for a block of zeros. With `symmetric`, give either triangle of blocks, or both. */
  static fromBlocks(
    blocks: readonly (readonly (SparseMatrix | null | undefined)[])[],
    options: { symmetric?: boolean } = {},
  ): SparseMatrix {
    checkFields('The options', options, { symmetric: BOOLEAN });
    checkArray(blocks, 'The array of block rows');
    const rows = Array.from(blocks, (row, i) => {
      checkArray(row, `Block row ${i}`);
      return Array.from(row, (block, j) =>
        block === null || block === undefined ? undefined : operand(block, `Block (${i}, ${j})`),
      );
    });
    const joined = joinBlocks(rows, options.symmetric ?? false);
    return options.symmetric ? SparseMatrix.fromColumns(joined, true) : SparseMatrix.wrap(joined);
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

  /** The product A x, or A B. */
  multiply(x: ArrayLike<number>): Float64Array<ArrayBuffer>;
  multiply(B: SparseMatrix, options?: RefillOptions): SparseMatrix;
  multiply(x: ArrayLike<number> | SparseMatrix, options?: RefillOptions): Float64Array | SparseMatrix {
    if (x instanceof SparseMatrix) return deliver(product(this, x), options);
    checkArray(x, 'x', this.cols);
    return addProduct(this, x, 1, new Float64Array(this.rows));
  }

  /** The product Aᵀ x. */
  multiplyTransposed(x: ArrayLike<number>): Float64Array<ArrayBuffer> {
    checkArray(x, 'x', this.rows);
    if (this.symmetric) return this.multiply(x);
    const y = new Float64Array(this.cols);
    addTransposed(this, x, 1, y, y);
    return y;
  }

  /** A + factor · B. */
  add(B: SparseMatrix, factor = 1, options?: RefillOptions): SparseMatrix {
    return deliver(sum(this, operand(B, 'B'), checkFactor(factor)), options, this.groups ?? B.groups);
  }

  /** A − factor · B. */
  subtract(B: SparseMatrix, factor = 1, options?: RefillOptions): SparseMatrix {
    return this.add(B, -checkFactor(factor), options);
  }

  /** factor · A. */
  scale(factor: number, options?: RefillOptions): SparseMatrix {
    return deliver(scaled(this, checkFactor(factor)), options, this.groups);
  }

  /** AᵀA, marked symmetric. */
  gram(options?: RefillOptions): SparseMatrix {
    return deliver(gram(this), options);
  }

  /** PᵀAP, marked symmetric if A is. */
  congruence(P: SparseMatrix, options?: RefillOptions): SparseMatrix {
    return deliver(congruence(this, operand(P, 'P')), options);
  }

  /** The Kronecker product A ⊗ B, whose block (i, j) is A(i, j) B. */
  kron(B: SparseMatrix): SparseMatrix {
    return SparseMatrix.wrap(kronecker(this, operand(B, 'B')));
  }

  /** A[rows, cols], in the order of the lists. Null stands for every index. */
  submatrix(rows: ArrayLike<number> | null, cols: ArrayLike<number> | null = rows): SparseMatrix {
    return SparseMatrix.wrap(submatrix(this, listOf(rows, this.rows, 'rows'), listOf(cols, this.cols, 'cols')));
  }

  /** A copy of the diagonal, or of the one `offset` places above it. */
  diagonal(offset = 0): Float64Array<ArrayBuffer> {
    return diagonalOf(this, checkOffset(offset));
  }

  /** The entries on and below the diagonal; with an offset of -1, those below it. */
  lower(offset = 0): SparseMatrix {
    return SparseMatrix.wrap(band(this, -this.rows, checkOffset(offset)));
  }

  /** The entries on and above the diagonal; with an offset of 1, those above it. */
  upper(offset = 0): SparseMatrix {
    return SparseMatrix.wrap(band(this, checkOffset(offset), this.cols));
  }

  norm(norm: Norm = 'frobenius'): number {
    return normOf(this, norm);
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

function operand(matrix: SparseMatrix, name: string): SparseMatrix {
  if (matrix instanceof SparseMatrix) return matrix;
  throw invalid(`${name} must be a SparseMatrix, but is ${describe(matrix)}. A from… method or toSparse() makes one.`);
}

function checkFactor(factor: number): number {
  if (Number.isFinite(factor)) return factor;
  throw invalid(`The factor must be a finite number, but is ${describe(factor)}.`);
}

function checkOffset(offset: number): number {
  if (Number.isInteger(offset)) return offset;
  throw invalid(`The offset must be a whole number, but is ${describe(offset)}.`);
}

function listOf(indices: ArrayLike<number> | null, count: number, name: string): Int32Array {
  return indices === null ? allocate(Int32Array, count).map((_, k) => k) : copyIndices(indices, count, name);
}

function deliver(result: Scalable, options: RefillOptions = {}, groups?: Int32Array): SparseMatrix {
  checkFields('The options', options, { out: OBJECT });
  if (!options.out) return SparseMatrix.wrap({ ...result, groups });
  refill(operand(options.out, 'out'), result);
  return options.out;
}
