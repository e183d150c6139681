// The loops of an LU by columns: its factorization, in slices. column-lu.ts drives them.

import { real, realScratch } from '@taskfront/loops';
import { type Arrangement, BlockColumns } from './block-columns';
import { LeftLooking, type Triangle } from './left-looking';

/** What `advance` returns in place of a column. */
export const GROWN = -1;
export const FULL = -2;

/** The arrays that the driver fills, and those that it reads. */
export interface ColumnArrays {
  values: Float64Array;
  rowScale: Float64Array;
  columnScale: Float64Array;
  /** A right-hand side, and then its solution; and the same in the factor's order. A solve writes nothing else. */
  vector: Float64Array;
  x: Float64Array;
  /** See BlockColumns and LeftLooking. */
  rows: Int32Array;
  columns: Int32Array;
  blockStart: Int32Array;
  start: Int32Array;
  above: Int32Array;
  index: Int32Array;
  source: Int32Array;
  scale: Float64Array;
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
  private readonly values: Float64Array;

  /** With room for `entries` in each of L and U. */
  constructor(arrangement: Arrangement, entries: number) {
    const n = arrangement.pattern.cols;
    const matrix = new BlockColumns(arrangement);
    const lu = new LeftLooking(matrix, entries);
    const { rows, columns, blockStart, start, above, index, source, scale } = matrix;
    const { lower, upper, pivots, rowAt, columnAt } = lu;
    const values = realScratch(matrix.index.length);
    const rowScale = realScratch(n);
    const columnScale = realScratch(n);
    const vector = realScratch(n);
    this.matrix = matrix;
    this.lu = lu;
    const x = realScratch(n);
    this.values = values;
    // biome-ignore format: a list
    this.arrays = {
      values, rowScale, columnScale, vector, x, rows, columns, blockStart, start, above, index, source, scale,
      lower, upper, pivots, rowAt, columnAt,
    };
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
}
