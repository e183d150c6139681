import type { Pattern } from '../ordering/graph';

export interface TriangularBlocks {
  blockOf: Int32Array;
  blocks: number;
}

/**
 * The block of each column in the block upper triangular form of a square matrix whose row i stands at `columnOf[i]`:
 * the strong components of its graph, by Tarjan's search. A column has entries only in its own block and earlier ones.
 */
export function triangularBlocks({ cols, colPtr, rowIdx }: Pattern, columnOf: Int32Array): TriangularBlocks {
  const blockOf = new Int32Array(cols).fill(-1);
  // By column: when the search came to it, from 1, and the earliest column without a block that it leads to.
  const visit = new Int32Array(cols);
  const low = new Int32Array(cols);
  const next = new Int32Array(colPtr.length);
  next.set(colPtr);
  const path = new Int32Array(cols);
  const open = new Int32Array(cols);
  let blocks = 0;
  for (let root = 0, time = 0, opened = 0; root < cols; root++) {
    if (visit[root] > 0) continue;
    path[0] = root;
    for (let depth = 0; depth >= 0; ) {
      const j = path[depth];
      if (visit[j] === 0) {
        visit[j] = low[j] = ++time;
        open[opened++] = j;
      }
      const end = colPtr[j + 1];
      let p = next[j];
      for (; p < end; p++) {
        const k = columnOf[rowIdx[p]];
        if (visit[k] === 0) break;
        if (blockOf[k] < 0 && low[k] < low[j]) low[j] = low[k];
      }
      next[j] = p;
      if (p < end) {
        path[++depth] = columnOf[rowIdx[p]];
        continue;
      }
      depth--;
      if (low[j] < visit[j]) continue;
      while (blockOf[j] < 0) blockOf[open[--opened]] = blocks;
      blocks++;
    }
  }
  return { blockOf, blocks };
}
