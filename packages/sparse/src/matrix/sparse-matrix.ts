// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import {
  BOOLEAN,
  checkFields,
  invalid,
  OBJECT,
  oneOf,
  TaskfrontError,
  warnOfExtraArguments,
  warnOfIgnored,
  warnOfUnknownFields,
} from '@taskfront/errors';
import { diagonalMatrix, joinBlocks, kronecker } from './algebra/compose';
import { band, diagonalOf, submatrix } from './algebra/parts';
import { congruence, gram, product } from './algebra/product';
import { refill } from './algebra/refill';
import { scaled, sum } from './algebra/sum';
import { addProduct, addTransposed } from './algebra/vectors';
import { checkArray, checkDimension, checkIndex, copyIndices, copyValues, describe, type Indices } from './arguments';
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
import { type Marks, markedReal } from './marks';
import { type Norm, normOf } from './norms';
import { filled, refilledOut, vectorOut, zerosFor } from './out';
import { allocate, type Columns, findEntry, type Scalable, transposeColumns } from './storage/columns';
import { foldToLower } from './storage/fold';
import { checkInPlace, copyToSharedMemory, isInSharedMemory } from './storage/shared';

/** Plain arrays live on the JavaScript heap, and running out of that ends the process. */
const MAX_DENSE_ENTRIES = 2 ** 26;

/** What an array costs by itself, in entries. */
const MIN_DENSE_ROW = 8;

export interface RefillOptions {
  /** A matrix whose pattern holds that of the result. It takes the values, and is returned. It may be an operand. */
  out?: SparseMatrix;
}

