// Matches rows to columns for the largest product of the matched entries (Olschowka and Neumaier; Duff and Koster), by the
// Hungarian method. The lines' exponents are its dual variables. Throughout, no scaled exponent exceeds 0, and an entry
// is tight if its own is 0, as every matched one is. Whole exponents make many ties, so there are few phases: each matches
// all that tight entries allow, and then makes the cheapest path from a free column to a free row tight.

import { scratch } from '@taskfront/loops';
import type { Scalable } from '../matrix/storage/columns';
import { equilibrate, equilibrated, larger } from '../scaling/equilibrate';
import { type Exponents, NO_ENTRY } from '../scaling/exponents';
import { type Scaling, toScaling } from '../scaling/scaling';
import { RowHeap } from './row-heap';

export interface Matching {
  /** For each column, its row. Always a permutation: what could not be matched is paired off. */
  rowOf: Int32Array;
  /** The first column that no matching of nonzero entries can cover, or -1. */
  unmatched: number;
  /** Under it the matched entries are near 1, and no entry is much larger. It is symmetric if A is. */
  scaling: Scaling;
}

/** The duals start from an equilibration this rough. It keeps them from putting all of a line's scale on one side. */
const ROUGHLY = 8;
/** Duals that end further from it grow exponentially along some chain, and might overflow. */
const MOST_DEPARTURE = 200;
const UNREACHED = 2 ** 30;

class Matcher {
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  /** The free columns. */
  readonly free: Int32Array;
  freeCount = 0;
  private readonly colPtr: Int32Array;
  private readonly rowIdx: Int32Array;
  private readonly entries: Int16Array;
  readonly ofRow: Int32Array;
  readonly ofColumn: Int32Array;
  /** By row: the last round that visited it, and its distance from the free columns. */
  private readonly visited: Int32Array;
  readonly distance: Int32Array;
  /** A path's columns and their next entries; or the rows that have a distance. */
  private readonly path: Int32Array;
  private readonly resume: Int32Array;
  private round = 0;
  private reached = 0;
  private shortest = 0;

  constructor({ matrix, entries, lines }: Exponents) {
    const n = matrix.cols;
    this.colPtr = matrix.colPtr;
    this.rowIdx = matrix.rowIdx;
    this.entries = entries;
    this.ofRow = scratch(n);
    this.ofColumn = scratch(n);
    this.rowOf = scratch(n).fill(-1);
    this.columnOf = scratch(n).fill(-1);
    this.free = scratch(n);
    this.visited = new Int32Array(n);
    this.distance = scratch(n);
    this.path = scratch(n);
    this.resume = scratch(n);
    for (let k = 0; k < n; k++) {
      this.ofRow[k] = lines[k];
      this.ofColumn[k] = lines[n + k];
    }
  }

