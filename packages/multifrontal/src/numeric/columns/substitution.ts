// The substitutions of an LU by columns.

import { firstNotFinite } from '@taskfront/sparse';
import type { ColumnArrays } from './columns';
import { dot, subtract } from './left-looking';

/** Returns whether the solution is finite. */
export function solveByColumns(arrays: ColumnArrays, transposed: boolean): boolean {
  const { x, vector, rows, columns, rowAt, rowScale, columnScale } = arrays;
  const n = x.length;
  // In x, both a row and the column that it is the pivot of have the row's place.
  if (transposed) {
    for (let k = 0; k < n; k++) x[rowAt[k]] = vector[columns[k]] * columnScale[columns[k]];
    substituteTransposed(arrays);
    for (let k = 0; k < n; k++) vector[rows[k]] = x[k] * rowScale[rows[k]];
  } else {
    for (let k = 0; k < n; k++) x[k] = vector[rows[k]] * rowScale[rows[k]];
    substitute(arrays);
    for (let k = 0; k < n; k++) vector[columns[k]] = x[rowAt[k]] * columnScale[columns[k]];
  }
  return firstNotFinite(vector) < 0;
}

/** The blocks from the last to the first. */
function substitute(arrays: ColumnArrays): void {
  const { x, values } = arrays;
  const { blockStart, start, above, index, source, scale } = arrays;
  const { rowAt, pivots } = arrays;
  const { start: lowerStart, index: lowerIndex, value: lowerValue } = arrays.lower;
  const { start: upperStart, index: upperIndex, value: upperValue } = arrays.upper;
  for (let block = blockStart.length - 1; block > 0; block--) {
    const from = blockStart[block - 1];
    const last = blockStart[block] - 1;
    for (let k = from; k < last; k++)
      subtract(x, lowerIndex, lowerValue, lowerStart[k], lowerStart[k + 1], x[rowAt[k]]);
    for (let k = last; k >= from; k--) {
      const solved = x[rowAt[k]] / pivots[2 * k];
      x[rowAt[k]] = solved;
      subtract(x, upperIndex, upperValue, upperStart[k], upperStart[k + 1], solved);
      for (let q = above[k], end = start[k + 1]; q < end; q++) x[index[q]] -= values[source[q]] * scale[q] * solved;
    }
  }
}

function substituteTransposed(arrays: ColumnArrays): void {
  const { x, values } = arrays;
  const { blockStart, start, above, index, source, scale } = arrays;
  const { lower, upper, rowAt, pivots } = arrays;
  for (let block = 1; block < blockStart.length; block++) {
    const from = blockStart[block - 1];
    const last = blockStart[block] - 1;
    for (let k = from; k <= last; k++) {
      let sum = x[rowAt[k]] - dot(upper, k, x);
      for (let q = above[k], end = start[k + 1]; q < end; q++) sum -= values[source[q]] * scale[q] * x[index[q]];
      x[rowAt[k]] = sum / pivots[2 * k];
    }
    for (let k = last - 1; k >= from; k--) x[rowAt[k]] -= dot(lower, k, x);
  }
}
