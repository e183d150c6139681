// An unsymmetric matrix made ready for a symmetric analysis. Its rows are matched to its columns, which then number
// both; entries outside the diagonal blocks of its block triangular form are set aside; and the rest is mirrored.

import { mark, release, scratch, shortened } from '@taskfront/loops';
import {
  accumulate,
  bucketSort,
  invert,
  type Pattern,
  type Scalable,
  type Scaling,
  type SymbolicFactor,
  triangularBlocks,
  weightedMatching,
} from '@taskfront/sparse';

export interface Matched {
  /** For each column, its row, and its block. A column has entries only in its own block and earlier ones. */
  rowOf: Int32Array;
  blockOf: Int32Array;
  blocks: number;
  /** The lower triangle of B + Bᵀ, for the diagonal blocks B. A column starts with its diagonal; the rest is in no order. */
  lower: Pattern;
  /** For its entry p at (i, j): where A stores B(i, j), and, off the diagonal, B(j, i); or -1. */
  sources: Int32Array;
  /** The entries of A outside B. */
  coupled: number;
}

/** B's entries above the diagonal, by rows: row i has the pairs start[i]..start[i + 1], each a column and its source. */
class UpperRows {
  /** Shifted by two while counting and by one while placing. */
  readonly start: Int32Array;
  readonly entries: Int32Array;
  /** All the entries of B. */
  inside = 0;

  constructor(
    private readonly pattern: Pattern,
    private readonly columnOf: Int32Array,
    private readonly blockOf: Int32Array,
  ) {
    this.start = new Int32Array(pattern.cols + 2);
    this.count();
    accumulate(this.start);
    this.entries = scratch(2 * this.start[pattern.cols + 1]);
    this.place();
  }

  private count(): void {
    const { columnOf, blockOf, start } = this;
    const { cols, colPtr, rowIdx } = this.pattern;
    let inside = 0;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1], block = blockOf[j]; p < end; p++) {
        const i = columnOf[rowIdx[p]];
        const kept = +(blockOf[i] === block);
        inside += kept;
        start[i + 2] += kept & +(i < j);
      }
    }
    this.inside = inside;
  }

  private place(): void {
    const { columnOf, blockOf, start, entries } = this;
    const { cols, colPtr, rowIdx } = this.pattern;
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j], end = colPtr[j + 1], block = blockOf[j]; p < end; p++) {
        const i = columnOf[rowIdx[p]];
        if (i >= j || blockOf[i] !== block) continue;
        const e = 2 * start[i + 1]++;
        entries[e] = j;
        entries[e + 1] = p;
      }
    }
  }
}

/** Column j is the diagonal, then row j of the upper part, then whatever else column j of B has below the diagonal. */
function mirror(
  A: Pattern,
  columnOf: Int32Array,
  { start, entries }: UpperRows,
  { blockOf, lower, sources }: Matched,
): void {
  const { cols, colPtr, rowIdx } = A;
  const rows = lower.rowIdx;
  // For each row, its place in the last column that had it.
  const placeOf = scratch(cols).fill(-1);
  for (let j = 0, next = 0; j < cols; j++) {
    const first = next;
    placeOf[j] = first;
    rows[next++] = j;
    sources[2 * first] = sources[2 * first + 1] = -1;
    for (let e = 2 * start[j], end = 2 * start[j + 1]; e < end; e += 2) {
      placeOf[entries[e]] = next;
      sources[2 * next] = -1;
      sources[2 * next + 1] = entries[e + 1];
      rows[next++] = entries[e];
    }
    for (let p = colPtr[j], end = colPtr[j + 1], block = blockOf[j]; p < end; p++) {
      const i = columnOf[rowIdx[p]];
      if (i < j || blockOf[i] !== block) continue;
      let place = placeOf[i];
      if (place < first) {
        place = next++;
        rows[place] = i;
        sources[2 * place + 1] = -1;
      }
      sources[2 * place] = p;
    }
    lower.colPtr[j + 1] = next;
  }
}

/** With `asOneBlock`, all of A is one block. A rank needs that: it is not the sum of the diagonal blocks' ranks. */
export function matchedPattern(A: Pattern, rowOf: Int32Array, asOneBlock: boolean): Matched {
  const { cols } = A;
  const blockOf = new Int32Array(cols);
  let blocks = Math.min(cols, 1);
  if (!asOneBlock) {
    const top = mark();
    const found = triangularBlocks(A, invert(rowOf));
    blockOf.set(found.blockOf);
    blocks = found.blocks;
    release(top);
  }
  return mirrorBlocks(A, rowOf, blockOf, blocks);
}

export function mirrorBlocks(A: Pattern, rowOf: Int32Array, blockOf: Int32Array, blocks: number): Matched {
  const { cols } = A;
  const columnOf = invert(rowOf);
  const upper = new UpperRows(A, columnOf, blockOf);
  // What mirror images save is not known yet.
  const most = upper.inside + cols;
  const lower: Pattern = { cols, colPtr: new Int32Array(cols + 1), rowIdx: scratch(most) };
  const matched: Matched = {
    rowOf,
    blockOf,
    blocks,
    lower,
    sources: scratch(2 * most),
    coupled: A.colPtr[cols] - upper.inside,
  };
  const top = mark();
  mirror(A, columnOf, upper, matched);
  release(top);
  lower.rowIdx = shortened(lower.rowIdx, lower.colPtr[cols]);
  matched.sources = shortened(matched.sources, 2 * lower.colPtr[cols]);
  return matched;
}

/** Each block is one tree. This puts those in the blocks' order, in which a solve takes them, and keeps the order within each. */
export function inBlockOrder(tree: SymbolicFactor, blockOf: Int32Array, blocks: number): SymbolicFactor {
  const { n, supernodes, nnzL, flops } = tree;
  const keys = scratch(supernodes);
  for (let s = 0; s < supernodes; s++) keys[s] = blockOf[tree.perm[tree.first[s]]];
  const { items } = bucketSort(keys, blocks);
  const perm = scratch(n);
  const parent = scratch(supernodes);
  const first = new Int32Array(supernodes + 1);
  const rowPtr = new Int32Array(supernodes + 1);
  const rows = scratch(tree.rowPtr[supernodes]);
  for (let t = 0, k = 0, q = 0; t < supernodes; t++) {
    const s = items[t];
    // A tree moves as a whole.
    const shift = k - tree.first[s];
    parent[t] = tree.parent[s] < 0 ? -1 : tree.parent[s] + t - s;
    for (let c = tree.first[s]; c < tree.first[s + 1]; c++) perm[k++] = tree.perm[c];
    for (let p = tree.rowPtr[s]; p < tree.rowPtr[s + 1]; p++) rows[q++] = tree.rows[p] + shift;
    first[t + 1] = k;
    rowPtr[t + 1] = q;
  }
  return { n, perm, supernodes, first, parent, rowPtr, rows, nnzL, flops };
}

export interface Matches {
  scaling: Scaling;
  unmatched: number;
  matched: Matched;
}

export function matchAndSplit(A: Scalable, asOneBlock: boolean): Matches {
  const { rowOf, scaling, unmatched } = weightedMatching(A, A, false);
  const pattern: Pattern = { cols: A.cols, colPtr: A.colPtr, rowIdx: A.rowIdx };
  return { scaling, unmatched, matched: matchedPattern(pattern, rowOf, asOneBlock || unmatched >= 0) };
}
