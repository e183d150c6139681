import type { Graph } from '../graph';
import type { Workspace } from './workspace';

/** A graph of the multilevel hierarchy. */
export interface Level extends Graph {
  /** The finest level's edges that edge p stands for are edgeWeight[p & edgeMask]. That level stores a single 1. */
  edgeWeight: Int32Array;
  edgeMask: number;
  /** What a vertex counts for in the balance of a cut. */
  mass: Int32Array;
  totalWeight: number;
  totalMass: number;
}

const ONE = Int32Array.of(1);

/** Room for a level with up to `edges` list entries. A coarse level is made from a `finer` one. */
export function allocateLevel(n: number, edges: number, space: Workspace, finer?: Level): Level {
  return {
    n,
    ptr: space.ints(n + 1).fill(0, 0, 1),
    weight: space.ints(n),
    mass: space.ints(n),
    adj: space.ints(edges),
    edgeWeight: finer ? space.ints(edges) : ONE,
    edgeMask: finer ? -1 : 0,
    totalWeight: finer ? finer.totalWeight : 0,
    totalMass: finer ? finer.totalMass : 0,
  };
}
