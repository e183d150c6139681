import { accumulate, allocate, checkCount } from './columns';
import { differ, foldToLower } from './fold';
import { SparseMatrix } from './sparse-matrix';

/** `A` itself when it is marked symmetric. Otherwise its lower triangle, if it is symmetric to round-off. */
export function lowerTriangle(A: SparseMatrix): SparseMatrix {
  return A.symmetric ? A : SparseMatrix.wrap({ ...foldToLower(A, 'zero'), symmetric: true });
}

/** Both triangles of a matrix marked symmetric. Any other matrix comes back as it is. */
export function expandSymmetric(A: SparseMatrix): SparseMatrix {
  if (!A.symmetric) return A;
  const n = A.cols;
  const colPtr = allocate(Int32Array, n + 1);
  let count = A.nnz;
  for (let j = 0; j < n; j++) {
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      colPtr[j + 1]++;
      if (A.rowIdx[p] === j) continue;
      colPtr[A.rowIdx[p] + 1]++;
      count++;
    }
  }
  checkCount(count, 'entries');
  accumulate(colPtr);
  const next = colPtr.slice(0, n);
  const rowIdx = allocate(Int32Array, count);
  const values = allocate(Float64Array, count);
  for (let j = 0; j < n; j++) {
    for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
      const i = A.rowIdx[p];
      rowIdx[next[j]] = i;
      values[next[j]++] = A.values[p];
      if (i === j) continue;
      rowIdx[next[i]] = j;
      values[next[i]++] = A.values[p];
    }
  }
  return SparseMatrix.wrap({ rows: n, cols: n, colPtr, rowIdx, values });
}

/**
 * Whether each entry equals its mirror image to round-off. Unlike `lowerTriangle`, this gives the diagonal no say, since
 * a huge entry there would excuse any difference beside it.
 */
export function isSymmetric({ rows, cols, colPtr, rowIdx, values, symmetric }: SparseMatrix): boolean {
  if (symmetric || rows !== cols) return symmetric;
  // For each column, its first entry above the diagonal that has not met its mirror image.
  const next = colPtr.slice(0, cols);
  const skipZeros = (j: number, before: number): boolean => {
    for (; next[j] < colPtr[j + 1] && rowIdx[next[j]] < before; next[j]++) if (values[next[j]] !== 0) return false;
    return true;
  };
  for (let j = 0; j < cols; j++) {
    if (!skipZeros(j, j)) return false;
    for (let p = next[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      if (i === j) continue;
      if (!skipZeros(i, j)) return false;
      if (differ(values[p], next[i] < colPtr[i + 1] && rowIdx[next[i]] === j ? values[next[i]++] : 0, 0)) return false;
    }
  }
  return true;
}
