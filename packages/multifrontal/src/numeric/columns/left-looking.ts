// Gilbert and Peierls's LU, for a matrix so sparse that fronts would be mostly zeros and calls. Each column is one sparse
// triangular solve, whose pattern a search through L finds first. Eisenstat and Liu's pruning keeps that search short.
import { type real, realScratch, scratch } from '@taskfront/loops';
import type { BlockColumns } from './block-columns';

/** The sparse columns of L or U without the diagonal. Rows are the places of BlockColumns. */
export interface Triangle {
  start: Int32Array;
  index: Int32Array;
  value: Float64Array;
}

function createTriangle(n: number, entries: number): Triangle {
  return { start: new Int32Array(n + 1), index: scratch(entries), value: realScratch(entries) };
}

export function dot({ start, index, value }: Triangle, k: number, x: Float64Array): real {
  let sum: real = 0;
  for (let p = start[k], end = start[k + 1]; p < end; p++) sum += value[p] * x[index[p]];
  return sum;
}

/** x −= multiple · the entries [from, to) of a column. V8 unrolls no loop, and pays for each turn of one. */
export function subtract(
  x: Float64Array,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
  multiple: real,
): void {
  let p = from;
  for (; p + 3 < to; p += 4) {
    x[index[p]] -= value[p] * multiple;
    x[index[p + 1]] -= value[p + 1] * multiple;
    x[index[p + 2]] -= value[p + 2] * multiple;
    x[index[p + 3]] -= value[p + 3] * multiple;
  }
  for (; p < to; p++) x[index[p]] -= value[p] * multiple;
}

/** A larger entry of the scaled U shows growth, which partial pivoting cannot stop. */
const MOST_GROWTH = 1e5;

export class LeftLooking {
  readonly lower: Triangle;
  /** Each column lists its rows in an order in which they can be solved for. */
  readonly upper: Triangle;
  /** As the kernels keep D. */
  readonly pivots: Float64Array;
  /** The pivot row of each column, and for each row its column, or -1. */
  readonly rowAt: Int32Array;
  readonly columnAt: Int32Array;
  /** Multiply-adds so far. */
  work: real = 0;
  threshold: real = 0;
  /** Zero between columns. */
  private readonly x: Float64Array;
  /** For each row without a pivot, the column that prefers it, as `rowAt` has it meanwhile. */
  private readonly preferredBy: Int32Array;
  /** Where the search leaves each column of L, once that is pruned; else -1. */
  private readonly prunedEnd: Int32Array;
  private readonly seenBy: Int32Array;
  /** The search's path grows from the start, and the rows that it has finished from the end. */
  private readonly stack: Int32Array;
  private readonly resume: Int32Array;

  constructor(
    private readonly matrix: BlockColumns,
    entries: number,
  ) {
    const n = matrix.columns.length;
    this.lower = createTriangle(n, entries);
    this.upper = createTriangle(n, entries);
    this.pivots = new Float64Array(2 * n);
    this.x = realScratch(n);
    this.rowAt = scratch(n);
    this.columnAt = scratch(n);
    this.preferredBy = scratch(n);
    this.prunedEnd = scratch(n);
    this.seenBy = scratch(n);
    this.stack = scratch(n);
    this.resume = scratch(n);
  }

  /** Forgets the pivots. */
  reset(threshold: real): void {
    const { rowAt, preferredBy } = this;
    for (let k = 0; k < rowAt.length; k++) rowAt[k] = preferredBy[k] = k;
    this.columnAt.fill(-1);
    this.prunedEnd.fill(-1);
    this.seenBy.fill(-1);
    this.x.fill(0);
    this.threshold = threshold;
    this.work = 0;
  }

  /** Whether column k fits, however long it is. */
  hasRoom(k: number): boolean {
    const { lower, upper, x } = this;
    return Math.max(lower.start[k], upper.start[k]) <= lower.index.length - x.length;
  }

  /** Finds the pattern, the pivot and the entries of column k. Returns false if they have grown. */
  factorize(values: Float64Array, k: number): boolean {
    const { upper, x, stack } = this;
    const n = x.length;
    const top = this.reach(k);
    let q = upper.start[k];
    for (let t = top; t < n; t++) upper.index[q++] = stack[t];
    upper.start[k + 1] = q;
    if (!this.compute(values, k, k + 1, false)) return false;
    this.choosePivot(k);
    this.prune(k);
    return true;
  }

