// Matches rows to columns for the largest product of the matched entries, by shortest augmenting paths (Olschowka and
// Neumaier; Duff and Koster). The scaling's exponents are the dual variables. Throughout, no scaled entry exceeds 1, and
// every matched one is 1; an entry's cost is how far its logarithm lies below 0.
import { equilibrated } from '../scaling/equilibrate';
import { BIT, type Exponents, logOf, NO_ENTRY, type Scalable } from '../scaling/exponents';
import { type Scaling, toScaling } from '../scaling/scaling';
import { RowHeap } from './row-heap';

export interface Matching {
  /** For each column, its row. Always a permutation: what could not be matched is paired off. */
  rowOf: Int32Array;
  /** The first column that no matching of nonzero entries can cover, or -1. */
  unmatched: number;
  scaling: Scaling;
}

/** Duals that lie further than this from equilibration grow exponentially along some chain, and would overflow. */
const MOST_DEPARTURE = 200 * BIT;
const UNREACHED = Number.POSITIVE_INFINITY;
/** As a distance: the row leads to no free row, now or later. */
const DEAD_END = -1;

class Matcher {
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  private readonly distance: Float64Array;
  /** For each row that the search has reached, the column before it on its path. */
  private readonly via: Int32Array;
  private readonly reached: Int32Array;
  private reachedCount = 0;
  private readonly heap: RowHeap;
  /** The nearest free row so far, and its distance. */
  private goal = -1;
  private shortest = UNREACHED;

  constructor(private readonly exponents: Exponents) {
    const n = exponents.matrix.cols;
    this.rowOf = new Int32Array(n).fill(-1);
    this.columnOf = new Int32Array(n).fill(-1);
    this.distance = new Float64Array(n).fill(UNREACHED);
    this.via = new Int32Array(n);
    this.reached = new Int32Array(n);
    this.heap = new RowHeap(this.distance);
  }

  /** Brings each column's largest entry to 1, and leaves in `distance` how far each row's lies below. */
  normalizeColumns(): void {
    const { matrix, words, of, firstColumn } = this.exponents;
    const { cols, colPtr, rowIdx } = matrix;
    const { distance } = this;
    for (let j = 0; j < cols; j++) {
      const end = colPtr[j + 1];
      let most = Number.NEGATIVE_INFINITY;
      for (let p = colPtr[j]; p < end; p++) {
        if (logOf(words, p) !== NO_ENTRY) most = Math.max(most, logOf(words, p) + of[rowIdx[p]]);
      }
      if (most === Number.NEGATIVE_INFINITY) continue;
      of[firstColumn + j] = -most;
      for (let p = colPtr[j]; p < end; p++) {
        const cost = most - logOf(words, p) - of[rowIdx[p]];
        if (cost < distance[rowIdx[p]] && logOf(words, p) !== NO_ENTRY) distance[rowIdx[p]] = cost;
      }
    }
  }

  normalizeRows(): void {
    const { distance } = this;
    const { of } = this.exponents;
    for (let i = 0; i < distance.length; i++) if (distance[i] < UNREACHED) of[i] += distance[i];
    distance.fill(UNREACHED);
  }

  /** Matches what costs nothing, on the diagonal alone or anywhere. */
  matchGreedily(diagonal: boolean): void {
    const { matrix, words, of, firstColumn } = this.exponents;
    const { cols, colPtr, rowIdx } = matrix;
    const { rowOf, columnOf } = this;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end && rowOf[j] < 0; p++) {
        const i = rowIdx[p];
        if ((diagonal && i !== j) || columnOf[i] >= 0 || logOf(words, p) === NO_ENTRY) continue;
        if (logOf(words, p) + of[i] + of[firstColumn + j] < 0) continue;
        rowOf[j] = i;
        columnOf[i] = j;
      }
    }
  }

  /** Dijkstra's search from a free column to the nearest free row. Returns whether there is one. */
  augment(start: number): boolean {
    const { heap, distance, reached, rowOf, columnOf } = this;
    const { of, firstColumn } = this.exponents;
    this.reachedCount = 0;
    this.shortest = UNREACHED;
    this.scan(start, 0);
    while (heap.size > 0 && distance[heap.top] < this.shortest) {
      const row = heap.pop();
      this.scan(columnOf[row], distance[row]);
    }
    heap.clear();
    const { shortest } = this;
    for (let k = 0; k < this.reachedCount; k++) {
      const row = reached[k];
      const gain = shortest - distance[row];
      distance[row] = shortest === UNREACHED ? DEAD_END : UNREACHED;
      if (gain <= 0 || shortest === UNREACHED) continue;
      of[row] -= gain;
      of[firstColumn + columnOf[row]] += gain;
    }
    if (shortest === UNREACHED) return false;
    of[firstColumn + start] += shortest;
    for (let row = this.goal; row >= 0; ) {
      const column = this.via[row];
      const displaced = rowOf[column];
      rowOf[column] = row;
      columnOf[row] = column;
      row = displaced;
    }
    return true;
  }

  private scan(column: number, base: number): void {
    const { matrix, words, of, firstColumn } = this.exponents;
    const { colPtr, rowIdx } = matrix;
    const { distance } = this;
    const offset = base - of[firstColumn + column];
    for (let p = colPtr[column], end = colPtr[column + 1]; p < end; p++) {
      const row = rowIdx[p];
      const log = logOf(words, p);
      const length = offset - log - of[row];
      if (length >= this.shortest || length >= distance[row] || log === NO_ENTRY) continue;
      this.via[row] = column;
      if (this.columnOf[row] < 0) {
        this.goal = row;
        this.shortest = length;
        continue;
      }
      if (distance[row] === UNREACHED) this.reached[this.reachedCount++] = row;
      distance[row] = length;
      this.heap.lower(row);
    }
  }
}

/** For a square matrix with all its entries stored. */
export function weightedMatching(A: Scalable): Matching {
  const exponents = equilibrated(A);
  const { of } = exponents;
  const start = of.slice();
  const matcher = new Matcher(exponents);
  const { rowOf, columnOf } = matcher;
  matcher.normalizeColumns();
  matcher.normalizeRows();
  matcher.matchGreedily(true);
  matcher.matchGreedily(false);
  let unmatched = -1;
  for (let j = 0; j < A.cols; j++) if (rowOf[j] < 0 && !matcher.augment(j) && unmatched < 0) unmatched = j;
  for (let j = 0, free = -1; j < A.cols; j++) if (rowOf[j] < 0) rowOf[j] = free = columnOf.indexOf(-1, free + 1);
  let departure = 0;
  for (let k = 0; k < of.length; k++) departure = Math.max(departure, Math.abs(of[k] - start[k]));
  if (unmatched >= 0 || departure > MOST_DEPARTURE) of.set(start);
  return { rowOf, unmatched, scaling: toScaling(exponents) };
}