  /** Makes each column's largest entry tight, and matches it if it is the diagonal one. */
  start(): void {
    const { colPtr, rowIdx, entries, ofRow, ofColumn, rowOf, columnOf, free } = this;
    for (let j = 0; j < rowOf.length; j++) {
      let most = NO_ENTRY;
      let diagonal = NO_ENTRY;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        const scaled = entries[p] + ofRow[rowIdx[p]];
        if (rowIdx[p] === j) diagonal = scaled;
        most = larger(most, scaled);
      }
      if (most > NO_ENTRY >> 1) ofColumn[j] = -most;
      if (diagonal === most && most > NO_ENTRY >> 1) rowOf[j] = columnOf[j] = j;
      else free[this.freeCount++] = j;
    }
  }

  /** Makes each row's largest entry tight too. */
  raiseRows(): void {
    const { colPtr, rowIdx, entries, ofRow, ofColumn, distance: largest } = this;
    largest.fill(NO_ENTRY);
    for (let j = 0; j < ofColumn.length; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        largest[rowIdx[p]] = larger(largest[rowIdx[p]], entries[p] + ofColumn[j]);
      }
    }
    for (let i = 0; i < ofRow.length; i++) if (largest[i] > NO_ENTRY >> 1) ofRow[i] = -largest[i];
    largest.fill(UNREACHED);
  }

  /** One round of Pothen and Fan's searches, which share no row. Returns whether any column was matched. */
  matchTight(): boolean {
    const { free, freeCount } = this;
    this.round++;
    this.freeCount = 0;
    for (let k = 0; k < freeCount; k++) if (!this.augment(free[k])) free[this.freeCount++] = free[k];
    return this.freeCount < freeCount;
  }

  /** Dijkstra's search from all the free columns, and the change of the duals. Returns false if it finds no free row. */
  tightenShortestPath(heap: RowHeap): boolean {
    const { distance, path, columnOf, free, ofRow, ofColumn } = this;
    this.reached = 0;
    this.shortest = UNREACHED;
    for (let k = 0; k < this.freeCount; k++) this.scan(free[k], 0, heap);
    while (heap.size > 0 && distance[heap.top] < this.shortest) {
      const row = heap.pop();
      this.scan(columnOf[row], distance[row], heap);
    }
    heap.clear();
    const { shortest } = this;
    if (shortest === UNREACHED) return false;
    for (let k = 0; k < this.reached; k++) {
      const row = path[k];
      const gain = larger(shortest - distance[row], 0);
      distance[row] = UNREACHED;
      ofRow[row] -= gain;
      ofColumn[columnOf[row]] += gain;
    }
    for (let k = 0; k < this.freeCount; k++) ofColumn[free[k]] += shortest;
    return true;
  }

  private scan(column: number, base: number, heap: RowHeap): void {
    const { colPtr, rowIdx, entries, ofRow, distance } = this;
    const offset = base - this.ofColumn[column];
    for (let p = colPtr[column], end = colPtr[column + 1]; p < end; p++) {
      const row = rowIdx[p];
      const length = offset - entries[p] - ofRow[row];
      if (length >= distance[row] || length >= this.shortest || entries[p] === NO_ENTRY) continue;
      if (this.columnOf[row] < 0) {
        this.shortest = length;
        continue;
      }
      if (distance[row] === UNREACHED) this.path[this.reached++] = row;
      distance[row] = length;
      heap.lower(row);
    }
  }

  /** A column's tight entry in a free row, or -1. The row `wanted` closes a short cycle, which keeps a pattern symmetric. */
  private freeRowOf(column: number, wanted: number): number {
    const { colPtr, rowIdx, entries, ofRow, columnOf } = this;
    const tight = -this.ofColumn[column];
    let found = -1;
    for (let p = colPtr[column], end = colPtr[column + 1]; p < end; p++) {
      const row = rowIdx[p];
      if (columnOf[row] >= 0 || entries[p] + ofRow[row] !== tight || entries[p] === NO_ENTRY) continue;
      if (row >= wanted) return row === wanted || found < 0 ? row : found;
      found = row;
    }
    return found;
  }

  /** Searches the tight entries, depth first, for a free row, and matches along the path to it. */
  private augment(start: number): boolean {
    const { colPtr, rowIdx, entries, ofRow, ofColumn, columnOf, rowOf, visited, path, resume, round } = this;
    let depth = 0;
    path[0] = start;
    resume[0] = colPtr[start];
    let row = this.freeRowOf(start, start);
    while (row < 0) {
      const column = path[depth];
      const tight = -ofColumn[column];
      const end = colPtr[column + 1];
      let p = resume[depth];
      while (
        p < end &&
        (entries[p] + ofRow[rowIdx[p]] !== tight || visited[rowIdx[p]] === round || entries[p] === NO_ENTRY)
      )
        p++;
      if (p === end) {
        if (--depth < 0) return false;
        continue;
      }
      visited[rowIdx[p]] = round;
      resume[depth++] = p + 1;
      path[depth] = columnOf[rowIdx[p]];
      resume[depth] = colPtr[path[depth]];
      row = this.freeRowOf(path[depth], start);
    }
    for (; depth >= 0; depth--) {
      const displaced = rowOf[path[depth]];
      rowOf[path[depth]] = row;
      columnOf[row] = path[depth];
      row = displaced;
    }
    return true;
  }
}

/** For a square matrix, of which `full` has both triangles. See `equilibrated` for `asGiven`. */
export function weightedMatching(A: Scalable, full: Scalable, asGiven: boolean): Matching {
  const n = A.cols;
  const exponents = equilibrated(full, ROUGHLY, asGiven);
  const { lines } = exponents;
  const matcher = new Matcher(exponents);
  const { rowOf, columnOf, free, ofRow, ofColumn } = matcher;
  matcher.start();
  if (matcher.freeCount > 0) {
    matcher.raiseRows();
    const heap = new RowHeap(matcher.distance);
    while (matcher.freeCount > 0) if (!matcher.matchTight() && !matcher.tightenShortestPath(heap)) break;
  }
  const unmatched = matcher.freeCount > 0 ? free[0] : -1;
  for (let k = 0, row = 0; k < matcher.freeCount; row++) if (columnOf[row] < 0) rowOf[free[k++]] = row;
  let departure = 0;
  for (let k = 0; k < n; k++) {
    departure = larger(departure, larger(Math.abs(ofRow[k] - lines[k]), Math.abs(ofColumn[k] - lines[n + k])));
    // The geometric mean of the two sides scales a symmetric matrix as well (Duff and Pralet).
    lines[k] = A.symmetric ? (ofRow[k] + ofColumn[k]) >> 1 : ofRow[k];
    lines[n + k] = ofColumn[k];
  }
  const isUsable = unmatched < 0 && departure <= MOST_DEPARTURE;
  return { rowOf, unmatched, scaling: isUsable ? toScaling(A, lines) : equilibrate(A, asGiven) };
}
