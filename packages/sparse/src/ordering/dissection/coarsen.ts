import { Clusters } from './clusters';
import { allocateLevel, type Level } from './level';
import type { Workspace } from './workspace';

/** Contracts clusters of vertices, and writes the cluster of each vertex to `clusterOf`. */
export function coarsen(fine: Level, clusterOf: Int32Array, space: Workspace): Level {
  const clusters = new Clusters(fine, clusterOf, space);
  const coarse = allocateLevel(clusters.count, fine.ptr[fine.n], space, fine);
  contract(fine, clusters, coarse, space.ints(coarse.n).fill(-1));
  return coarse;
}

/** `slot` remembers where each coarse vertex was last listed as a neighbour. */
function contract(fine: Level, { of, head, next }: Clusters, coarse: Level, slot: Int32Array): void {
  const { ptr, adj, weight, mass, edgeWeight, edgeMask } = fine;
  const { n, ptr: coarsePtr, adj: coarseAdj, edgeWeight: coarseEdge, weight: coarseWeight, mass: coarseMass } = coarse;
  let q = 0;
  for (let c = 0; c < n; c++) {
    const start = q;
    let weightSum = 0;
    let massSum = 0;
    for (let v = head[c]; v >= 0; v = next[v]) {
      weightSum += weight[v];
      massSum += mass[v];
      for (let p = ptr[v], end = ptr[v + 1]; p < end; p++) {
        const other = of[adj[p]];
        if (other === c) continue;
        const at = slot[other];
        if (at >= start) {
          coarseEdge[at] += edgeWeight[p & edgeMask];
        } else {
          slot[other] = q;
          coarseAdj[q] = other;
          coarseEdge[q++] = edgeWeight[p & edgeMask];
        }
      }
    }
    coarsePtr[c + 1] = q;
    coarseWeight[c] = weightSum;
    coarseMass[c] = massSum;
  }
}
