// Takes in the caller's matrices.
import { TaskfrontError } from '@taskfront/errors';
import { sharedArray } from '@taskfront/runtime';
import { BlockMatrix, checkStructure, lowerTriangle, type Pattern, SparseMatrix } from '@taskfront/sparse';

export type Matrix = SparseMatrix | BlockMatrix;

/** The checked lower triangle. It may share the caller's arrays. */
export function lowerOf(A: Matrix): SparseMatrix {
  if (A instanceof BlockMatrix) return A.view();
  checkStructure(A);
  return lowerTriangle(A);
}

export function copyPattern({ cols, colPtr, rowIdx }: Pattern): Pattern {
  const copy = sharedArray(Int32Array, cols + 1 + colPtr[cols]);
  copy.set(colPtr);
  copy.set(rowIdx.subarray(0, colPtr[cols]), cols + 1);
  return { cols, colPtr: copy.subarray(0, cols + 1), rowIdx: copy.subarray(cols + 1) };
}

function sameIntegers(a: Int32Array, b: Int32Array): boolean {
  if (a.length !== b.length) return false;
  if (typeof Buffer === 'function') {
    const bytes = (array: Int32Array): Uint8Array => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    return Buffer.compare(bytes(a), bytes(b)) === 0;
  }
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function hasPattern(A: SparseMatrix, { colPtr, rowIdx }: Pattern): boolean {
  const whole = A instanceof SparseMatrix && A.symmetric && A.values.length === rowIdx.length;
  return whole && sameIntegers(A.colPtr, colPtr) && sameIntegers(A.rowIdx, rowIdx);
}

function mismatch(cause: string, position?: { row: number; col: number }): TaskfrontError {
  const message = `${cause} Call factorize for a new pattern, or store explicit zeros where entries will appear.`;
  return new TaskfrontError('PATTERN_MISMATCH', message, position);
}

/** A's values, one for each entry of the pattern; an entry that A lacks is 0. They may be the caller's own array. */
export function valuesOn(pattern: Pattern, given: Matrix): Float64Array {
  const direct = given instanceof BlockMatrix ? given.view() : given;
  if (hasPattern(direct, pattern)) return direct.values;
  const A = lowerOf(given);
  if (hasPattern(A, pattern)) return A.values;
  const { cols, colPtr, rowIdx } = pattern;
  if (A.cols !== cols) throw mismatch(`The matrix has order ${A.cols}, but the one analyzed has order ${cols}.`);
  const values = new Float64Array(rowIdx.length);
  for (let col = 0; col < cols; col++) {
    for (let p = A.colPtr[col], q = colPtr[col], end = colPtr[col + 1]; p < A.colPtr[col + 1]; p++) {
      const row = A.rowIdx[p];
      while (q < end && rowIdx[q] < row) q++;
      if (q === end || rowIdx[q] !== row) {
        throw mismatch(`Entry (${row}, ${col}), counting from 0, is not in the pattern that was analyzed.`, {
          row,
          col,
        });
      }
      values[q] = A.values[p];
    }
  }
  return values;
}
