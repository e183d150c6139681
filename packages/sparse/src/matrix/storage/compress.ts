import { accumulate, allocate, type Columns, transposeColumns } from './columns';

/** Entries in any order, with repeats. Indices are 0-based and known to be in range. */
export interface Entries {
  rows: number;
  cols: number;
  i: Int32Array;
  j: Int32Array;
  values: Float64Array;
}

/** Insertion sort stays in cache and needs no memory. Past this many moves, transposing twice is cheaper. */
const MOVES_PER_ENTRY = 16;

/** Sorts entries into columns and sums repeats, in linear time. The result may take over `i` and `values`. */
export function compress({ rows, cols, i, j, values }: Entries): Columns {
  const colPtr = allocate(Int32Array, cols + 1);
  let byColumn = true;
  for (let k = 0, last = 0; k < j.length; k++) {
    if (j[k] < last) byColumn = false;
    last = j[k];
    colPtr[last + 1]++;
  }
  accumulate(colPtr);
  if (byColumn) return sortColumns({ rows, cols, colPtr, rowIdx: i, values });

  const next = colPtr.slice(0, cols);
  const rowIdx = allocate(Int32Array, i.length);
  const placed = allocate(Float64Array, i.length);
  for (let k = 0; k < j.length; k++) {
    const p = next[j[k]]++;
    rowIdx[p] = i[k];
    placed[p] = values[k];
  }
  return sortColumns({ rows, cols, colPtr, rowIdx, values: placed });
}

/** Makes the rows of each column ascending and unique, in linear time. It may work in the arrays of `A`. */
export function sortColumns(A: Columns): Columns {
  const { cols, colPtr, rowIdx, values } = A;
  let movesLeft = MOVES_PER_ENTRY * colPtr[cols];
  let repeats = false;
  for (let j = 0; j < cols; j++) {
    for (let start = colPtr[j], p = start + 1, end = colPtr[j + 1]; p < end; p++) {
      const row = rowIdx[p];
      if (row > rowIdx[p - 1]) continue;
      const value = values[p];
      let q = p;
      for (; q > start && rowIdx[q - 1] > row; q--) {
        rowIdx[q] = rowIdx[q - 1];
        values[q] = values[q - 1];
      }
      rowIdx[q] = row;
      values[q] = value;
      if (q > start && rowIdx[q - 1] === row) repeats = true;
      movesLeft -= p - q;
      if (movesLeft < 0) return sumRepeats(transposeColumns(transposeColumns(A)));
    }
  }
  return repeats ? sumRepeats(A) : A;
}

function sumRepeats(A: Columns): Columns {
  const { cols, colPtr, rowIdx, values } = A;
  let kept = 0;
  for (let j = 0, p = 0; j < cols; j++) {
    const first = kept;
    for (const end = colPtr[j + 1]; p < end; p++) {
      if (kept > first && rowIdx[kept - 1] === rowIdx[p]) {
        values[kept - 1] += values[p];
      } else {
        rowIdx[kept] = rowIdx[p];
        values[kept++] = values[p];
      }
    }
    colPtr[j + 1] = kept;
  }
  return kept === rowIdx.length ? A : { ...A, rowIdx: rowIdx.slice(0, kept), values: values.slice(0, kept) };
}
