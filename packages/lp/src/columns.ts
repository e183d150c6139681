import { checkFinite, checkStructure, expandSymmetric, SparseMatrix } from '@taskfront/sparse';
import { dotLine } from './lu/line-kernels';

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

/** The infinity norm; NaN if any entry is. */
export function maxAbs(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}
