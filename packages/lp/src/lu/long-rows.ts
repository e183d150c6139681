import type { Gustavson } from './gustavson';

/** A row is long with more entries than this, and than that multiple of the root of the order. */
const LONG = 64;
const LONG_OVER_ROOT = 4;
/** Each takes an integer for every column. */
const MOST_ROWS = 128;

/**
 * An index for each of the nucleus's few long rows. Nearly every step updates such a row, and searching it each time
 * would be quadratic.
 */
export class LongRows {
  readonly length: number;
  /** By row, for those that have an index: where each column is, from the row's start, or -1. */
  private readonly indices: (Int32Array | undefined)[];

  constructor(
    private readonly rows: Gustavson,
    private readonly size: number,
  ) {
    this.length = Math.max(LONG, LONG_OVER_ROOT * Math.sqrt(size));
    this.indices = new Array(size).fill(undefined);
  }

  /** Indexes the rows that are long now. */
  load(): void {
    const { start, end, index } = this.rows;
    for (let i = 0, count = 0; i < this.size; i++) {
      const places =
        end[i] - start[i] > this.length && count++ < MOST_ROWS ? new Int32Array(this.size).fill(-1) : undefined;
      for (let p = start[i]; places && p < end[i]; p++) places[index[p]] = p - start[i];
      this.indices[i] = places;
    }
  }

  indexOf(row: number): Int32Array | undefined {
    return this.indices[row];
  }

  isLong(row: number): boolean {
    return this.indices[row] !== undefined && this.rows.end[row] - this.rows.start[row] > this.length;
  }

  /** Where a row holds a column, which it must. */
  find(row: number, col: number): number {
    const places = this.indices[row];
    return places ? this.rows.start[row] + places[col] : this.rows.find(row, col);
  }

  /** Call when an entry has come to p. */
  note(row: number, p: number): void {
    const places = this.indices[row];
    if (places) places[this.rows.index[p]] = p - this.rows.start[row];
  }

  removeAt(row: number, p: number): void {
    const { rows } = this;
    const places = this.indices[row];
    if (places) places[rows.index[p]] = -1;
    rows.removeAt(row, p);
    if (p < rows.end[row]) this.note(row, p);
  }
}
