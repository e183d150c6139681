import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { type Graph, sharedInts } from '../ordering/graph';
import type { SupernodeTree } from './supernodes';

/** The most row indices kept (2 GiB). The factor that they describe is many times larger still. */
const MAX_ROWS = 2 ** 29;

/**
 * The update rows of each supernode. `order` lists the vertices in their final order, and `supernodeOf` is by vertex.
 * Each row climbs from the supernodes of its earlier neighbours to its own, so the lists come out sorted.
 */
export function listUpdateRows(
  graph: Graph,
  order: Int32Array,
  supernodeOf: Int32Array,
  tree: SupernodeTree,
): { rowPtr: Int32Array; rows: Int32Array } {
  const { n, ptr, adj, weight } = graph;
  const { rowPtr, rows } = allocateRows(tree);
  const parent = tree.parent;
  const next = rowPtr.slice();
  const visitedBy = new Int32Array(tree.count).fill(-1);
  for (let k = 0, row = 0; k < n; k++) {
    const vertex = order[k];
    const own = supernodeOf[vertex];
    const rowEnd = row + weight[vertex];
    for (let p = ptr[vertex], end = ptr[vertex + 1]; p < end; p++) {
      for (let s = supernodeOf[adj[p]]; s < own && visitedBy[s] !== k; s = parent[s]) {
        visitedBy[s] = k;
        let q = next[s];
        for (let i = row; i < rowEnd; i++) rows[q++] = i;
        next[s] = q;
      }
    }
    row = rowEnd;
  }
  return { rowPtr, rows };
}

function allocateRows({ count, updateRows }: SupernodeTree): { rowPtr: Int32Array; rows: Int32Array } {
  const rowPtr = sharedInts(count + 1);
  let total = 0;
  for (let s = 0; s < count; s++) {
    total += updateRows[s];
    rowPtr[s + 1] = total;
  }
  if (total > MAX_ROWS) throw tooLarge(4 * total);
  try {
    return { rowPtr, rows: sharedInts(total) };
  } catch (cause) {
    throw tooLarge(4 * total, cause);
  }
}

function tooLarge(bytes: number, cause?: unknown): TaskfrontError {
  const message =
    `The factor is too large: its row indices alone need ${formatBytes(bytes)}. ` +
    `Use an ordering that reduces fill ('auto' or 'nd'), and leave maxZeros out or raise it`;
  return new TaskfrontError('TOO_LARGE', message, { bytes, cause });
}
