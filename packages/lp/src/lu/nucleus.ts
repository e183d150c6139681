import { CountLists } from './count-lists';
import type { Elimination } from './elimination';
import { Gustavson } from './gustavson';
import { LongRows } from './long-rows';
import type { Singletons } from './singletons';

/** A difference this small beside its operands is rounding error, and is dropped. */
const CANCELLATION = 1e-14;
/** Room for fill-in that each line starts with. */
const FILL_GAP = 4;

/**
 * The active submatrix of a sparse elimination: values by rows, and the pattern by columns. A column's pattern keeps
 * the rows that were pivoted on until it is next read; `colCount` is always exact.
 */
export class Nucleus {
  readonly rows: Gustavson;
  readonly cols: Gustavson;
  readonly longRows: LongRows;
  readonly rowLists: CountLists;
  readonly colLists: CountLists;
  entries = 0;
  private readonly colCount: Int32Array;
  /** Whether a row's first entry is known to be its largest. */
  private readonly largestFirst: Uint8Array;
  /** The pivot row, scattered, and for each of its columns the last row update that met it. */
  private readonly pivotRow: Float64Array;
  private readonly metBy: Int32Array;
  private stamp = 0;

  constructor(
    private readonly record: Elimination,
    spare: number,
  ) {
    const { size } = record;
    this.rows = new Gustavson(size, spare);
    this.cols = new Gustavson(size, spare, false);
    this.longRows = new LongRows(this.rows, size);
    this.rowLists = new CountLists(size);
    this.colLists = new CountLists(size);
    this.colCount = new Int32Array(size);
    this.largestFirst = new Uint8Array(size);
    this.pivotRow = new Float64Array(size);
    this.metBy = new Int32Array(size);
  }

  /** Takes over what the singletons left. */
  load(source: Singletons): void {
    const { size, stepOfRow, stepOfCol } = this.record;
    const { rows, cols, colCount } = this;
    const { start, end, index, value } = source.rows;
    for (let k = 0; k < size; k++) {
      if (stepOfRow[k] >= 0) source.rowCount[k] = -FILL_GAP;
      if (stepOfCol[k] >= 0) source.colCount[k] = -FILL_GAP;
    }
    rows.layOut(source.rowCount, FILL_GAP);
    cols.layOut(source.colCount, FILL_GAP);
    this.rowLists.clear();
    this.colLists.clear();
    this.largestFirst.fill(0);
    this.metBy.fill(0);
    this.stamp = 0;
    this.entries = 0;
    for (let i = size - 1; i >= 0; i--) {
      if (stepOfRow[i] >= 0) continue;
      let q = rows.start[i];
      for (let p = start[i]; p < end[i]; p++) {
        const c = index[p];
        if (stepOfCol[c] >= 0 || value[p] === 0) continue;
        rows.index[q] = c;
        rows.value[q++] = value[p];
        cols.index[cols.end[c]++] = i;
      }
      rows.end[i] = q;
      this.rowLists.insert(i, q - rows.start[i]);
      this.entries += q - rows.start[i];
    }
    for (let c = size - 1; c >= 0; c--) {
      if (stepOfCol[c] >= 0) continue;
      colCount[c] = cols.end[c] - cols.start[c];
      this.colLists.insert(c, colCount[c]);
    }
    this.longRows.load();
  }

  columnCount(c: number): number {
    return this.colCount[c];
  }

  /** The size of a row's largest entry, which is moved to the front and stays there until the row changes. */
  largestIn(row: number): number {
    const { start, end, index, value } = this.rows;
    const first = start[row];
    if (this.largestFirst[row] === 0) {
      let at = first;
      let largest = 0;
      for (let p = first, last = end[row]; p < last; p++) {
        if (Math.abs(value[p]) <= largest) continue;
        largest = Math.abs(value[p]);
        at = p;
      }
      const c = index[at];
      const entry = value[at];
      index[at] = index[first];
      value[at] = value[first];
      index[first] = c;
      value[first] = entry;
      this.longRows.note(row, at);
      this.longRows.note(row, first);
      this.largestFirst[row] = 1;
    }
    return Math.abs(value[first]);
  }

  sizeOf(row: number, col: number): number {
    return Math.abs(this.rows.value[this.longRows.find(row, col)]);
  }

  largestInColumn(c: number): number {
    const { start, end, index } = this.cols;
    this.refreshColumn(c);
    let largest = 0;
    for (let p = start[c]; p < end[c]; p++) largest = Math.max(largest, this.sizeOf(index[p], c));
    return largest;
  }

  /** Removes from a column's pattern the rows that were pivoted on. */
  refreshColumn(c: number): void {
    const { start, end, index } = this.cols;
    if (end[c] - start[c] === this.colCount[c]) return;
    const { stepOfRow } = this.record;
    let q = start[c];
    for (let p = q, last = end[c]; p < last; p++) if (stepOfRow[index[p]] < 0) index[q++] = index[p];
    end[c] = q;
  }

