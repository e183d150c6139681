// Parts of a matrix: a submatrix, a triangle, a diagonal.
import { accumulate, allocate, findEntry, type Scalable } from '../storage/columns';
import { sortColumns } from '../storage/compress';
import { mirrored } from '../storage/mirror';
import { Draft } from './draft';

const isAscending = (list: Int32Array): boolean => list.every((index, k) => k === 0 || index > list[k - 1]);

/** A[rows, cols]. An index may repeat. A symmetric matrix stays so if the two lists are equal. */
export function submatrix(A: Scalable, rows: Int32Array, cols: Int32Array): Scalable {
  const symmetric = A.symmetric && rows.length === cols.length && rows.every((index, k) => index === cols[k]);
  const { colPtr, rowIdx, values } = symmetric && isAscending(rows) ? A : mirrored(A);
  // Row i becomes the rows places[starts[i]] to places[starts[i + 1] - 1].
  const starts = allocate(Int32Array, A.rows + 1);
  const places = allocate(Int32Array, rows.length);
  for (let k = 0; k < rows.length; k++) starts[rows[k]]++;
  accumulate(starts);
  for (let k = rows.length - 1; k >= 0; k--) places[--starts[rows[k]]] = k;

  const draft = new Draft(
    rows.length,
    cols.length,
    cols.reduce((count, j) => count + colPtr[j + 1] - colPtr[j], 0),
  );
  for (let c = 0, count = 0; c < cols.length; draft.colPtr[++c] = count) {
    for (let p = colPtr[cols[c]], end = colPtr[cols[c] + 1]; p < end; p++) {
      for (let q = starts[rowIdx[p]], last = starts[rowIdx[p] + 1]; q < last; q++) {
        if (symmetric && places[q] < c) continue;
        if (count === draft.rowIdx.length) draft.grow(count + 1, count);
        draft.rowIdx[count] = places[q];
        draft.values[count++] = values[p];
      }
    }
  }
  return { ...sortColumns(draft.finish(symmetric)), symmetric };
}

/** The entries whose column less their row lies from `lowest` to `highest`. */
export function band(A: Scalable, lowest: number, highest: number): Scalable {
  const { rows, cols, colPtr, rowIdx, values } = highest > 0 ? mirrored(A) : A;
  const draft = new Draft(rows, cols, colPtr[cols]);
  for (let j = 0, count = 0; j < cols; draft.colPtr[++j] = count) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      if (j - rowIdx[p] < lowest || j - rowIdx[p] > highest) continue;
      draft.rowIdx[count] = rowIdx[p];
      draft.values[count++] = values[p];
    }
  }
  return draft.finish(false);
}

/** The entries whose column is their row plus `offset`. */
export function diagonalOf(A: Scalable, offset: number): Float64Array<ArrayBuffer> {
  const above = A.symmetric ? -Math.abs(offset) : offset;
  const [row, col] = [Math.max(0, -above), Math.max(0, above)];
  const diagonal = allocate(Float64Array, Math.max(0, Math.min(A.rows - row, A.cols - col)));
  for (let k = 0; k < diagonal.length; k++) {
    const p = findEntry(A, row + k, col + k);
    if (p >= 0) diagonal[k] = A.values[p];
  }
  return diagonal;
}
