// The forms in which callers hold a matrix, each checked and copied into compressed columns.
import { invalid } from '@taskfront/errors';
import {
  checkArray,
  checkDimension,
  checkIndex,
  checkObject,
  copyIndices,
  copyPointers,
  copyValues,
  describe,
  type Indices,
} from './arguments';
import { EntryList } from './entry-list';
import { type Columns, transposeColumns } from './storage/columns';
import { compress, sortColumns } from './storage/compress';
import { ABOVE, BELOW, foldToLower, sidesOf } from './storage/fold';

/** In every form, indices count from 0 and come in any order, and repeats of one position are summed. */
interface Dimensions {
  rows: number;
  cols: number;
  /** Give either triangle, or both where they agree. */
  symmetric?: boolean;
}

/** Entry k is `values[k]` at row `i[k]` and column `j[k]`. */
export interface Triplets<Index extends Indices = ArrayLike<number>> extends Dimensions {
  i: Index;
  j: Index;
  values: ArrayLike<number>;
}

export interface MatrixEntries extends Dimensions {
  /** Each is `[row, column, value]`. */
  entries: Iterable<ArrayLike<number>>;
}

/** Column j holds entries `colPtr[j]` to `colPtr[j + 1] - 1`. */
export interface CscArrays<Index extends Indices = ArrayLike<number>> extends Dimensions {
  colPtr: Index;
  rowIdx: Index;
  values: ArrayLike<number>;
}

/** Row i holds entries `rowPtr[i]` to `rowPtr[i + 1] - 1`. */
export interface CsrArrays<Index extends Indices = ArrayLike<number>> extends Dimensions {
  rowPtr: Index;
  colIdx: Index;
  values: ArrayLike<number>;
}

export type MathjsMatrix = { toJSON(): unknown } | { mathjs: string };

interface MathjsJson {
  mathjs?: string;
  size: number[];
  data: number[][];
  ptr: number[];
  index: number[];
  values?: number[];
}

function checkDimensions(form: Dimensions, fields: string): void {
  checkObject(form, `{ rows, cols, ${fields} }`);
  checkDimension(form.rows, 'rows');
  checkDimension(form.cols, 'cols');
}

export function columnsOfTriplets(triplets: Triplets<Indices>, valuesName = 'values'): Columns {
  checkDimensions(triplets, 'i, j, values');
  const { rows, cols } = triplets;
  const i = copyIndices(triplets.i, rows, 'i');
  const j = copyIndices(triplets.j, cols, 'j', i.length);
  return compress({ rows, cols, i, j, values: copyValues(triplets.values, valuesName, i.length) });
}

export function columnsOfEntries(form: MatrixEntries): Columns {
  checkDimensions(form, 'entries');
  const { rows, cols, entries } = form;
  if (typeof entries?.[Symbol.iterator] !== 'function') {
    throw invalid(`entries must be a list of [row, column, value], but is ${describe(entries)}.`);
  }
  const list = new EntryList(Array.isArray(entries) ? entries.length : 0);
  for (const entry of entries) {
    const k = list.count;
    if (entry?.length !== 3 || typeof entry[2] !== 'number') {
      throw invalid(`entries[${k}] must be three numbers: [row, column, value].`, k);
    }
    checkIndex(entry[0], rows, 'The row of entries', k);
    checkIndex(entry[1], cols, 'The column of entries', k);
    list.add(entry[0], entry[1], entry[2]);
  }
  return list.toColumns(rows, cols);
}

export function columnsOfCsc(form: CscArrays<Indices>): Columns {
  checkDimensions(form, 'colPtr, rowIdx, values');
  return sortColumns(copyCompressed(form, 'colPtr', 'rowIdx'));
}

export function columnsOfCsr(form: CsrArrays<Indices>): Columns {
  checkDimensions(form, 'rowPtr, colIdx, values');
  const transpose = { rows: form.cols, cols: form.rows, colPtr: form.rowPtr, rowIdx: form.colIdx, values: form.values };
  return sortColumns(transposeColumns(copyCompressed(transpose, 'rowPtr', 'colIdx')));
}

function copyCompressed(form: CscArrays<Indices>, pointers: string, indices: string): Columns {
  const { rows, cols } = form;
  checkArray(form.rowIdx, indices);
  const count = form.rowIdx.length;
  const colPtr = copyPointers(form.colPtr, pointers, cols, count);
  const rowIdx = copyIndices(form.rowIdx, rows, indices);
  return { rows, cols, colPtr, rowIdx, values: copyValues(form.values, 'values', count) };
}

export function columnsOfDense(dense: ArrayLike<ArrayLike<number>>, symmetric: boolean): Columns {
  checkArray(dense, 'The array of rows');
  const cols = dense[0]?.length ?? 0;
  const list = new EntryList();
  for (let i = 0; i < dense.length; i++) {
    const row = dense[i];
    checkArray(row, `Row ${i}`, cols);
    for (let j = 0; j < cols; j++) {
      const value = row[j];
      if (typeof value !== 'number')
        throw invalid(`Entry (${i}, ${j}) is ${describe(value)}, but must be a real number.`, i);
      if (value !== 0) list.add(i, j, value);
    }
  }
  return withZerosMeant(list.toColumns(dense.length, cols), symmetric);
}

/** Unless a whole triangle is left out, a zero opposite a nonzero is a value, and disagrees with it. */
function withZerosMeant(A: Columns, symmetric: boolean): Columns {
  return symmetric && sidesOf(A) === BELOW + ABOVE ? foldToLower(A, 'zero') : A;
}

export function columnsOfMathjs(matrix: MathjsMatrix, symmetric: boolean): Columns {
  checkObject(matrix, 'a mathjs matrix');
  const json = ('toJSON' in matrix ? matrix.toJSON() : matrix) as MathjsJson | null;
  if (json?.mathjs === 'DenseMatrix') return columnsOfDense(json.data, symmetric);
  if (json?.mathjs !== 'SparseMatrix') {
    throw invalid(`Expected a mathjs matrix, but got ${describe(matrix)}. For an array of rows, use fromDense.`);
  }
  checkArray(json.size, 'size', 2);
  checkArray(json.index, 'index');
  // A pattern has no values.
  const values = json.values ?? new Float64Array(json.index.length).fill(1);
  const [rows, cols] = json.size;
  return withZerosMeant(columnsOfCsc({ rows, cols, colPtr: json.ptr, rowIdx: json.index, values }), symmetric);
}
