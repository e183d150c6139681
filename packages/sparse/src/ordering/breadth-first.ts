import type { Graph } from './graph';

/**
 * Appends to `queue`, from index `start`, the vertices that `root` reaches, nearest first, and returns the new end.
 * `level` must be negative on them, and receives their distances.
 */
export function breadthFirst(graph: Graph, root: number, level: Int32Array, queue: Int32Array, start: number): number {
  const { ptr, adj } = graph;
  let tail = start;
  queue[tail++] = root;
  level[root] = 0;
  for (let head = start; head < tail; head++) {
    const v = queue[head];
    const next = level[v] + 1;
    for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
      const u = adj[p];
      if (level[u] >= 0) continue;
      level[u] = next;
      queue[tail++] = u;
    }
  }
  return tail;
}
