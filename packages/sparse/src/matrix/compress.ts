import { accumulate, allocate, type Columns, transposeColumns } from './columns';

/** Entries in any order, with repeats. Indices are 0-based and known to be in range. */
export interface Entries {
  rows: number;
  cols: number;
  i: Int32Array;
  j: Int32Array;
  values: Float64Array;
}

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

/** Makes the rows of each column ascending and unique. Columns that already are come back as they were. */
export function sortColumns(A: Columns): Columns {
  return isSorted(A) ? A : sumRepeats(transposeColumns(transposeColumns(A)));
}

function isSorted({ cols, colPtr, rowIdx }: Columns): boolean {
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j] + 1, end = colPtr[j + 1]; p < end; p++) {
      if (rowIdx[p] <= rowIdx[p - 1]) return false;
    }
  }
  return true;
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
