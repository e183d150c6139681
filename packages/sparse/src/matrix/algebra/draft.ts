import { allocate, checkCount, MAX_COUNT, type Scalable } from '../storage/columns';

/** Pages that are never touched cost nothing, so a longer array is cut without a copy. */
const LONGEST_COPIED = 2 ** 16;

/** The arrays of a result whose number of entries is known only once it has been computed. */
export class Draft {
  readonly colPtr: Int32Array;
  rowIdx: Int32Array;
  values: Float64Array;

  constructor(
    private readonly rows: number,
    private readonly cols: number,
    room: number,
  ) {
    checkCount(rows, 'rows');
    checkCount(cols, 'columns');
    this.colPtr = allocate(Int32Array, cols + 1);
    this.rowIdx = allocate(Int32Array, Math.min(room, MAX_COUNT));
    this.values = allocate(Float64Array, this.rowIdx.length);
  }

  /** Makes room for `needed` entries, and keeps the first `count`. */
  grow(needed: number, count: number): void {
    checkCount(needed, 'entries');
    const { rowIdx, values } = this;
    this.rowIdx = allocate(Int32Array, Math.min(2 * needed, MAX_COUNT));
    this.values = allocate(Float64Array, this.rowIdx.length);
    this.rowIdx.set(rowIdx.subarray(0, count));
    this.values.set(values.subarray(0, count));
  }

  finish(symmetric: boolean): Scalable {
    const { rows, cols, colPtr, rowIdx, values } = this;
    const count = colPtr[cols];
    const cut = count > LONGEST_COPIED ? 'subarray' : 'slice';
    return { rows, cols, colPtr, rowIdx: rowIdx[cut](0, count), values: values[cut](0, count), symmetric };
  }
}