  /**
   * Solves for the columns [from, to) on their patterns. With `divides` it also keeps their recorded pivots; otherwise it
   * leaves the one column's part of L in x. Returns whether U has not grown, and those pivots still pass.
   */
  compute(values: Float64Array, from: number, to: number, divides: boolean): boolean {
    const { x, pivots, rowAt, columnAt } = this;
    const { start: first, above, index: rowOf, source, scale } = this.matrix;
    const { start, index, value } = this.lower;
    const { start: upperStart, index: upperIndex, value: upperValue } = this.upper;
    const most = 1 / this.threshold;
    for (let k = from, q = upperStart[from]; k < to; k++) {
      for (let e = first[k], end = above[k]; e < end; e++) x[rowOf[e]] = values[source[e]] * scale[e];
      for (const last = upperStart[k + 1]; q < last; q++) {
        const row = upperIndex[q];
        const solved = x[row];
        const j = columnAt[row];
        x[row] = 0;
        upperValue[q] = solved;
        if (!(Math.abs(solved) <= MOST_GROWTH)) return false;
        if (solved !== 0) subtract(x, index, value, start[j], start[j + 1], solved);
      }
      if (!divides) break;
      const pivot = x[rowAt[k]];
      const inverse = 1 / pivot;
      x[rowAt[k]] = 0;
      pivots[2 * k] = pivot;
      if (pivot === 0 || !Number.isFinite(pivot)) return false;
      for (let p = start[k], end = start[k + 1]; p < end; p++) {
        const row = index[p];
        const multiplier = x[row] * inverse;
        x[row] = 0;
        value[p] = multiplier;
        if (!(Math.abs(multiplier) <= most)) return false;
      }
    }
    return true;
  }

  /** Lists the rows of column k: those with a pivot in `stack` from the returned index on, and the others in L. */
  private reach(k: number): number {
    const { matrix, stack, resume, seenBy, columnAt, prunedEnd } = this;
    const { start, index } = this.lower;
    let top = stack.length;
    let next = start[k];
    for (let q = matrix.start[k], last = matrix.above[k]; q < last; q++) {
      const root = matrix.index[q];
      if (seenBy[root] === k) continue;
      seenBy[root] = k;
      if (columnAt[root] < 0) {
        index[next++] = root;
        continue;
      }
      stack[0] = root;
      resume[0] = start[columnAt[root]];
      for (let depth = 0; depth >= 0; ) {
        const j = columnAt[stack[depth]];
        const end = prunedEnd[j] < 0 ? start[j + 1] : prunedEnd[j];
        let p = resume[depth];
        for (; p < end; p++) {
          const row = index[p];
          if (seenBy[row] === k) continue;
          seenBy[row] = k;
          if (columnAt[row] >= 0) break;
          index[next++] = row;
        }
        if (p === end) {
          this.work += start[j + 1] - start[j];
          stack[--top] = stack[depth--];
          continue;
        }
        resume[depth++] = p + 1;
        stack[depth] = index[p];
        resume[depth] = start[columnAt[index[p]]];
      }
    }
    start[k + 1] = next;
    return top;
  }

  /** Takes the matched row if it passes, which keeps the fill that was planned; else the largest entry. */
  private choosePivot(k: number): void {
    const { x, rowAt, preferredBy } = this;
    const { start, index, value } = this.lower;
    const preferred = rowAt[k];
    let row = preferred;
    let largest: real = 0;
    for (let p = start[k], end = start[k + 1]; p < end; p++) {
      if (Math.abs(x[index[p]]) <= largest) continue;
      largest = Math.abs(x[index[p]]);
      row = index[p];
    }
    if (Math.abs(x[preferred]) >= this.threshold * largest) row = preferred;
    // The column that loses its row gets this one's.
    rowAt[preferredBy[row]] = preferred;
    preferredBy[preferred] = preferredBy[row];
    rowAt[k] = row;
    this.columnAt[row] = k;
    const pivot = x[row];
    const inverse = pivot !== 0 ? 1 / pivot : 0;
    this.pivots[2 * k] = pivot;
    let next = start[k];
    for (let p = next, end = start[k + 1]; p < end; p++) {
      const i = index[p];
      index[next] = i;
      value[next] = x[i] * inverse;
      x[i] = 0;
      if (i !== row) next++;
    }
    start[k + 1] = next;
  }

  /** Where U(j,k) and L(k,j) both exist, column k leads to all the rows of column j that have no pivot yet. */
  private prune(k: number): void {
    const { upper, columnAt, prunedEnd } = this;
    const { start, index, value } = this.lower;
    const pivotRow = this.rowAt[k];
    for (let q = upper.start[k], last = upper.start[k + 1]; q < last; q++) {
      const j = columnAt[upper.index[q]];
      if (prunedEnd[j] >= 0) continue;
      const end = start[j + 1];
      let p = start[j];
      while (p < end && index[p] !== pivotRow) p++;
      if (p === end) continue;
      let kept = start[j];
      for (p = kept; p < end; p++) {
        const row = index[p];
        if (columnAt[row] < 0) continue;
        const entry = value[p];
        index[p] = index[kept];
        value[p] = value[kept];
        index[kept] = row;
        value[kept++] = entry;
      }
      prunedEnd[j] = kept;
    }
  }
}
