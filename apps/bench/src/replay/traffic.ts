// The bytes that each of the solver's tasks moves to and from memory, if it finds nothing of an earlier task in a cache.
import type { TaskGraph } from '@taskfront/runtime';

export interface FrontSizes {
  blockSize: number;
  factorAt: Float64Array;
}

/** A subtree writes its part of L, which the cache first reads, and reads about as much again of A and the tables. */
const BYTES_AN_ENTRY = 24;
/** A cut passes several times over its piece's graph. */
const BYTES_A_VERTEX = 500;

export function trafficOf(graph: TaskGraph, { blockSize, factorAt }: FrontSizes): Float64Array {
  // An update of 2b³ flops reads three tiles and writes one. A solve of b³ reads two and writes one.
  const [update, solve] = [16 / blockSize, 24 / blockSize];
  // biome-ignore format: a table
  const perCost: Record<string, number> = {
    update, borderUpdate: update, solve, borderSolve: solve, factorize: solve, borderFactorize: solve,
    extendAdd: 1, rearrange: 1.5, forward: 8, backward: 8, forwardTile: 8, backwardTile: 8, split: BYTES_A_VERTEX, beginSplit: BYTES_A_VERTEX,
    candidate: BYTES_A_VERTEX, minimumDegree: BYTES_A_VERTEX,
  };
  return Float64Array.from(graph.codelet, (codelet, task) => {
    const name = graph.codeletNames[codelet];
    const [from, to] = graph.args.subarray(graph.argStart[task]);
    return name === 'subtree'
      ? BYTES_AN_ENTRY * (factorAt[to] - factorAt[from])
      : (perCost[name] ?? 0) * graph.cost[task];
  });
}
