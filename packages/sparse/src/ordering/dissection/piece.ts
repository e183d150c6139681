import { scratch } from '@taskfront/loops';
import type { Graph } from '../graph';
import { allocateLevel, type Level } from './level';

/** In the array of local numbers: a vertex that has none yet, and one that lies in a separator. */
export enum Local {
  Unseen = -1,
  Separator = -2,
}

/**
 * The vertices beside earlier separators together get this much extra mass, relative to the piece's weight. A part's
 * fronts grow with its halo, so that a cut should share out the halo as well as the vertices.
 */
const HALO_MASS = 0.6;
/** But none gets more than this many times its weight. Else a long strip would be cut beside its ends, again and again. */
const MAX_RIM_FACTOR = 40;

/** A copy of a part of the graph, numbered breadth first, one component after another. */
export class Piece {
  readonly level: Level;
  /** The graph's name for each vertex. */
  readonly vertices: Int32Array;
  components = 0;
  largestComponent = 0;
  /** The start of a component, as near to the middle as can be. */
  middle = 0;
  private listed = 0;
  /** The weight of the vertices that have a neighbour in a separator. */
  private rim = 0;

  /** The members are order[from..to]. They must have no neighbours but each other and vertices that `local` marks as in a separator. */
  constructor(graph: Graph, order: Int32Array, from: number, to: number, local: Int32Array) {
    const n = to - from;
    const edges = markUnseen(graph, order, from, to, local);
    this.vertices = scratch(n);
    this.level = allocateLevel(n, edges, false);
    for (let seed = from; this.listed < n; seed++) {
      if (local[order[seed]] !== Local.Unseen) continue;
      const start = this.listed;
      if (Math.abs(2 * start - n) < Math.abs(2 * this.middle - n)) this.middle = start;
      this.copyComponent(graph, order[seed], local);
      this.components++;
      this.largestComponent = Math.max(this.largestComponent, this.listed - start);
    }
    this.weighRim();
  }

  get isForest(): boolean {
    const { n, ptr } = this.level;
    return ptr[n] === 2 * (n - this.components);
  }

  /** Leaves in `mass` the weight of the rim's vertices, and 0 for the others. */
  private copyComponent({ ptr, adj, weight }: Graph, root: number, local: Int32Array): void {
    const { vertices, level } = this;
    const { ptr: ownPtr, adj: ownAdj, weight: ownWeight, mass } = level;
    let tail = this.listed;
    let q = ownPtr[tail];
    let total = 0;
    let rim = 0;
    local[root] = tail;
    vertices[tail++] = root;
    for (let k = this.listed; k < tail; k++) {
      const v = vertices[k];
      const own = weight[v];
      let onRim = 0;
      for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
        const neighbour = adj[p];
        let u = local[neighbour];
        if (u === Local.Separator) {
          onRim = own;
          continue;
        }
        if (u === Local.Unseen) {
          u = tail++;
          local[neighbour] = u;
          vertices[u] = neighbour;
        }
        ownAdj[q++] = u;
      }
      ownPtr[k + 1] = q;
      ownWeight[k] = own;
      mass[k] = onRim;
      total += own;
      rim += onRim;
    }
    level.totalWeight += total;
    this.rim += rim;
    this.listed = tail;
  }

  private weighRim(): void {
    const { level, rim } = this;
    const { n, weight, mass, totalWeight } = level;
    const factor = rim === 0 ? 0 : Math.min(MAX_RIM_FACTOR, Math.round((HALO_MASS * totalWeight) / rim));
    level.totalMass = totalWeight + factor * rim;
    for (let k = 0; k < n; k++) mass[k] = weight[k] + factor * mass[k];
  }
}

/** Returns the sum of the members' degrees. */
function markUnseen({ ptr }: Graph, order: Int32Array, from: number, to: number, local: Int32Array): number {
  let edges = 0;
  for (let k = from; k < to; k++) {
    const v = order[k];
    local[v] = Local.Unseen;
    edges += ptr[v + 1] - ptr[v];
  }
  return edges;
}
