import { breadthFirst } from './breadth-first';
import { type Graph, sharedInts, subgraph } from './graph';
import type { OrderingProblem } from './problem';

/** A graph with fewer vertices stays in the cache however it is numbered. */
const MIN_VERTICES = 60_000;
/** An edge is long if its ends are further apart than one part in this many of the numbering. */
const LONG_EDGE = 16;
const SAMPLES = 500;

/** Whether most edges are long. */
function isScattered({ n, ptr, adj }: Graph): boolean {
  let balance = 0;
  for (let v = 0; v < n; v += Math.ceil(n / SAMPLES)) {
    for (let p = ptr[v]; p < ptr[v + 1]; p++) balance += LONG_EDGE * Math.abs(adj[p] - v) > n ? 1 : -1;
  }
  return balance > 0;
}

/** Dissection reads the core once for each depth, so a large one with a scattered numbering repays renumbering. */
export function withLocalNumbering(problem: OrderingProblem): OrderingProblem {
  const { blocks, core } = problem;
  if (core.n < MIN_VERTICES || !isScattered(core)) return problem;
  const level = new Int32Array(core.n).fill(-1);
  const order = new Int32Array(core.n);
  for (let seed = 0, end = 0; end < core.n; seed++) {
    if (level[seed] < 0) end = breadthFirst(core, seed, level, order, end);
  }
  const layout = sharedInts(problem.layout.length);
  layout.set(problem.layout);
  for (let k = 0; k < core.n; k++) layout[k] = problem.layout[order[k]];
  return { blocks, core: subgraph(core, order), layout };
}
