// Takes in the caller's matrices.

import { sameIntegers } from '@taskfront/dense';
import { invalid, TaskfrontError } from '@taskfront/errors';
import { compiled } from '@taskfront/loops';
import {
  BlockMatrix,
  checkFinite,
  checkStructure,
  exactLowerTriangle,
  expandSymmetric,
  firstDamaged,
  firstNotFinite,
  lowerTriangle,
  type Pattern,
  SparseMatrix,
  spread,
} from '@taskfront/sparse';
import { copyOut } from './copy-out';
import { pass, withLoopsNow } from './pooled-loops';

const LOOPS = compiled({ firstDamaged, firstNotFinite, exactLowerTriangle });

export type Matrix = SparseMatrix | BlockMatrix;

/** The pattern of a matrix as a method stores it: the lower triangle if `symmetric`, else every entry. */
export interface StoredPattern extends Pattern {
  symmetric: boolean;
}

/** It may share the caller's arrays. */
export function checked(A: Matrix): SparseMatrix {
  if (A instanceof BlockMatrix) return A.view();
  checkStructure(A, (structure) => pass(A.cols + A.nnz, LOOPS.firstDamaged, structure));
  return A;
}

/** As `checked`, but without a pass over the structure. */
export function unchecked(A: Matrix): SparseMatrix {
  if (A instanceof BlockMatrix) return A.view();
  checkStructure(A, () => -1);
  return A;
}

/** A checked matrix, stored as a method needs it. */
export function stored(A: SparseMatrix, symmetric: boolean): SparseMatrix {
  if (symmetric) return A.symmetric ? A : folded(A);
  if (A.rows !== A.cols) throw invalid(`An LU needs a square matrix, but this one is ${A.rows} × ${A.cols}.`);
  return expandSymmetric(A);
}

function folded(A: SparseMatrix): SparseMatrix {
  const { cols, nnz } = A;
  if (A.rows !== cols) return lowerTriangle(A);
  return withLoopsNow(cols + nnz, (loops) => {
    const lower = loops.call(LOOPS.exactLowerTriangle, A);
    if (lower.cols !== cols) return lowerTriangle(A);
    const [colPtr, count] = [lower.colPtr.slice(), lower.colPtr[cols]];
    return SparseMatrix.wrap({
      ...lower,
      colPtr,
      rowIdx: lower.rowIdx.slice(0, count),
      values: lower.values.slice(0, count),
    });
  });
}

export function withValues(pattern: StoredPattern, values: Float64Array): SparseMatrix {
  const { cols, colPtr, rowIdx, symmetric } = pattern;
  return SparseMatrix.wrap({ rows: cols, cols, colPtr, rowIdx, values, symmetric });
}

/** In shared memory. The pattern outlives the values, so it has a buffer of its own. */
export function copyMatrix(A: SparseMatrix, threads: number, borrowsValues = false): SparseMatrix {
  const { rows, cols, nnz, symmetric, groups } = A;
  const values = A.values.subarray(0, nnz);
  const pattern = copyOut({ colPtr: A.colPtr, rowIdx: A.rowIdx.subarray(0, nnz) }, threads);
  const own = { values: borrowsValues ? values : copyOut(values, threads), groups: groups?.slice() };
  return SparseMatrix.wrap({ rows, cols, symmetric, ...pattern, ...own });
}

function hasPattern(A: SparseMatrix, { cols, colPtr, rowIdx, symmetric }: StoredPattern, threads: number): boolean {
  const isAlike =
    A instanceof SparseMatrix && A.rows === cols && A.symmetric === symmetric && A.values.length === rowIdx.length;
  return isAlike && sameIntegers(A.colPtr, colPtr, threads) && sameIntegers(A.rowIdx, rowIdx, threads);
}

export function mismatch(cause: string, position?: { row: number; col: number }): TaskfrontError {
  const message = `${cause} Call factorize for a new pattern, or store explicit zeros where entries will appear.`;
  return new TaskfrontError('PATTERN_MISMATCH', message, position);
}

export const offPattern = (row: number, col: number): TaskfrontError =>
  mismatch(`Entry (${row}, ${col}), counting from 0, is not in the pattern that was analyzed.`, { row, col });

/** A's values, one for each entry of the pattern; an entry that A lacks is 0. They may be the caller's own array. */
export function valuesOn(pattern: StoredPattern, given: Matrix, threads = 1): Float64Array {
  const direct = given instanceof BlockMatrix ? given.view() : given;
  if (hasPattern(direct, pattern, threads)) return direct.values;
  const A = stored(checked(given), pattern.symmetric);
  if (hasPattern(A, pattern, threads)) return A.values;
  if (A.cols !== pattern.cols)
    throw mismatch(`The matrix has order ${A.cols}, but the one analyzed has order ${pattern.cols}.`);
  return spread(A, pattern, offPattern);
}

const searchFinite = (values: Float64Array): number => pass(values.length, LOOPS.firstNotFinite, values);

export const checkValues = (A: SparseMatrix): void => checkFinite(A, searchFinite);

function firstNotNumber(vector: ArrayLike<number>): number {
  if (vector instanceof Float64Array) return searchFinite(vector);
  for (let i = 0; i < vector.length; i++) if (!Number.isFinite(vector[i])) return i;
  return -1;
}

export function checkVector(vector: ArrayLike<number>, n: number, name: string): void {
  if (typeof vector !== 'object' || vector === null || !Number.isInteger(vector.length)) {
    throw invalid(`${name} must be an array of numbers or a Float64Array, not ${String(vector)}.`);
  }
  if (vector.length !== n) throw invalid(`${name} has ${vector.length} elements, but must have ${n}.`);
  const index = firstNotNumber(vector);
  if (index < 0) return;
  const value = typeof vector[index] === 'string' ? `the string "${vector[index]}"` : String(vector[index]);
  throw invalid(`Element ${index} of ${name}, counting from 0, is ${value}. Each must be a finite number.`, index);
}
