import { scratch } from '@taskfront/loops';
import type { Graph } from '../graph';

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

/** Room for a level with up to `edges` list entries. Only a coarse one has weights on them. */
export function allocateLevel(n: number, edges: number, coarse: boolean): Level {
  return {
    n,
    ptr: scratch(n + 1).fill(0, 0, 1),
    adj: scratch(edges),
    weight: scratch(n),
    edgeWeight: coarse ? scratch(edges) : scratch(1).fill(1),
    edgeMask: coarse ? -1 : 0,
    mass: scratch(n),
    totalWeight: 0,
    totalMass: 0,
  };
}
