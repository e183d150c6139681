// Matrices whose arrays several threads read.
import { invalid } from '@taskfront/errors';
import { allocate, type Scalable } from './columns';

type Stored = Int32Array | Float64Array;

const isShared = ({ buffer }: Stored): boolean => buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

/** A host without shared memory runs every task on the calling thread, where any array serves. */
export const isInSharedMemory = ({ colPtr, rowIdx, values }: Scalable): boolean =>
  typeof SharedArrayBuffer !== 'function' || [colPtr, rowIdx, values].every(isShared);

function sharedCopy<List extends Stored>(array: List): List {
  const Type = array.constructor as { new (length: number): List; BYTES_PER_ELEMENT: number };
  const copy = allocate(Type, array.length, true);
  copy.set(array);
  return copy;
}

export function copyToSharedMemory<Matrix extends Scalable>(A: Matrix): Matrix {
  return { ...A, colPtr: sharedCopy(A.colPtr), rowIdx: sharedCopy(A.rowIdx), values: sharedCopy(A.values) };
}

/** By their row indices, the patterns that this thread has found good. */
const checked = new WeakMap<Int32Array, Omit<Scalable, 'values'>>();

/** Checks arrays that are to be taken as they are. A pattern is read only the first time. */
export function checkInPlace(A: Scalable): void {
  const { rows, cols, symmetric, colPtr, rowIdx, values } = A ?? {};
  const hasFields =
    colPtr instanceof Int32Array &&
    rowIdx instanceof Int32Array &&
    values instanceof Float64Array &&
    typeof symmetric === 'boolean';
  const fits =
    hasFields &&
    Number.isInteger(rows) &&
    rows >= 0 &&
    colPtr.length === cols + 1 &&
    (rows === cols || !symmetric) &&
    colPtr[0] === 0 &&
    colPtr[cols] <= rowIdx.length &&
    rowIdx.length === values.length;
  if (!fits) throw invalid('fromShared takes a matrix as a codelet gets it. For other arrays, use fromCsc.');
  const known = checked.get(rowIdx);
  if (known?.colPtr === colPtr && known.rows === rows && known.symmetric === symmetric) return;
  for (let j = 0; j < cols; j++) {
    let isGood = colPtr[j] <= colPtr[j + 1];
    for (let p = colPtr[j], least = symmetric ? j : 0; isGood && p < colPtr[j + 1]; least = rowIdx[p++] + 1)
      isGood = rowIdx[p] >= least && rowIdx[p] < rows;
    if (!isGood)
      throw invalid(`Column ${j} is not stored as a SparseMatrix stores it. For such arrays, use fromCsc.`, j);
  }
  checked.set(rowIdx, { rows, cols, symmetric, colPtr, rowIdx });
}
