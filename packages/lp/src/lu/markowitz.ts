import { finishDense } from './dense-finish';
import type { Elimination } from './elimination';
import type { Nucleus } from './nucleus';

/** Lines searched before the best pivot so far is taken: more finds slightly less fill, slowly. */
const SEARCH_LIMIT = 4;

/** Whether dense elimination is the better finish. It is far faster per entry, but fills in what is still zero. */
function hasFilledIn(order: number, entries: number): boolean {
  const density = order > 1000 ? 0.15 : order > 150 ? 0.35 : 0.7;
  return order >= 12 && entries >= density * order * order;
}

/** Rook pivoting tests a pivot against its column too, which leaves growth no way; a dense finish tests only that. */
export interface PivotRule {
  threshold: number;
  rook: boolean;
  finishesDense: boolean;
}

/** Dynamic Markowitz ordering with threshold pivoting by rows. */
export class Markowitz {
  private row = -1;
  private col = -1;
  private cost = 0;
  private threshold = 0;
  private rook = false;

  constructor(
    private readonly nucleus: Nucleus,
    private readonly record: Elimination,
  ) {}

  /** Eliminates until nothing is left that could be a pivot. Returns the order of the part that was done densely. */
  eliminate({ threshold, rook, finishesDense }: PivotRule): number {
    const { nucleus, record } = this;
    this.threshold = threshold;
    this.rook = rook;
    while (record.steps < record.size) {
      const order = record.size - record.steps;
      if (finishesDense && hasFilledIn(order, nucleus.entries)) {
        finishDense(nucleus.rows, record);
        return order;
      }
      this.search(order);
      if (this.row >= 0) nucleus.eliminate(this.row, this.col);
      else if (!nucleus.dropNegligible()) break;
    }
    return 0;
  }

  /**
   * Searches columns and rows in turn, shortest first. Among the columns of k entries nothing unseen can cost less than
   * (k - 1)², and among the rows of k entries nothing less than k(k - 1): a pivot within that bound ends the search.
   */
  private search(order: number): void {
    const { rowLists, colLists } = this.nucleus;
    this.row = -1;
    this.cost = Number.POSITIVE_INFINITY;
    let searched = 0;
    for (let k = 1; k <= order; k++) {
      for (let c = colLists.first[k], next = -1; c >= 0; c = next) {
        next = colLists.next[c];
        this.searchColumn(c, k);
        // A column without a stable pivot would be searched in vain at every step. It rests in list 0 until it changes.
        if (this.row < 0) colLists.move(c, 0);
        if (this.row >= 0 && (++searched >= SEARCH_LIMIT || this.cost <= (k - 1) * (k - 1))) return;
      }
      for (let i = rowLists.first[k]; i >= 0; i = rowLists.next[i]) {
        this.searchRow(i, k);
        if (this.row >= 0 && (++searched >= SEARCH_LIMIT || this.cost <= k * (k - 1))) return;
      }
      if (this.cost <= k * k) return;
    }
  }

  private searchColumn(c: number, count: number): void {
    const { nucleus } = this;
    const { rows, cols } = nucleus;
    nucleus.refreshColumn(c);
    for (let p = cols.start[c]; p < cols.end[c]; p++) {
      const i = cols.index[p];
      const cost = (count - 1) * (rows.end[i] - rows.start[i] - 1);
      // A long row's turn comes when the rows are searched.
      if (cost >= this.cost || (count > 1 && nucleus.longRows.isLong(i))) continue;
      // A singleton changes no other row, so it needs no threshold.
      const least = count === 1 ? 0 : this.threshold * nucleus.largestIn(i);
      const size = nucleus.sizeOf(i, c);
      if (size >= least && this.passesInColumn(size, c)) this.choose(i, c, cost);
    }
  }

  private searchRow(i: number, count: number): void {
    const { nucleus } = this;
    const { start, end, index, value } = nucleus.rows;
    const least = this.threshold * nucleus.largestIn(i);
    for (let p = start[i]; p < end[i]; p++) {
      const c = index[p];
      const cost = (count - 1) * (nucleus.columnCount(c) - 1);
      const size = Math.abs(value[p]);
      if (cost < this.cost && size >= least && this.passesInColumn(size, c)) this.choose(i, c, cost);
    }
  }

  private passesInColumn(size: number, c: number): boolean {
    return size > this.record.negligible[c] && (!this.rook || size >= this.threshold * this.nucleus.largestInColumn(c));
  }

  private choose(row: number, col: number, cost: number): void {
    this.row = row;
    this.col = col;
    this.cost = cost;
  }
}