  /** Drops the entries that are too small to be pivots. Returns whether there were any. */
  dropNegligible(): boolean {
    const { rows, record } = this;
    const before = this.entries;
    for (let i = 0; i < record.size; i++) {
      if (record.stepOfRow[i] >= 0) continue;
      for (let p = rows.end[i] - 1; p >= rows.start[i]; p--) {
        const c = rows.index[p];
        if (Math.abs(rows.value[p]) > record.negligible[c]) continue;
        this.dropEntry(i, p);
        this.colLists.move(c, this.colCount[c]);
      }
      this.rowChanged(i);
    }
    return this.entries < before;
  }

  /** One step of Gaussian elimination. */
  eliminate(row: number, col: number): void {
    const { rows, cols, record, pivotRow, colCount, colLists } = this;
    const { lower, upper } = record;
    this.refreshColumn(col);
    const height = colCount[col];
    const width = rows.end[row] - rows.start[row];
    const pivot = this.takeEntry(row, col);
    this.rowLists.remove(row);
    colLists.remove(col);
    lower.reserve(height);
    upper.reserve(width);
    const from = upper.size;
    for (let p = rows.start[row]; p < rows.end[row]; p++) {
      const c = rows.index[p];
      upper.push(c, rows.value[p]);
      pivotRow[c] = rows.value[p];
      colCount[c]--;
    }
    rows.end[row] = rows.start[row];
    this.entries -= height + width - 1;

    for (let t = 0; t < height; t++) {
      // Fill-in may move the column, so its start is read anew.
      const i = cols.index[cols.start[col] + t];
      if (i === row) continue;
      const multiplier = this.takeEntry(i, col) / pivot;
      lower.push(i, multiplier);
      const places = this.longRows.indexOf(i);
      if (places) this.subtractFromLong(i, places, multiplier, from);
      else if (width > 1) this.subtractPivotRow(i, multiplier, from);
      this.rowChanged(i);
    }
    cols.end[col] = cols.start[col];

    for (let p = from; p < upper.size; p++) {
      const c = upper.index[p];
      pivotRow[c] = 0;
      colLists.move(c, colCount[c]);
    }
    record.finishStep(row, col, pivot);
  }

  private takeEntry(row: number, col: number): number {
    const at = this.longRows.find(row, col);
    const entry = this.rows.value[at];
    this.longRows.removeAt(row, at);
    return entry;
  }

  private subtractPivotRow(i: number, multiplier: number, from: number): void {
    const { rows, pivotRow, metBy } = this;
    const { index } = rows;
    const stamp = ++this.stamp;
    const first = rows.start[i];
    let missing = this.record.upper.size - from;
    this.record.work += rows.end[i] - first + missing;
    for (let p = rows.end[i] - 1; p >= first; p--) {
      const c = index[p];
      const above = pivotRow[c];
      if (above === 0) continue;
      metBy[c] = stamp;
      missing--;
      this.subtract(i, p, multiplier * above);
    }
    if (missing > 0) this.fillIn(i, multiplier, from, missing);
  }

  /** Walks the pivot row, and not the long one. */
  private subtractFromLong(i: number, places: Int32Array, multiplier: number, from: number): void {
    const { index, value, size } = this.record.upper;
    const stamp = ++this.stamp;
    let missing = size - from;
    this.record.work += missing;
    for (let q = from; q < size; q++) {
      if (places[index[q]] < 0) continue;
      this.metBy[index[q]] = stamp;
      missing--;
      this.subtract(i, this.rows.start[i] + places[index[q]], multiplier * value[q]);
    }
    const kept = this.rows.end[i] - this.rows.start[i];
    if (missing > 0) this.fillIn(i, multiplier, from, missing);
    for (let p = this.rows.start[i] + kept; p < this.rows.end[i]; p++) this.longRows.note(i, p);
  }

  private subtract(row: number, p: number, amount: number): void {
    const { value } = this.rows;
    const before = value[p];
    value[p] = before - amount;
    if (Math.abs(value[p]) <= CANCELLATION * Math.abs(before)) this.dropEntry(row, p);
  }

  private fillIn(i: number, multiplier: number, from: number, missing: number): void {
    const { rows, cols, metBy, colCount, stamp } = this;
    const { index: pivotIndex, value: pivotValue, size } = this.record.upper;
    rows.reserve(i, missing);
    const { index, value } = rows;
    let q = rows.end[i];
    for (let p = from; p < size; p++) {
      const c = pivotIndex[p];
      if (metBy[c] === stamp) continue;
      const fill = -multiplier * pivotValue[p];
      if (fill === 0) continue;
      index[q] = c;
      value[q++] = fill;
      cols.append(c, i, 0);
      colCount[c]++;
    }
    this.entries += q - rows.end[i];
    rows.end[i] = q;
  }

  private dropEntry(row: number, p: number): void {
    const c = this.rows.index[p];
    this.longRows.removeAt(row, p);
    this.cols.removeAt(c, this.cols.find(c, row));
    this.colCount[c]--;
    this.entries--;
  }

  private rowChanged(row: number): void {
    this.largestFirst[row] = 0;
    this.rowLists.move(row, this.rows.end[row] - this.rows.start[row]);
  }
}
