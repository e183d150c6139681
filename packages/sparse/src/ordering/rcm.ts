import { scratch } from '@taskfront/loops';
import { breadthFirst } from './breadth-first';
import { bucketSort, type Graph } from './graph';

/** The search for a peripheral vertex nearly always settles in three sweeps; the cap keeps it linear. */
const MAX_SWEEPS = 8;

/** Reverse Cuthill–McKee: each component breadth first from a far vertex, neighbours by rising degree, reversed. */
export function reverseCuthillMcKee(unsorted: Graph, reversed: Int32Array): void {
  const graph = withNeighboursByDegree(unsorted);
  const level = new Int32Array(graph.n).fill(-1);
  const order = new Int32Array(graph.n);
  let start = 0;
  for (let seed = 0; seed < graph.n; seed++) {
    if (level[seed] >= 0) continue;
    const end = breadthFirst(graph, seed, level, order, start);
    for (let sweep = 1, depth = 0; sweep < MAX_SWEEPS && level[order[end - 1]] > depth; sweep++) {
      depth = level[order[end - 1]];
      const root = thinnestOfLastLevel(graph, level, order, end);
      for (let k = start; k < end; k++) level[order[k]] = -1;
      breadthFirst(graph, root, level, order, start);
    }
    start = end;
  }
  for (let k = 0; k < graph.n; k++) reversed[k] = order[graph.n - 1 - k];
}

function thinnestOfLastLevel({ ptr }: Graph, level: Int32Array, queue: Int32Array, end: number): number {
  let best = queue[end - 1];
  for (let k = end - 2; k >= 0 && level[queue[k]] === level[best]; k--) {
    const v = queue[k];
    if (ptr[v + 1] - ptr[v] < ptr[best + 1] - ptr[best]) best = v;
  }
  return best;
}

/** Sorts all lists at once: each vertex in turn, by rising degree, joins the lists of its neighbours. */
function withNeighboursByDegree(graph: Graph): Graph {
  const { n, ptr, adj } = graph;
  const degree = scratch(n);
  const next = scratch(n);
  for (let v = 0; v < n; v++) {
    degree[v] = ptr[v + 1] - ptr[v];
    next[v] = ptr[v];
  }
  const sorted = scratch(ptr[n]);
  const { items } = bucketSort(degree, n);
  for (let k = 0; k < n; k++) {
    for (let v = items[k], p = ptr[v]; p < ptr[v + 1]; p++) sorted[next[adj[p]]++] = v;
  }
  return { n, ptr, adj: sorted, weight: graph.weight };
}
