import {
  checkFinite,
  checkStructure,
  expandSymmetric,
  productError,
  roundingOf,
  SparseMatrix,
} from '@taskfront/sparse';
import { dotLine } from './line-kernels';

/** A matrix in compressed columns, with every entry stored. An unsymmetric `SparseMatrix` is one. */
export type Columns = Pick<SparseMatrix, 'rows' | 'cols' | 'colPtr' | 'rowIdx' | 'values'>;

/** A copy of a user's matrix, with both triangles and without explicit zeros. */
export function checkedColumns(matrix: SparseMatrix): Columns {
  checkStructure(matrix);
  checkFinite(matrix);
  const A = expandSymmetric(matrix);
  const colPtr = new Int32Array(A.cols + 1);
  const rowIdx = new Int32Array(A.nnz);
  const values = new Float64Array(A.nnz);
  let nnz = 0;
  for (let j = 0; j < A.cols; j++) {
    for (let p = A.colPtr[j], end = A.colPtr[j + 1]; p < end; p++) {
      if (A.values[p] === 0) continue;
      rowIdx[nnz] = A.rowIdx[p];
      values[nnz++] = A.values[p];
    }
    colPtr[j + 1] = nnz;
  }
  return { rows: A.rows, cols: A.cols, colPtr, rowIdx: rowIdx.subarray(0, nnz), values: values.subarray(0, nnz) };
}

/** The transpose, whose columns are the rows of A. */
export function transpose(A: Columns): Columns {
  const { rows, cols, colPtr, rowIdx, values } = SparseMatrix.wrap(A).transpose();
  // A plain object, so that the loops over columns see one shape.
  return { rows, cols, colPtr, rowIdx, values };
}

const transposes = new WeakMap<Columns, Columns>();

/** The transpose of a model's matrix, which never changes. Presolve and the checks share it. */
export function rowsOf(A: Columns): Columns {
  const byRows = transposes.get(A) ?? transpose(A);
  transposes.set(A, byRows);
  return byRows;
}

export function submatrix(A: Columns, rows: ArrayLike<number>, cols: ArrayLike<number>): Columns {
  const newRow = new Int32Array(A.rows).fill(-1);
  for (let i = 0; i < rows.length; i++) newRow[rows[i]] = i;
  const colPtr = new Int32Array(cols.length + 1);
  const rowIdx = new Int32Array(A.colPtr[A.cols]);
  const values = new Float64Array(rowIdx.length);
  let nnz = 0;
  for (let j = 0; j < cols.length; j++) {
    for (let p = A.colPtr[cols[j]]; p < A.colPtr[cols[j] + 1]; p++) {
      if (newRow[A.rowIdx[p]] < 0) continue;
      rowIdx[nnz] = newRow[A.rowIdx[p]];
      values[nnz++] = A.values[p];
    }
    colPtr[j + 1] = nnz;
  }
  return {
    rows: rows.length,
    cols: cols.length,
    colPtr,
    rowIdx: rowIdx.subarray(0, nnz),
    values: values.subarray(0, nnz),
  };
}

export function selectColumns(A: Columns, chosen: Int32Array): Columns {
  const colPtr = new Int32Array(chosen.length + 1);
  for (let k = 0; k < chosen.length; k++) colPtr[k + 1] = colPtr[k] + A.colPtr[chosen[k] + 1] - A.colPtr[chosen[k]];
  const rowIdx = new Int32Array(colPtr[chosen.length]);
  const values = new Float64Array(rowIdx.length);
  for (let k = 0, q = 0; k < chosen.length; k++) {
    for (let p = A.colPtr[chosen[k]], end = colPtr[k + 1]; q < end; p++, q++) {
      rowIdx[q] = A.rowIdx[p];
      values[q] = A.values[p];
    }
  }
  return { rows: A.rows, cols: chosen.length, colPtr, rowIdx, values };
}

