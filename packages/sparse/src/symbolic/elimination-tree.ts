import { mark, real, release, scratch } from '@taskfront/loops';
import type { Elimination } from '../ordering/assembly-tree';
import { type Graph, invert } from '../ordering/graph';
import { columnCounts } from './column-counts';

/** Finds the rest of an elimination from its order. */
export function eliminate(graph: Graph, elimination: Elimination): void {
  const top = mark();
  eliminationTree(graph, elimination);
  release(top);
  columnCounts(graph, elimination);
  release(top);
  sumCounts(graph, elimination);
}

/** Liu's algorithm: node k adopts the root of each subtree that holds an earlier neighbour. */
function eliminationTree({ n, ptr, adj }: Graph, { order, parent }: Elimination): void {
  const position = invert(order);
  const ancestor = scratch(n);
  parent.fill(-1);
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
}

export function sumCounts({ weight }: Graph, elimination: Elimination): void {
  const { order, counts } = elimination;
  let entries: real = 0;
  let flops: real = 0;
  for (let k = 0; k < order.length; k++) {
    for (let count = counts[k], end = count - weight[order[k]]; count > end; count--) {
      entries += count;
      flops += real(count) * count;
    }
  }
  elimination.nnzL = entries;
  elimination.flops = flops;
}
