import { mark, release, scratch } from '@taskfront/loops';
import type { Level } from './level';

/** Vertices in a cluster of the finest level. Contracting more at once is quicker, and leaves more to refinement. */
const BALL_SIZE = 8;
/** The same on coarser levels. */
const CLUSTER_SIZE = 4;

/** The vertices of a connected level in clusters. The members of c are head[c], next[head[c]] and so on, up to a -1. */
export class Clusters {
  count = 0;
  readonly head: Int32Array;
  readonly next: Int32Array;

  /** `clusterOf` receives the cluster of each vertex. Clusters start in the order of the vertices, which suits the cache. */
  constructor(
    private readonly level: Level,
    readonly clusterOf: Int32Array,
  ) {
    const { n } = level;
    this.head = scratch(n);
    this.next = scratch(n);
    clusterOf.fill(-1);
    const top = mark();
    if (level.edgeMask === 0) this.growBalls();
    else this.followHeavyEdges(new Int32Array(n), scratch(n));
    release(top);
  }

  /** Where all edges weigh the same, a cluster is the free vertices nearest to its seed. */
  private growBalls(): void {
    const { clusterOf, next } = this;
    const { n, ptr, adj } = this.level;
    for (let seed = 0; seed < n; seed++) {
      if (clusterOf[seed] >= 0) continue;
      const cluster = this.count;
      clusterOf[seed] = cluster;
      next[seed] = -1;
      let last = seed;
      for (let v = seed, size = 1; v >= 0 && size < BALL_SIZE; v = next[v]) {
        for (let p = ptr[v], end = ptr[v + 1]; p < end && size < BALL_SIZE; p++) {
          const u = adj[p];
          if (clusterOf[u] >= 0) continue;
          clusterOf[u] = cluster;
          next[last] = u;
          next[u] = -1;
          last = u;
          size++;
        }
      }
      if (last === seed) this.joinNeighbour(seed);
      else this.head[this.count++] = seed;
    }
  }

  /** Heavy-edge matching, carried past pairs: a cluster takes the free vertex most strongly tied to it until it is full. */
  private followHeavyEdges(tie: Int32Array, near: Int32Array): void {
    const { clusterOf, next } = this;
    const { n, ptr, adj, weight, edgeWeight, totalWeight } = this.level;
    const full = Math.ceil(CLUSTER_SIZE * (totalWeight / n));
    for (let seed = 0; seed < n; seed++) {
      if (clusterOf[seed] >= 0) continue;
      clusterOf[seed] = this.count;
      next[seed] = -1;
      let v = seed;
      let candidates = 0;
      let total = weight[seed];
      for (let size = 1; size < CLUSTER_SIZE && total < full; size++) {
        for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
          const u = adj[p];
          if (clusterOf[u] >= 0) continue;
          if (tie[u] === 0) near[candidates++] = u;
          tie[u] += edgeWeight[p];
        }
        const best = strongest(tie, near, candidates);
        if (best < 0) break;
        tie[best] = 0;
        clusterOf[best] = this.count;
        next[best] = v;
        total += weight[best];
        v = best;
      }
      for (let k = 0; k < candidates; k++) tie[near[k]] = 0;
      if (v === seed && total < full) this.joinNeighbour(seed);
      else this.head[this.count++] = v;
    }
  }

  /** For a vertex whose neighbours are all taken. Left alone, the leaves of a star would never coarsen. */
  private joinNeighbour(v: number): void {
    const { clusterOf, head, next } = this;
    const { ptr, adj, edgeWeight, edgeMask } = this.level;
    let heaviest = ptr[v];
    for (let p = heaviest + 1, end = ptr[v + 1]; p < end; p++) {
      if (edgeWeight[p & edgeMask] > edgeWeight[heaviest & edgeMask]) heaviest = p;
    }
    const host = clusterOf[adj[heaviest]];
    clusterOf[v] = host;
    next[v] = head[host];
    head[host] = v;
  }
}

function strongest(tie: Int32Array, near: Int32Array, candidates: number): number {
  let best = -1;
  for (let k = 0, most = 0; k < candidates; k++) {
    if (tie[near[k]] <= most) continue;
    best = near[k];
    most = tie[best];
  }
  return best;
}
