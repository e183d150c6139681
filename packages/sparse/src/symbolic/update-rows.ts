import type { Graph } from '../ordering/graph';
import { scratch } from '../subset';

/**
 * The update rows of each supernode. `order` lists the vertices in their final order, and `supernodeOf` is by vertex.
 * Each row climbs from the supernodes of its earlier neighbours to its own, so the lists come out sorted.
 */
export function listUpdateRows(
  graph: Graph,
  order: Int32Array,
  supernodeOf: Int32Array,
  parent: Int32Array,
  rowPtr: Int32Array,
): Int32Array {
  const { n, ptr, adj, weight } = graph;
  const rows = scratch(rowPtr[parent.length]);
  const next = scratch(rowPtr.length);
  next.set(rowPtr);
  const visitedBy = scratch(parent.length).fill(-1);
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
  return rows;
}
