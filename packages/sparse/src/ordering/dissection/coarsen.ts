import { scratch } from '@taskfront/loops';
import { Clusters } from './clusters';
import { allocateLevel, type Level } from './level';

/** Contracts clusters of vertices, and writes the cluster of each vertex to `clusterOf`. */
export function coarsen(fine: Level, clusterOf: Int32Array): Level {
  const clusters = new Clusters(fine, clusterOf);
  const coarse = allocateLevel(clusters.count, fine.ptr[fine.n], true);
  coarse.totalWeight = fine.totalWeight;
  coarse.totalMass = fine.totalMass;
  contract(fine, clusters, coarse, scratch(coarse.n).fill(-1));
  return coarse;
}

/** `slot` remembers where each coarse vertex was last listed as a neighbour. */
function contract(fine: Level, { clusterOf, head, next }: Clusters, coarse: Level, slot: Int32Array): void {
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
        const other = clusterOf[adj[p]];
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
