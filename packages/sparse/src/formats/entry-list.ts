import { TaskfrontError } from '@taskfront/errors';
import { allocate, checkCount, MAX_COUNT } from '../matrix/columns';
import { compress } from '../matrix/compress';
import { SparseMatrix } from '../matrix/sparse-matrix';
import type { Origin } from './input/byte-stream';

export type Symmetry = 'general' | 'symmetric' | 'skew-symmetric';

/** Room set aside on a header's word alone. Untouched pages cost nothing, and files up to this size never copy. */
const TRUSTED_ENTRIES = 1 << 23;

/** Rows or columns that a file may have beyond two an entry. Each takes memory though the file says nothing of it. */
const MAX_EMPTY_LINES = 1 << 25;

/** Why a matrix of this size is refused, if it is. */
export function oversize(rows: number, cols: number, entries: number): string | undefined {
  const size = `a ${rows} × ${cols} matrix with ${entries} ${entries === 1 ? 'entry' : 'entries'}`;
  if (Math.max(rows, cols, entries) > MAX_COUNT) {
    return `${size} passes the limit of ${MAX_COUNT} rows, columns or entries. Check the sizes.`;
  }
  if (Math.max(rows, cols) > MAX_EMPTY_LINES + 2 * entries) {
    return `${size} passes the limit of ${MAX_EMPTY_LINES} empty rows or columns. Check the sizes.`;
  }
  return undefined;
}

/** Collects the entries of a file as they come, with 0-based indices that the reader has checked. */
export class EntryList {
  count = 0;
  private i: Int32Array;
  private j: Int32Array;
  private values: Float64Array;

  constructor(expected: number) {
    const capacity = Math.min(expected, TRUSTED_ENTRIES);
    this.i = allocate(Int32Array, capacity);
    this.j = allocate(Int32Array, capacity);
    this.values = allocate(Float64Array, capacity);
  }

  add(row: number, col: number, value: number): void {
    if (this.count === this.i.length) this.grow();
    const k = this.count++;
    this.i[k] = row;
    this.j[k] = col;
    this.values[k] = value;
  }

  async toMatrix(rows: number, cols: number, symmetry: Symmetry, origin: Origin): Promise<SparseMatrix> {
    if (symmetry === 'skew-symmetric') this.mirrorNegated(origin);
    const { count } = this;
    const exact = count === this.i.length;
    const i = exact ? this.i : this.i.slice(0, count);
    const values = exact ? this.values : this.values.slice(0, count);
    await origin.pause();
    const columns = compress({ rows, cols, i, j: this.j.subarray(0, count), values });
    await origin.pause();
    return SparseMatrix.fromColumns(columns, symmetry === 'symmetric');
  }

  private mirrorNegated(origin: Origin): void {
    const sides = new Set<number>();
    for (let k = 0, stored = this.count; k < stored; k++) {
      if (this.i[k] === this.j[k]) continue;
      sides.add(Math.sign(this.i[k] - this.j[k]));
      this.add(this.j[k], this.i[k], -this.values[k]);
    }
    if (sides.size < 2) return;
    const cause = 'it is marked skew-symmetric, but has entries in both triangles. Keep one, or mark it general.';
    throw new TaskfrontError('PARSE_ERROR', `${origin.name}: ${cause}`);
  }

  private grow(): void {
    checkCount(this.count + 1, 'entries');
    const capacity = Math.min(2 * this.count + 1024, MAX_COUNT);
    const { i, j, values } = this;
    this.i = allocate(Int32Array, capacity);
    this.j = allocate(Int32Array, capacity);
    this.values = allocate(Float64Array, capacity);
    this.i.set(i);
    this.j.set(j);
    this.values.set(values);
  }
}
