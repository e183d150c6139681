import type { CountedTree } from '../ordering/assembly-tree';
import { type Graph, invert, sharedInts } from '../ordering/graph';
import { columnCounts } from './column-counts';

/** What eliminating a graph's vertices in some order gives. */
export interface Elimination extends CountedTree {
  nnzL: number;
  /** The sum of the squared column counts. */
  flops: number;
}

export function eliminate(graph: Graph, order: Int32Array): Elimination {
  const parent = eliminationTree(graph, order, invert(order));
  return withFactorSize(graph, { order, parent, counts: columnCounts(graph, order, parent) });
}

/** Liu's algorithm: node k adopts the root of each subtree that holds an earlier neighbour. */
function eliminationTree({ n, ptr, adj }: Graph, order: Int32Array, position: Int32Array): Int32Array {
  const parent = sharedInts(n).fill(-1);
  const ancestor = new Int32Array(n);
  for (let k = 0; k < n; k++) {
    ancestor[k] = k;
    for (let p = ptr[order[k]], end = ptr[order[k] + 1]; p < end; p++) {
      let node = position[adj[p]];
      while (node < k) {
        const next = ancestor[node];
        ancestor[node] = k;
        if (next === node) {
          parent[node] = k;
          break;
        }
        node = next;
      }
    }
  }
  return parent;
}

export function withFactorSize({ weight }: Graph, { order, parent, counts }: CountedTree): Elimination {
  const sums = new Float64Array(2);
  for (let k = 0; k < order.length; k++) {
    for (let count = counts[k], end = count - weight[order[k]]; count > end; count--) {
      sums[0] += count;
      sums[1] += count * count;
    }
  }
  return { order, parent, counts, nnzL: sums[0], flops: sums[1] };
}
