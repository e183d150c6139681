import { scratch } from '@taskfront/loops';
import type { Elimination } from '../ordering/assembly-tree';
import type { Graph } from '../ordering/graph';
import { postorderRanks, subtreeSizes } from './postorder';

/**
 * The column counts of L in near-linear time (Gilbert, Ng and Peyton), for weighted vertices.
 *
 * Row i of L is a subtree of the elimination tree. Put its weight on each of its leaves, and take it off where
 * consecutive leaves meet and above i: the sum over the descendants of a node is then the weight of the rows through it.
 */
export function columnCounts(graph: Graph, { order, parent, counts }: Elimination): void {
  const { n } = graph;
  const size = subtreeSizes(parent);
  const rank = postorderRanks(parent, size);
  const nodeAt = scratch(n);
  const rankOfVertex = scratch(n);
  for (let k = 0; k < n; k++) {
    nodeAt[rank[k]] = k;
    rankOfVertex[order[k]] = rank[k];
  }
  counts.fill(0);
  placeWeights(graph, { order, parent, size, nodeAt, rankOfVertex }, counts);
  for (let k = 0; k < n; k++) {
    if (parent[k] >= 0) counts[parent[k]] += counts[k];
  }
}

interface PostorderedTree {
  order: Int32Array;
  parent: Int32Array;
  size: Int32Array;
  nodeAt: Int32Array;
  rankOfVertex: Int32Array;
}

function placeWeights({ n, ptr, adj, weight }: Graph, tree: PostorderedTree, delta: Int32Array): void {
  const { order, parent, size, nodeAt, rankOfVertex } = tree;
  // By vertex: the rank of the latest column seen in its row.
  const latest = scratch(n).fill(-1);
  // Disjoint sets: a finished node points towards its lowest unfinished ancestor.
  const ancestor = scratch(n).fill(-1);
  for (let rank = 0; rank < n; rank++) {
    const node = nodeAt[rank];
    const vertex = order[node];
    const firstDescendant = rank - size[node] + 1;
    let added = firstDescendant === rank ? weight[vertex] : 0;
    for (let p = ptr[vertex], end = ptr[vertex + 1]; p < end; p++) {
      const row = adj[p];
      if (rankOfVertex[row] < rank) continue;
      const previous = latest[row];
      latest[row] = rank;
      if (previous >= firstDescendant) continue;
      added += weight[row];
      if (previous >= 0) delta[findUnfinished(ancestor, nodeAt[previous])] -= weight[row];
    }
    delta[node] += added;
    ancestor[node] = parent[node];
    if (parent[node] >= 0) delta[parent[node]] -= weight[vertex];
  }
}

function findUnfinished(ancestor: Int32Array, start: number): number {
  let root = start;
  while (ancestor[root] >= 0) root = ancestor[root];
  for (let node = start; node !== root; ) {
    const next = ancestor[node];
    ancestor[node] = root;
    node = next;
  }
  return root;
}
