// An unsymmetric matrix made ready for a symmetric analysis. Its rows are matched to its columns, which then number
// both; entries outside the diagonal blocks of its block triangular form are set aside; and the rest is mirrored.
import { sharedArrays } from '@taskfront/runtime';
import { accumulate, invert, type Matching, type Pattern, triangularBlocks } from '@taskfront/sparse';

export interface Matched {
  /** For each column, its row, and its block. A column has entries only in its own block and earlier ones. */
  rowOf: Int32Array;
  blockOf: Int32Array;
  blocks: number;
  /** The lower triangle of B + Bᵀ, for the diagonal blocks B. */
  lower: Pattern;
  /** For its entry p at (i, j): where A stores B(i, j), and, off the diagonal, B(j, i); or -1. */
  sources: Int32Array;
  /** The entries of A outside B. */
  coupled: number;
}

type Blocks = Pick<Matched, 'blockOf' | 'blocks'>;

/** B's entries by the higher of their two indices: pairs of the lower one, doubled and odd above the diagonal, and the source. */
function listByHigher({ cols, colPtr, rowIdx }: Pattern, columnOf: Int32Array, { blockOf }: Blocks) {
  const start = new Int32Array(cols + 2);
  const counts = new Int32Array(cols + 1);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = columnOf[rowIdx[p]];
      if (blockOf[i] === blockOf[j]) start[Math.max(i, j) + 2]++;
    }
  }
  accumulate(start);
  const entries = new Int32Array(2 * start[cols + 1]);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = columnOf[rowIdx[p]];
      if (blockOf[i] !== blockOf[j]) continue;
      const e = start[Math.max(i, j) + 1]++;
      entries[2 * e] = i < j ? 2 * i + 1 : 2 * j;
      entries[2 * e + 1] = p;
    }
  }
  const lastRow = new Int32Array(cols).fill(-1);
  for (let i = 0; i < cols; i++) {
    for (let e = start[i], end = start[i + 1]; e < end; e++) {
      const j = entries[2 * e] >> 1;
      if (lastRow[j] < i) counts[j + 1]++;
      lastRow[j] = i;
    }
  }
  accumulate(counts);
  return { start, entries, colPtr: counts };
}

/** With `whole`, all of A is one block. A rank needs that: it is not the sum of the diagonal blocks' ranks. */
export function matchedPattern(A: Pattern, matching: Pick<Matching, 'rowOf'>, whole: boolean): Matched {
  const { cols } = A;
  const columnOf = invert(matching.rowOf);
  const found = whole ? { blockOf: new Int32Array(cols), blocks: Math.min(cols, 1) } : triangularBlocks(A, columnOf);
  const { start, entries, colPtr: next } = listByHigher(A, columnOf, found);
  const { rowOf, blockOf, colPtr, rowIdx, sources } = sharedArrays({
    rowOf: [Int32Array, cols],
    blockOf: [Int32Array, cols],
    colPtr: [Int32Array, cols + 1],
    rowIdx: [Int32Array, next[cols]],
    sources: [Int32Array, 2 * next[cols]],
  });
  rowOf.set(matching.rowOf);
  blockOf.set(found.blockOf);
  colPtr.set(next);
  sources.fill(-1);
  for (let i = 0; i < cols; i++) {
    for (let e = start[i], end = start[i + 1]; e < end; e++) {
      const j = entries[2 * e] >> 1;
      if (next[j] === colPtr[j] || rowIdx[next[j] - 1] < i) rowIdx[next[j]++] = i;
      sources[2 * (next[j] - 1) + (entries[2 * e] & 1)] = entries[2 * e + 1];
    }
  }
  const coupled = A.colPtr[cols] - start[cols];
  return { rowOf, blockOf, blocks: found.blocks, lower: { cols, colPtr, rowIdx }, sources, coupled };
}
