// The loops of an LU by columns: its factorization in slices, and its substitution. column-lu.ts drives them.

import { real, realScratch } from '@taskfront/loops';
import { firstNotFinite } from '@taskfront/sparse';
import { type Arrangement, BlockColumns } from './block-columns';
import { dot, LeftLooking, subtract, type Triangle } from './left-looking';

/** What `advance` returns in place of a column. */
export const GROWN = -1;
export const FULL = -2;

/** The arrays that the driver fills, and those that it reads. */
export interface ColumnArrays {
  values: Float64Array;
  rowScale: Float64Array;
  columnScale: Float64Array;
  /** A right-hand side, and then its solution. */
  vector: Float64Array;
  /** See BlockColumns and LeftLooking. */
  rows: Int32Array;
  columns: Int32Array;
  lower: Triangle;
  upper: Triangle;
  pivots: Float64Array;
  rowAt: Int32Array;
  columnAt: Int32Array;
}

export class Columns {
  readonly arrays: ColumnArrays;
  readonly matrix: BlockColumns;
  readonly lu: LeftLooking;
  private readonly x: Float64Array;
  private readonly values: Float64Array;

  /** With room for `entries` in each of L and U. */
  constructor(arrangement: Arrangement, entries: number) {
    const n = arrangement.pattern.cols;
    const matrix = new BlockColumns(arrangement);
    const lu = new LeftLooking(matrix, entries);
    const { rows, columns } = matrix;
    const { lower, upper, pivots, rowAt, columnAt } = lu;
    const values = realScratch(matrix.index.length);
    const rowScale = realScratch(n);
    const columnScale = realScratch(n);
    const vector = realScratch(n);
    this.matrix = matrix;
    this.lu = lu;
    this.x = realScratch(n);
    this.values = values;
    this.arrays = { values, rowScale, columnScale, vector, rows, columns, lower, upper, pivots, rowAt, columnAt };
  }

  /** Factorizes columns from this one on, for about so many multiply-adds and entries. Returns the next. */
  advance(from: number, work: real): number {
    const { lu, values } = this;
    const { start, columns } = this.matrix;
    let k = from;
    for (
      const limit = lu.work + 8 * real(start[from]) + work;
      k < columns.length && limit > lu.work + 8 * real(start[k]);
      k++
    ) {
      if (!lu.hasRoom(k)) return FULL;
      if (!lu.factorize(values, k)) return GROWN;
    }
    return k;
  }

  /** The other entries all reach a pivot or a multiplier, which are checked. */
  isFiniteAboveBlocks(): boolean {
    const { values } = this;
    const { coupled } = this.matrix;
    for (let e = 0; e < coupled.length; e++) if (!Number.isFinite(values[coupled[e]])) return false;
    return true;
  }

  /** Returns whether the solution is finite. */
  solve(transposed: boolean): boolean {
    const { x } = this;
    const { vector, rows, columns, rowAt, rowScale, columnScale } = this.arrays;
    const n = x.length;
    // In x, both a row and the column that it is the pivot of have the row's place.
    if (transposed) {
      for (let k = 0; k < n; k++) x[rowAt[k]] = vector[columns[k]] * columnScale[columns[k]];
      this.substituteTransposed();
      for (let k = 0; k < n; k++) vector[rows[k]] = x[k] * rowScale[rows[k]];
    } else {
      for (let k = 0; k < n; k++) x[k] = vector[rows[k]] * rowScale[rows[k]];
      this.substitute();
      for (let k = 0; k < n; k++) vector[columns[k]] = x[rowAt[k]] * columnScale[columns[k]];
    }
    return firstNotFinite(vector) < 0;
  }

  /** The blocks from the last to the first. */
  private substitute(): void {
    const { x, values } = this;
    const { blockStart, start, above, index, source, scale } = this.matrix;
    const { rowAt, pivots } = this.lu;
    const { start: lowerStart, index: lowerIndex, value: lowerValue } = this.lu.lower;
    const { start: upperStart, index: upperIndex, value: upperValue } = this.lu.upper;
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

  private substituteTransposed(): void {
    const { x, values } = this;
    const { blockStart, start, above, index, source, scale } = this.matrix;
    const { lower, upper, rowAt, pivots } = this.lu;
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
}
