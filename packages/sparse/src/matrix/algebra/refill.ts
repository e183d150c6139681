// Puts the values of one matrix on the pattern of another.
import { invalid, TaskfrontError } from '@taskfront/errors';
import { allocate, type Columns, type Scalable } from '../storage/columns';
import { foldToLower } from '../storage/fold';
import { mirrored } from '../storage/mirror';
import { shapeOf } from './sum';

function areEqual(a: Int32Array, b: Int32Array, count: number): boolean {
  if (a === b) return true;
  for (let k = 0; k < count; k++) if (a[k] !== b[k]) return false;
  return true;
}

type Pattern = Omit<Columns, 'values'>;

export function haveOnePattern(A: Pattern, B: Pattern): boolean {
  if (A.rows !== B.rows || A.cols !== B.cols) return false;
  return areEqual(A.colPtr, B.colPtr, A.cols + 1) && areEqual(A.rowIdx, B.rowIdx, A.colPtr[A.cols]);
}

/** One value for each entry of the pattern, and 0 where A has none. `misfit` makes the error for an entry off it. */
export function spread(
  A: Columns,
  { colPtr, rowIdx }: Pick<Columns, 'colPtr' | 'rowIdx'>,
  misfit: (row: number, col: number) => Error,
): Float64Array {
  const values = allocate(Float64Array, colPtr[A.cols]);
  for (let col = 0; col < A.cols; col++) {
    for (let p = A.colPtr[col], q = colPtr[col], end = colPtr[col + 1]; p < A.colPtr[col + 1]; p++) {
      const row = A.rowIdx[p];
      while (q < end && rowIdx[q] < row) q++;
      if (q === end || rowIdx[q] !== row) throw misfit(row, col);
      values[q] = A.values[p];
    }
  }
  return values;
}

function offOut(row: number, col: number): Error {
  const message = `Entry (${row}, ${col}) of the result, counting from 0, is not in the pattern of out. Call without out for a new pattern.`;
  return new TaskfrontError('PATTERN_MISMATCH', message, { row, col });
}

/** `out` changes only if the whole result fits it. */
export function refill(out: Scalable, result: Scalable): void {
  if (out.rows !== result.rows || out.cols !== result.cols) {
    throw invalid(`out is ${shapeOf(out)}, but the result is ${shapeOf(result)}.`);
  }
  const stored = !out.symmetric ? mirrored(result) : result.symmetric ? result : foldToLower(result, 'zero');
  out.values.set(haveOnePattern(out, stored) ? stored.values : spread(stored, out, offOut));
}
