// Orders the pieces that are cut no further, by minimum degree with a halo: the separators' vertices around them.
import { scratch } from '@taskfront/loops';
import { type Graph, sumOfDegrees } from '../graph';
import { ALL_AT_ONCE, MinimumDegree } from '../minimum-degree';
import { Local } from './piece';

/** Reorders order[from..to] in place. */
export function orderLeaf(graph: Graph, order: Int32Array, from: number, to: number, local: Int32Array): void {
  const count = to - from;
  const edges = sumOfDegrees(graph.ptr, order, from, to);
  const most = Math.min(graph.n, count + edges);
  const vertices = scratch(most);
  const leaf: Graph = { n: count, ptr: scratch(most + 1), adj: scratch(2 * edges), weight: scratch(most) };
  for (let k = 0; k < count; k++) {
    vertices[k] = order[from + k];
    local[vertices[k]] = k;
  }
  copyMembers(graph, local, leaf, vertices);
  listHalo(leaf, count);
  for (let k = 0; k < leaf.n; k++) leaf.weight[k] = graph.weight[vertices[k]];
  const found = scratch(count);
  const minimumDegree = new MinimumDegree(leaf, count, true, null);
  while (!minimumDegree.advance(found, ALL_AT_ONCE));
  for (let k = 0; k < count; k++) order[from + k] = vertices[found[k]];
}

/** Appends each vertex u of the halo as it is met, and counts its edges in ptr[u + 1]. */
function copyMembers({ ptr, adj }: Graph, local: Int32Array, leaf: Graph, vertices: Int32Array): void {
  const { n: count, ptr: leafPtr, adj: leafAdj } = leaf;
  // Other threads share the halo, so its numbers are kept here, in a hash table. 0 is a free place.
  const shift = Math.clz32((vertices.length - count) | 1);
  const numbers = new Int32Array(1 << (32 - shift));
  leafPtr[0] = 0;
  for (let k = 0, q = 0; k < count; k++) {
    for (let p = ptr[vertices[k]], end = ptr[vertices[k] + 1]; p < end; p++) {
      const neighbour = adj[p];
      let u = local[neighbour];
      if (u === Local.Separator) {
        let place = (Math.imul(neighbour, 0x2c1b3c6d) >>> shift) | 0;
        while (numbers[place] > 0 && vertices[numbers[place]] !== neighbour) place = (place + 1) & (numbers.length - 1);
        if (numbers[place] === 0) {
          numbers[place] = leaf.n;
          vertices[leaf.n++] = neighbour;
          leafPtr[leaf.n] = 0;
        }
        u = numbers[place];
        leafPtr[u + 1]++;
      }
      leafAdj[q++] = u;
    }
    leafPtr[k + 1] = q;
  }
}

/** Gives each vertex of the halo its edges to the first `count`. */
function listHalo({ n, ptr, adj }: Graph, count: number): void {
  for (let u = count, start = ptr[count]; u < n; u++) {
    const degree = ptr[u + 1];
    ptr[u + 1] = start;
    start += degree;
  }
  for (let k = 0; k < count; k++) {
    for (let p = ptr[k], end = ptr[k + 1]; p < end; p++) {
      if (adj[p] >= count) adj[ptr[adj[p] + 1]++] = k;
    }
  }
}
