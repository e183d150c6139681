import { type real, realScratch, scratch } from '@taskfront/loops';
import { SparseMatrix } from './sparse-matrix';
import type { Scalable } from './storage/columns';
import { foldToLower } from './storage/fold';
import { mirrored } from './storage/mirror';
import { differ, RoundOff } from './storage/round-off';

/** `A` itself when it is marked symmetric. Otherwise its lower triangle, if it is symmetric to round-off. */
export function lowerTriangle(A: SparseMatrix): SparseMatrix {
  return A.symmetric ? A : SparseMatrix.wrap({ ...foldToLower(A, 'zero'), symmetric: true });
}

/** Both triangles of a matrix marked symmetric. Any other matrix comes back as it is. */
export function expandSymmetric(A: SparseMatrix): SparseMatrix {
  return A.symmetric ? SparseMatrix.wrap(mirrored(A)) : A;
}

/**
 * Whether each entry equals its mirror image to round-off. Unlike `lowerTriangle`, this gives the diagonal no say but
 * in underflow, since a huge entry there would excuse any difference beside it.
 */
export function isSymmetric(A: Scalable): boolean {
  const { rows, cols, colPtr, rowIdx, values, symmetric } = A;
  if (symmetric || rows !== cols) return symmetric;
  // For each column, its first entry above the diagonal that has not met its mirror image.
  const next = scratch(cols + 1);
  next.set(colPtr);
  const roundOff = new RoundOff(A);
  for (let j = 0; j < cols; j++) {
    if (!skipZeros(A, roundOff, next, j, j)) return false;
    for (let p = next[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      if (i === j) continue;
      if (!skipZeros(A, roundOff, next, i, j)) return false;
      const mirror: real = next[i] < colPtr[i + 1] && rowIdx[next[i]] === j ? values[next[i]++] : 0;
      if (differ(values[p], mirror, 0) && !roundOff.isUnderflow(values[p], mirror, i, j)) return false;
    }
  }
  return true;
}

/** Moves next[j] on to row `before`. Returns whether all that it passed is zero, but for underflow. */
function skipZeros(A: Scalable, roundOff: RoundOff, next: Int32Array, j: number, before: number): boolean {
  const { colPtr, rowIdx, values } = A;
  for (; next[j] < colPtr[j + 1] && rowIdx[next[j]] < before; next[j]++) {
    const value = values[next[j]];
    if (value !== 0 && !roundOff.isUnderflow(value, 0, rowIdx[next[j]], j)) return false;
  }
  return true;
}

/** `lowerTriangle` in the subset, for the usual case: each entry has a mirror image that equals it. Otherwise it has no columns. */
export function exactLowerTriangle({ cols, colPtr, rowIdx, values }: Scalable): Scalable {
  const room = Math.min(colPtr[cols], (colPtr[cols] >> 1) + cols);
  const ends = new Int32Array(cols + 1);
  const lowerRows = scratch(room);
  const lowerValues = realScratch(room);
  const next = scratch(cols + 1);
  next.set(colPtr);
  let exact = true;
  for (let j = 0, q = 0; exact && j < cols; j++) {
    for (let p = next[j]; exact && p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      exact = i === j || (i > j && next[i] < colPtr[i + 1] && rowIdx[next[i]] === j && values[next[i]++] === values[p]);
      if (!exact) break;
      lowerRows[q] = i;
      lowerValues[q++] = values[p];
    }
    ends[j + 1] = q;
  }
  return { rows: cols, cols: exact ? cols : 0, colPtr: ends, rowIdx: lowerRows, values: lowerValues, symmetric: true };
}