export interface VectorOptions<Out> {
  /** It takes the result, and is returned. It may be the operand. */
  out?: Out;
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
    // Only `toShared` and the solver's private matrices wrap shared memory.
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
    return fromForm('SparseMatrix.fromTriplets', arguments, ['i', 'j', 'values'], columnsOfTriplets(triplets));
  }

  /** From a list of `[row, column, value]`. */
  static fromEntries(list: MatrixEntries): SparseMatrix {
    return fromForm('SparseMatrix.fromEntries', arguments, ['entries'], columnsOfEntries(list));
  }

  static fromCsc(arrays: CscArrays<Indices>): SparseMatrix {
    return fromForm('SparseMatrix.fromCsc', arguments, ['colPtr', 'rowIdx', 'values'], columnsOfCsc(arrays));
  }

  static fromCsr(arrays: CsrArrays<Indices>): SparseMatrix {
    return fromForm('SparseMatrix.fromCsr', arguments, ['rowPtr', 'colIdx', 'values'], columnsOfCsr(arrays));
  }

  /** Gives the methods back to a matrix that a codelet or another thread has received. It copies nothing. */
  static fromShared(matrix: Scalable): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.fromShared', arguments, 1);
    checkInPlace(matrix);
    return new SparseMatrix(matrix, matrix.symmetric, undefined);
  }

  /** From an array of rows. Zeros are not stored. */
  static fromDense(rows: ArrayLike<ArrayLike<number>>, options?: { symmetric?: boolean }): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.fromDense', arguments, 1, ['symmetric'], ['symmetry']);
    return markedReal('SparseMatrix.fromDense', options, (symmetric) =>
      SparseMatrix.fromColumns(columnsOfDense(rows, symmetric), symmetric),
    );
  }

  /** From a mathjs matrix of numbers, sparse or dense, or from its JSON form. */
  static fromMathjs(matrix: MathjsMatrix, options?: { symmetric?: boolean }): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.fromMathjs', arguments, 1, ['symmetric'], ['symmetry']);
    return markedReal('SparseMatrix.fromMathjs', options, (symmetric) =>
      SparseMatrix.fromColumns(columnsOfMathjs(matrix, symmetric), symmetric),
    );
  }

  static identity(order: number): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.identity', arguments, 1);
    // It may be the index from Array.from, but is more likely meant as MATLAB's speye(m, n) means it.
    if (arguments.length === 2 && typeof arguments[1] === 'number' && arguments[1] !== order)
      warnOfIgnored('SparseMatrix.identity', 'argument 2', 'the matrix is square. Take its submatrix');
    checkDimension(order, 'order');
    return SparseMatrix.wrap(diagonalMatrix(allocate(Float64Array, order).fill(1), 0));
  }

  /** The smallest square matrix with these entries on its diagonal, or `offset` places above it. */
  static fromDiagonal(entries: ArrayLike<number>, offset = 0): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.fromDiagonal', arguments, 2);
    return SparseMatrix.wrap(diagonalMatrix(copyValues(entries, 'entries'), checkOffset(offset)));
  }

  /** From rows of blocks, with null for a block of zeros. With `symmetric`, give either triangle of blocks, or both. */
  static fromBlocks(
    blocks: readonly (readonly (SparseMatrix | null | undefined)[])[],
    options: { symmetric?: boolean } = {},
  ): SparseMatrix {
    checkFields(
      'The options',
      options,
      { symmetric: BOOLEAN },
      { symmetry: oneOf('general', 'symmetric', 'hermitian') },
    );
    warnOfExtraArguments('SparseMatrix.fromBlocks', arguments, 2);
    checkArray(blocks, 'The array of block rows');
    const rows = Array.from(blocks, (row, i) => {
      checkArray(row, `Block row ${i}`);
      return Array.from(row, (block, j) =>
        block === null || block === undefined ? undefined : operand(block, `Block (${i}, ${j})`),
      );
    });
    return markedReal('SparseMatrix.fromBlocks', options, (symmetric) => {
      const joined = joinBlocks(rows, symmetric);
      return symmetric ? SparseMatrix.fromColumns(joined, true) : SparseMatrix.wrap(joined);
    });
  }

  /** The number of stored entries: explicit zeros count, and the upper triangle of a symmetric matrix does not. */
  get nnz(): number {
    return this.colPtr[this.cols];
  }

  /** The entry at (row, col), or 0 where none is stored. */
  get(row: number, col: number): number {
    if (arguments.length > 2) warnOfExtraArguments('SparseMatrix.get', arguments, 2);
    checkIndex(row, this.rows, 'row');
    checkIndex(col, this.cols, 'col');
    const p = this.symmetric && row < col ? findEntry(this, col, row) : findEntry(this, row, col);
    return p < 0 ? 0 : this.values[p];
  }

  /** The product A x, or A B. */
  multiply(x: ArrayLike<number>, options?: VectorOptions<Float64Array<ArrayBuffer>>): Float64Array<ArrayBuffer>;
  multiply(x: ArrayLike<number>, options: VectorOptions<Float64Array>): Float64Array;
  multiply(B: SparseMatrix, options?: RefillOptions): SparseMatrix;
  multiply(x: ArrayLike<number> | SparseMatrix, options?: object): Float64Array | SparseMatrix {
    if (x instanceof SparseMatrix) {
      warnOfExtraArguments('SparseMatrix.multiply', arguments, 2);
      return deliver(product(this, x), options);
    }
    checkArray(x, 'x', this.cols);
    const out = arguments.length > 1 ? vectorOut('SparseMatrix.multiply', arguments, 1, this.rows) : undefined;
    return filled(out, addProduct(this, x, 1, zerosFor(out, this.rows, x, this.values)));
  }

  /** The product Aᵀ x. */
  multiplyTransposed(
    x: ArrayLike<number>,
    options?: VectorOptions<Float64Array<ArrayBuffer>>,
  ): Float64Array<ArrayBuffer>;
  multiplyTransposed(x: ArrayLike<number>, options: VectorOptions<Float64Array>): Float64Array;
  multiplyTransposed(x: ArrayLike<number>): Float64Array<ArrayBuffer>;
  multiplyTransposed(x: ArrayLike<number>): Float64Array {
    checkArray(x, 'x', this.rows);
    const out =
      arguments.length > 1 ? vectorOut('SparseMatrix.multiplyTransposed', arguments, 1, this.cols) : undefined;
    const y = zerosFor(out, this.cols, x, this.values);
    if (this.symmetric) addProduct(this, x, 1, y);
    else addTransposed(this, x, 1, y, y);
    return filled(out, y);
  }

  /** A + factor · B. */
  add(B: SparseMatrix, factor = 1, options?: RefillOptions): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.add', arguments, 3);
    return deliver(sum(this, operand(B, 'B'), checkFactor(factor)), options, this.groups ?? B.groups);
  }

  /** A − factor · B. */
  subtract(B: SparseMatrix, factor = 1, options?: RefillOptions): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.subtract', arguments, 3);
    return this.add(B, -checkFactor(factor), options);
  }

  /** factor · A. */
  scale(factor: number, options?: RefillOptions): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.scale', arguments, 2);
    return deliver(scaled(this, checkFactor(factor)), options, this.groups);
  }

  /** AᵀA, marked symmetric. */
  gram(options?: RefillOptions): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.gram', arguments, 1);
    return deliver(gram(this), options);
  }

  /** PᵀAP, marked symmetric if A is. */
  congruence(P: SparseMatrix, options?: RefillOptions): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.congruence', arguments, 2);
    return deliver(congruence(this, operand(P, 'P')), options);
  }

  /** The Kronecker product A ⊗ B, whose block (i, j) is A(i, j) B. */
  kron(B: SparseMatrix, options?: RefillOptions): SparseMatrix;
  kron(B: SparseMatrix): SparseMatrix;
  kron(B: SparseMatrix): SparseMatrix {
    return offer('SparseMatrix.kron', arguments, 1, kronecker(this, operand(B, 'B')));
  }

  /** A[rows, cols], in the order of the lists. Null stands for every index. */
  submatrix(rows: ArrayLike<number> | null, cols?: ArrayLike<number> | null, options?: RefillOptions): SparseMatrix;
  submatrix(rows: ArrayLike<number> | null, cols: ArrayLike<number> | null = rows): SparseMatrix {
    const part = submatrix(this, listOf(rows, this.rows, 'rows'), listOf(cols, this.cols, 'cols'));
    return offer('SparseMatrix.submatrix', arguments, 2, part);
  }

  /** A copy of the diagonal, or of the one `offset` places above it. */
  diagonal(offset?: number, options?: VectorOptions<Float64Array<ArrayBuffer>>): Float64Array<ArrayBuffer>;
  diagonal(offset: number, options: VectorOptions<Float64Array>): Float64Array;
  diagonal(offset?: number): Float64Array<ArrayBuffer>;
  diagonal(offset = 0): Float64Array {
    const entries = diagonalOf(this, checkOffset(offset));
    return filled(vectorOut('SparseMatrix.diagonal', arguments, 1, entries.length), entries);
  }

  /** The entries on and below the diagonal; with an offset of -1, those below it. */
  lower(offset?: number, options?: RefillOptions): SparseMatrix;
  lower(offset?: number): SparseMatrix;
  lower(offset = 0): SparseMatrix {
    return offer('SparseMatrix.lower', arguments, 1, band(this, -this.rows, checkOffset(offset)));
  }

  /** The entries on and above the diagonal; with an offset of 1, those above it. */
  upper(offset?: number, options?: RefillOptions): SparseMatrix;
  upper(offset?: number): SparseMatrix;
  upper(offset = 0): SparseMatrix {
    return offer('SparseMatrix.upper', arguments, 1, band(this, checkOffset(offset), this.cols));
  }

  norm(norm: Norm = 'frobenius'): number {
    warnOfExtraArguments('SparseMatrix.norm', arguments, 1);
    return normOf(this, norm);
  }

  /** The transpose, as a new matrix. */
  transpose(options?: RefillOptions): SparseMatrix;
  transpose(): SparseMatrix {
    const { colPtr, rowIdx, values } = this;
    const turned = this.symmetric
      ? { ...this, colPtr: colPtr.slice(), rowIdx: rowIdx.slice(), values: values.slice() }
      : transposeColumns(this);
    return offer('SparseMatrix.transpose', arguments, 0, turned);
  }

  /** A copy in shared memory, which a runtime can register; or this matrix, if it is there already. */
  toShared(): SparseMatrix {
    warnOfExtraArguments('SparseMatrix.toShared', arguments, 0);
    return isInSharedMemory(this) ? this : SparseMatrix.wrap(copyToSharedMemory(this));
  }

  /** An array of rows, with both triangles of a symmetric matrix. */
  toDense(): number[][] {
    warnOfExtraArguments('SparseMatrix.toDense', arguments, 0);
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

/** From the columns of the form that is the call's first argument, which has these `fields` beside its shape. */
function fromForm(call: string, given: ArrayLike<Marks>, fields: string[], columns: Columns): SparseMatrix {
  // A SparseMatrix serves as a form, with its `groups`.
  const unlisted = ['symmetry', 'groups'];
  warnOfUnknownFields(`The argument of ${call}`, given[0], ['rows', 'cols', ...fields, 'symmetric'], unlisted);
  warnOfExtraArguments(call, given, 1);
  return markedReal(call, given[0], (symmetric) => SparseMatrix.fromColumns(columns, symmetric));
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

/** As `deliver`, for a call that must not refuse its options. */
function offer(call: string, given: ArrayLike<unknown>, taken: number, columns: Columns): SparseMatrix {
  const result = SparseMatrix.wrap(columns);
  return refilledOut(call, given, taken, result) ?? result;
}

function deliver(result: Scalable, options: RefillOptions = {}, groups?: Int32Array): SparseMatrix {
  checkFields('The options', options, { out: OBJECT });
  if (!options.out) return SparseMatrix.wrap({ ...result, groups });
  refill(operand(options.out, 'out'), result);
  return options.out;
}
