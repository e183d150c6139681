import { type Graph, sumOfDegrees } from '../graph';
import { MinimumDegree } from '../minimum-degree';
import type { Workspace } from './workspace';

/** Orders the pieces that are cut no further, by minimum degree with a halo: the separators' vertices around them. */
export class Leaves {
  private readonly minimumDegree = new MinimumDegree('fill');
  /** By vertex of the graph: 1 + its number in the present leaf, or 0. */
  private readonly numbers: Int32Array;

  constructor(
    private readonly graph: Graph,
    private readonly space: Workspace,
  ) {
    this.numbers = new Int32Array(graph.n);
  }

  /** Reorders `members` in place. */
  order(members: Int32Array): void {
    const { graph, space, numbers } = this;
    const count = members.length;
    const edges = sumOfDegrees(graph.ptr, members);
    const most = Math.min(graph.n, count + edges);
    const vertices = space.ints(most);
    const leaf = { n: count, ptr: space.ints(most + 1), adj: space.ints(2 * edges), weight: space.ints(most) };
    vertices.set(members);
    for (let k = 0; k < count; k++) numbers[members[k]] = k + 1;
    this.copyMembers(leaf, count, vertices);
    listHalo(leaf, count);
    for (let k = 0; k < leaf.n; k++) {
      numbers[vertices[k]] = 0;
      leaf.weight[k] = graph.weight[vertices[k]];
    }
    this.minimumDegree.order(leaf, count, members);
    for (let k = 0; k < count; k++) members[k] = vertices[members[k]];
  }

  /** Appends each vertex u of the halo as it is met, and counts its edges in ptr[u + 1]. */
  private copyMembers(leaf: Graph, count: number, vertices: Int32Array): void {
    const { numbers } = this;
    const { ptr, adj } = this.graph;
    const { ptr: leafPtr, adj: leafAdj } = leaf;
    leafPtr[0] = 0;
    for (let k = 0, q = 0; k < count; k++) {
      for (let p = ptr[vertices[k]], end = ptr[vertices[k] + 1]; p < end; p++) {
        let u = numbers[adj[p]] - 1;
        if (u < 0) {
          u = leaf.n++;
          numbers[adj[p]] = u + 1;
          vertices[u] = adj[p];
          leafPtr[u + 1] = 0;
        }
        if (u >= count) leafPtr[u + 1]++;
        leafAdj[q++] = u;
      }
      leafPtr[k + 1] = q;
    }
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
