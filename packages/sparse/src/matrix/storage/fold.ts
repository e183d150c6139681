import { TaskfrontError } from '@taskfront/errors';
import { allocate, type Columns, transposeColumns } from './columns';
import { differ, meanOf, RoundOff } from './round-off';

const USE_LU = "use kind: 'lu', or kind: 'auto' for any matrix";

/** What an entry without a mirror image means: that the mirror is 'implied' by symmetry, or that it is 'zero'. */
export type MissingMirror = 'implied' | 'zero';

/** The lower triangle of a symmetric matrix. Entries given on both sides must agree, and count once. */
export function foldToLower(A: Columns, missing: MissingMirror): Columns {
  if (A.rows !== A.cols) {
    const message = `The matrix is ${A.rows} × ${A.cols}, but a symmetric matrix must be square. Check its dimensions.`;
    throw new TaskfrontError('NOT_SYMMETRIC', message);
  }
  if (missing === 'implied' && !(sidesOf(A) & ABOVE)) return A;

  const n = A.cols;
  const T = transposeColumns(A);
  const colPtr = allocate(Int32Array, n + 1);
  const rowIdx = allocate(Int32Array, A.colPtr[n]);
  const values = allocate(Float64Array, A.colPtr[n]);
  const roundOff = new RoundOff(A);
  let count = 0;
  for (let col = 0; col < n; col++) {
    const pEnd = A.colPtr[col + 1];
    const qEnd = T.colPtr[col + 1];
    let p = A.colPtr[col];
    let q = T.colPtr[col];
    while (p < pEnd && A.rowIdx[p] < col) p++;
    while (q < qEnd && T.rowIdx[q] < col) q++;
    while (p < pEnd || q < qEnd) {
      const lowerRow = p < pEnd ? A.rowIdx[p] : n;
      const upperRow = q < qEnd ? T.rowIdx[q] : n;
      const row = Math.min(lowerRow, upperRow);
      const lower = lowerRow === row ? A.values[p++] : 0;
      const upper = upperRow === row ? T.values[q++] : 0;
      rowIdx[count] = row;
      if (lower === upper) values[count++] = lower;
      else if (lowerRow !== upperRow && missing === 'implied') values[count++] = lower + upper;
      else if (differ(lower, upper, roundOff.diagonalScale(row, col)) && !roundOff.isUnderflow(lower, upper, row, col))
        throw unsymmetric(row, col, lower, upper, wayOut(A, missing));
      else values[count++] = meanOf(lower, upper, roundOff.diagonal(row), roundOff.diagonal(col));
    }
    colPtr[col + 1] = count;
  }
  return { rows: n, cols: n, colPtr, rowIdx: rowIdx.slice(0, count), values: values.slice(0, count) };
}

export const BELOW = 1;
export const ABOVE = 2;

/** The sides of the diagonal on which entries are stored, as a sum of those flags. */
export function sidesOf({ cols, colPtr, rowIdx }: Columns): number {
  let sides = 0;
  for (let j = 0; j < cols && sides !== BELOW + ABOVE; j++) {
    if (colPtr[j] === colPtr[j + 1]) continue;
    if (rowIdx[colPtr[j]] < j) sides |= ABOVE;
    if (rowIdx[colPtr[j + 1] - 1] > j) sides |= BELOW;
  }
  return sides;
}

function wayOut(A: Columns, missing: MissingMirror): string {
  if (missing === 'implied') return 'If it is meant so, do not mark it as symmetric.';
  if (sidesOf(A) === BELOW + ABOVE) return `For an unsymmetric matrix, ${USE_LU}.`;
  const marks = 'symmetric: true, or "symmetric" in a Matrix Market banner';
  return `Only one triangle is stored: if the other is implied, mark the matrix as symmetric (${marks}). Otherwise ${USE_LU}.`;
}

function unsymmetric(row: number, col: number, lower: number, upper: number, advice: string): TaskfrontError {
  const entries = `entry (${row}, ${col}) is ${lower} but entry (${col}, ${row}) is ${upper}, counting from 0`;
  return new TaskfrontError('NOT_SYMMETRIC', `The matrix is not symmetric: ${entries}. ${advice}`, { row, col });
}
