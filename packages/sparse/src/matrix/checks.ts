import { invalid, TaskfrontError } from '@taskfront/errors';
import { describe } from './arguments';
import { SparseMatrix } from './sparse-matrix';

/** The index of the first element that is NaN or infinite, or -1. */
export function firstNotFinite(values: Float64Array): number {
  for (let p = 0, count = values.length; p < count; p++) if (!Number.isFinite(values[p])) return p;
  return -1;
}

/** Refuses NaN and Infinity, naming the first such entry. A caller may bring a faster `search`. */
export function checkFinite({ cols, colPtr, rowIdx, values }: SparseMatrix, search = firstNotFinite): void {
  const p = search(values.subarray(0, colPtr[cols]));
  if (p < 0) return;
  const row = rowIdx[p];
  const col = colPtr.findIndex((start) => start > p) - 1;
  const message = `Entry (${row}, ${col}) of the matrix, counting from 0, is ${values[p]}. Every entry must be finite.`;
  throw new TaskfrontError('INVALID_INPUT', message, { row, col });
}

export interface Structure {
  rows: number;
  cols: number;
  symmetric: boolean;
  colPtr: Int32Array;
  rowIdx: Int32Array;
}

/** The first column whose pointer or rows are out of order or out of range, or -1. */
export function firstDamaged({ rows, cols, colPtr, rowIdx, symmetric }: Structure): number {
  for (let j = 0, count = colPtr[cols]; j < cols; j++) {
    const end = colPtr[j + 1];
    if (end < colPtr[j] || end > count) return j;
    let previous = symmetric ? j - 1 : -1;
    for (let p = colPtr[j]; p < end; p++) {
      if (rowIdx[p] <= previous) return j;
      previous = rowIdx[p];
    }
    if (previous >= rows) return j;
  }
  return -1;
}

/** Refuses anything but a SparseMatrix whose arrays, which the user can write to, still describe a matrix. */
export function checkStructure(A: SparseMatrix, search = firstDamaged): void {
  if (!(A instanceof SparseMatrix)) {
    throw invalid(
      `Expected a SparseMatrix, but got ${describe(A)}. Make one with SparseMatrix.fromTriplets, another of its ` +
        'from… methods such as fromDense or fromMathjs, toSparse() or await readMatrix().',
    );
  }
  const { rows, cols, colPtr, rowIdx, values, symmetric } = A;
  const typed = colPtr instanceof Int32Array && rowIdx instanceof Int32Array && values instanceof Float64Array;
  if (!typed || !Number.isInteger(rows) || (symmetric && rows !== cols)) throw damaged('a field was replaced');
  const count = colPtr[cols];
  if (colPtr.length !== cols + 1 || colPtr[0] !== 0 || !(count <= rowIdx.length && count <= values.length)) {
    throw damaged('colPtr does not match the lengths of the arrays');
  }
  const j = search(A);
  if (j < 0) return;
  const end = colPtr[j + 1];
  if (end < colPtr[j] || end > count) throw damaged(`colPtr is out of order at column ${j}`);
  if (rowIdx[end - 1] >= rows) throw damaged(`column ${j} has row ${rowIdx[end - 1]}, which is out of range`);
  throw damaged(`the rows of column ${j} are out of order or out of range`);
}

function damaged(cause: string): TaskfrontError {
  return invalid(`The matrix is damaged: ${cause}. Only its values may be changed; for a new pattern, make a new one.`);
}
