import { allocate, type Columns, checkCount, MAX_COUNT } from './storage/columns';
import { compress } from './storage/compress';

/** Room set aside on an estimate alone. Untouched pages cost nothing, and lists up to this size never copy. */
const TRUSTED_ENTRIES = 1 << 23;

/** Collects entries as they come, with 0-based indices that the caller has checked. */
export class EntryList {
  count = 0;
  i: Int32Array;
  j: Int32Array;
  values: Float64Array;

  constructor(expected = 0) {
    const capacity = Math.min(expected, TRUSTED_ENTRIES);
    this.i = allocate(Int32Array, capacity);
    this.j = allocate(Int32Array, capacity);
    this.values = allocate(Float64Array, capacity);
  }

  add(row: number, col: number, value: number): void {
    if (this.count === this.i.length) this.reserve(1);
    const k = this.count++;
    this.i[k] = row;
    this.j[k] = col;
    this.values[k] = value;
  }

  /** Makes room for `extra` more entries, or throws and changes nothing. */
  reserve(extra: number): void {
    const needed = this.count + extra;
    if (needed <= this.i.length) return;
    checkCount(needed, 'entries');
    const capacity = Math.min(Math.max(needed, 2 * this.count + 1024), MAX_COUNT);
    const i = allocate(Int32Array, capacity);
    const j = allocate(Int32Array, capacity);
    const values = allocate(Float64Array, capacity);
    i.set(this.i);
    j.set(this.j);
    values.set(this.values);
    this.i = i;
    this.j = j;
    this.values = values;
  }

  /** Sorts the entries and sums repeats. The result may take over the list's arrays. */
  toColumns(rows: number, cols: number): Columns {
    const { count } = this;
    const exact = count === this.i.length;
    const i = exact ? this.i : this.i.slice(0, count);
    const values = exact ? this.values : this.values.slice(0, count);
    return compress({ rows, cols, i, j: this.j.subarray(0, count), values });
  }
}
