// Lines that no matching covers would wait in every front for a pivot that never comes, and end in a dense one. Leaving
// them out beforehand loses no rank, unless values cancel, which the test of rank then shows.
import { largestMagnitude, SparseMatrix, weightedMatching } from '@taskfront/sparse';

export interface Lines {
  rows: number[];
  cols: number[];
}

/** The lines outside a largest matching of the nonzero entries, but for those in the columns `without`. B is not wide. */
export function unmatchedLines(B: SparseMatrix, without: readonly number[] = []): Lines {
  const { rows, cols, rowIdx, nnz } = B;
  const values = B.values.slice(0, nnz);
  for (const j of without) values.fill(0, B.colPtr[j], B.colPtr[j + 1]);
  const colPtr = new Int32Array(rows + 1).fill(nnz);
  colPtr.set(B.colPtr);
  const square = SparseMatrix.wrap({ rows, cols: rows, colPtr, rowIdx, values });
  const lines: Lines = { rows: [], cols: [] };
  for (const [j, i] of weightedMatching(square, square, false).rowOf.entries()) {
    if (j < cols && square.get(i, j) !== 0) continue;
    lines.rows.push(i);
    if (j < cols) lines.cols.push(j);
  }
  return lines;
}

export const isEmptyColumn = ({ colPtr, values }: SparseMatrix, j: number): boolean =>
  largestMagnitude(values.subarray(colPtr[j], colPtr[j + 1])) === 0;
