// Checks that the fronts of a tree from a file hold their children's updates and the entries of A, as extend-add and
// assembly take for granted. The tree's indices are within their ranges, and its fronts are in postorder.

import { STRETCH, scratch } from '@taskfront/loops';
import { accumulate, type Pattern } from '@taskfront/sparse';
import { childBefore, lastChild, lowestDescendants, type Tree } from './tree';

class Nesting {
  /** For each pivot, from start[k] on: the fronts so far that have it among their update rows. `next` counts them. */
  private readonly start: Int32Array;
  private readonly next: Int32Array;
  private readonly fronts: Int32Array;
  private readonly lowest: Int32Array;
  /** By the caller's indices: the last front with that row, and the front of that pivot. */
  private readonly rowIn: Int32Array;
  private readonly pivotIn: Int32Array;
  /** By front: the last pivot so far that is among its rows. */
  private readonly lastRow: Int32Array;

  constructor(
    private readonly tree: Tree,
    private readonly lower: Pattern,
  ) {
    const { n, supernodes, rowPtr } = tree;
    this.start = new Int32Array(n + 1);
    this.next = new Int32Array(n);
    this.fronts = scratch(rowPtr[supernodes]);
    this.lowest = lowestDescendants(tree);
    this.rowIn = scratch(n).fill(-1);
    this.pivotIn = scratch(n);
    this.lastRow = scratch(supernodes).fill(-1);
  }

  holds(): boolean {
    const { supernodes } = this.tree;
    for (let s = 0; s < supernodes; s += STRETCH) this.countInStretch(s, Math.min(supernodes, s + STRETCH));
    accumulate(this.start);
    for (let s = 0; s < supernodes; s++) if (!this.hasRowsInStretch(s) || !this.hasEntriesInStretch(s)) return false;
    return true;
  }

  private countInStretch(from: number, to: number): void {
    const { start, pivotIn } = this;
    const { first, perm, rowPtr, rows } = this.tree;
    for (let s = from; s < to; s++) for (let k = first[s]; k < first[s + 1]; k++) pivotIn[perm[k]] = s;
    for (let p = rowPtr[from], end = rowPtr[to]; p < end; p++) start[rows[p] + 1]++;
  }

  /** Whether it has update rows unless it is a root, which ascend and follow its pivots; and has all its children's. */
  private hasRowsInStretch(s: number): boolean {
    const { start, next, fronts, lowest, rowIn } = this;
    const { first, parent, perm, rowPtr, rows, tail } = this.tree;
    if (parent[s] < 0 ? rowPtr[s] < rowPtr[s + 1] : rowPtr[s] === rowPtr[s + 1]) return false;
    for (let p = rowPtr[s], before = first[s + 1] - 1; p < rowPtr[s + 1]; before = rows[p++]) {
      const row = rows[p];
      if (row <= before) return false;
      rowIn[perm[row]] = s;
      fronts[start[row] + next[row]++] = s;
    }
    for (let k = first[s]; k < first[s + 1]; k++) rowIn[perm[k]] = s;
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child))
      for (let p = rowPtr[child]; p < rowPtr[child + 1]; p++) if (rowIn[perm[rows[p]]] !== s) return false;
    // A front without pivots sums its children, unless it is the tail.
    return first[s] < first[s + 1] || (parent[s] >= 0 && (lowest[s] < s || s === tail));
  }

  /** An entry in a pivot's column lies in that pivot's front, or, if its row is an earlier pivot, in that one's. */
  private hasEntriesInStretch(s: number): boolean {
    const { start, next, fronts, rowIn, pivotIn, lastRow } = this;
    const { first, perm } = this.tree;
    const { colPtr, rowIdx } = this.lower;
    for (let k = first[s]; k < first[s + 1]; k++) {
      for (let q = start[k], end = q + next[k]; q < end; q++) lastRow[fronts[q]] = k;
      for (let p = colPtr[perm[k]], end = colPtr[perm[k] + 1]; p < end; p++)
        if (rowIn[rowIdx[p]] !== s && lastRow[pivotIn[rowIdx[p]]] !== k) return false;
    }
    return true;
  }
}

export const isNested = (tree: Tree, lower: Pattern): boolean => new Nesting(tree, lower).holds();
