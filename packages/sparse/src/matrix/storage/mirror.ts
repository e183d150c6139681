// From the lower triangle of a symmetric matrix to both.

import { real, scratch } from '@taskfront/loops';
import { accumulate, allocate, checkCount, type Scalable } from './columns';
import type { ComplexSymmetry } from './complex-columns';

/** A matrix that is not marked symmetric comes back as it is. */
export function mirrored(A: Scalable): Scalable {
  if (!A.symmetric) return A;
  const count = countBothTriangles(A);
  checkCount(count, 'entries');
  const n = A.cols;
  const full = {
    rows: n,
    cols: n,
    colPtr: allocate(Int32Array, n + 1),
    rowIdx: allocate(Int32Array, count),
    values: allocate(Float64Array, count),
    symmetric: false,
  };
  mirrorInto(A, full);
  return full;
}

/** The real and the imaginary part, if there is one, with both triangles. */
export function expandParts(stored: Scalable[], symmetry: ComplexSymmetry): Scalable[] {
  const parts = stored.map((part) => mirrored(part));
  if (symmetry !== 'hermitian') return parts;
  const { cols, colPtr, rowIdx, values } = parts[1];
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1] && rowIdx[p] < j; p++) values[p] = 0 - values[p];
  }
  return parts;
}

/** `mirrored` in the subset. The count must be known to fit. */
export function bothTriangles(A: Scalable): Scalable {
  if (!A.symmetric) return A;
  const n = A.cols;
  const count = countBothTriangles(A) | 0;
  const colPtr = new Int32Array(n + 1);
  const full: Scalable = {
    rows: n,
    cols: n,
    colPtr,
    rowIdx: scratch(count),
    values: new Float64Array(count),
    symmetric: false,
  };
  mirrorInto(A, full);
  return full;
}

export function countBothTriangles({ cols, colPtr, rowIdx }: Scalable): real {
  let diagonal = 0;
  for (let j = 0; j < cols; j++) if (colPtr[j] < colPtr[j + 1] && rowIdx[colPtr[j]] === j) diagonal++;
  return 2 * real(colPtr[cols]) - diagonal;
}

/** Each column is filled from its end, which leaves the pointers at the starts. They must be zero. */
function mirrorInto({ cols, colPtr, rowIdx, values }: Scalable, full: Scalable): void {
  const { colPtr: ends, rowIdx: fullRows, values: fullValues } = full;
  for (let j = 0; j < cols; j++) {
    ends[j] += colPtr[j + 1] - colPtr[j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) if (rowIdx[p] !== j) ends[rowIdx[p]]++;
  }
  accumulate(ends);
  for (let j = cols - 1; j >= 0; j--) {
    for (let p = colPtr[j + 1] - 1, start = colPtr[j]; p >= start; p--) {
      const i = rowIdx[p];
      const own = --ends[j];
      fullRows[own] = i;
      fullValues[own] = values[p];
      if (i === j) continue;
      const mirrored = --ends[i];
      fullRows[mirrored] = j;
      fullValues[mirrored] = values[p];
    }
  }
}
