import { accumulate, allocate, checkCount } from './columns';
import { foldToLower } from './fold';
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