/** [A B]. */
export function joinColumns(A: Columns, B: Columns): Columns {
  const [left, right] = [A.colPtr[A.cols], B.colPtr[B.cols]];
  const colPtr = new Int32Array(A.cols + B.cols + 1);
  const rowIdx = new Int32Array(left + right);
  const values = new Float64Array(left + right);
  colPtr.set(A.colPtr);
  for (let j = 1; j <= B.cols; j++) colPtr[A.cols + j] = left + B.colPtr[j];
  rowIdx.set(A.rowIdx.subarray(0, left));
  rowIdx.set(B.rowIdx.subarray(0, right), left);
  values.set(A.values.subarray(0, left));
  values.set(B.values.subarray(0, right), left);
  return { rows: A.rows, cols: A.cols + B.cols, colPtr, rowIdx, values };
}

/** A above B. */
export function stackRows(A: Columns, B: Columns): Columns {
  const { cols } = A;
  const colPtr = new Int32Array(cols + 1);
  const rowIdx = new Int32Array(A.colPtr[cols] + B.colPtr[cols]);
  const values = new Float64Array(rowIdx.length);
  for (let j = 0; j <= cols; j++) colPtr[j] = A.colPtr[j] + B.colPtr[j];
  const stacked = { rows: A.rows + B.rows, cols, colPtr, rowIdx, values };
  placeRows(A, B.colPtr, 0, stacked);
  placeRows(B, A.colPtr.subarray(1), A.rows, stacked);
  return stacked;
}

/** Copies the block to the rows from `top` on, with the entries of column j moved on by shifts[j]. */
function placeRows(block: Columns, shifts: Int32Array, top: number, { rowIdx, values }: Columns): void {
  const { cols, colPtr, rowIdx: lines, values: entries } = block;
  for (let j = 0, p = 0; j < cols; j++) {
    for (const shift = shifts[j], end = colPtr[j + 1]; p < end; p++) {
      rowIdx[p + shift] = top + lines[p];
      values[p + shift] = entries[p];
    }
  }
}

export function unitColumns(order: number): Columns {
  return SparseMatrix.identity(order);
}

/** A x. */
export function multiply({ rows, cols, colPtr, rowIdx, values }: Columns, x: Float64Array): Float64Array {
  const product = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    const xj = x[j];
    if (xj === 0) continue;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) product[rowIdx[p]] += values[p] * xj;
  }
  return product;
}

/** Column j of A, times y. */
export function dotColumn({ colPtr, rowIdx, values }: Columns, j: number, y: Float64Array): number {
  return dotLine(y, rowIdx, values, colPtr[j], colPtr[j + 1]);
}

/** base + Aᵀ v, as if it were summed with twice the digits: Ogita, Rump and Oishi's Dot2. */
export function addExactly(
  { cols, colPtr, rowIdx, values }: Columns,
  v: Float64Array,
  base: Float64Array,
): Float64Array {
  const out = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    let sum = base[j];
    let lost = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const product = values[p] * v[rowIdx[p]];
      lost += productError(values[p], v[rowIdx[p]], product) + roundingOf(sum, product);
      sum += product;
    }
    out[j] = sum + lost;
  }
  return out;
}

/** The infinity norm; NaN if any entry is. */
export function maxAbs(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}

export function sum(vector: Float64Array): number {
  let total = 0;
  for (let k = 0; k < vector.length; k++) total += vector[k];
  return total;
}

/** In place. */
export function magnify(vector: Float64Array, factor: number): void {
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
}

/** The product entry by entry, in the first `count` entries of `out`. */
export function weigh(
  weights: Float64Array,
  vector: Float64Array,
  out: Float64Array,
  count = weights.length,
): Float64Array {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    out[k] = weights[k] * vector[k];
    out[k + 1] = weights[k + 1] * vector[k + 1];
    out[k + 2] = weights[k + 2] * vector[k + 2];
    out[k + 3] = weights[k + 3] * vector[k + 3];
  }
  for (; k < count; k++) out[k] = weights[k] * vector[k];
  return out;
}
