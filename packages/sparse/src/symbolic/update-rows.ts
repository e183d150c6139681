import { STRETCH, scratch } from '@taskfront/loops';
import type { Graph } from '../ordering/graph';

interface Lists {
  rows: Int32Array;
  /** By supernode: where its next row goes, and the last vertex that reached it. */
  next: Int32Array;
  visitedBy: Int32Array;
  /** The pivot number of the next vertex. */
  row: number;
}

/** The graph's vertices in their final order, the supernode of each vertex, and the parent of each supernode. */
interface Forest {
  order: Int32Array;
  supernodeOf: Int32Array;
  parent: Int32Array;
}

/**
 * The update rows of each supernode. Each row climbs from the supernodes of its earlier neighbours to its own, so the lists
 * come out sorted.
 */
export function listUpdateRows(graph: Graph, forest: Forest, rowPtr: Int32Array): Int32Array {
  const count = forest.parent.length;
  const lists: Lists = {
    rows: scratch(rowPtr[count]),
    next: scratch(count + 1),
    visitedBy: scratch(count).fill(-1),
    row: 0,
  };
  lists.next.set(rowPtr);
  for (let k = 0; k < graph.n; k += STRETCH) climbInStretch(graph, forest, lists, k, Math.min(graph.n, k + STRETCH));
  return lists.rows;
}

function climbInStretch({ ptr, adj, weight }: Graph, forest: Forest, lists: Lists, from: number, to: number): void {
  const { order, supernodeOf, parent } = forest;
  const { rows, next, visitedBy } = lists;
  for (let k = from; k < to; k++) {
    const vertex = order[k];
    const own = supernodeOf[vertex];
    const { row } = lists;
    const rowEnd = row + weight[vertex];
    for (let p = ptr[vertex], end = ptr[vertex + 1]; p < end; p++) {
      for (let s = supernodeOf[adj[p]]; s < own && visitedBy[s] !== k; s = parent[s]) {
        visitedBy[s] = k;
        let q = next[s];
        for (let i = row; i < rowEnd; i++) rows[q++] = i;
        next[s] = q;
      }
    }
    lists.row = rowEnd;
  }
}
