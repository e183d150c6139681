import { mark, release, scratch } from '@taskfront/loops';
import type { Blocks } from './blocks';
import { breadthFirst } from './breadth-first';
import { bucketSort, type Graph, invert, subgraph } from './graph';

/** A graph with fewer vertices stays in the cache however it is numbered. */
const MIN_VERTICES = 60_000;
/** An edge is long if its ends are further apart than one part in this many of the numbering. */
const LONG_EDGE = 16;
const SAMPLES = 500;

/** Whether most edges are long. */
function isScattered({ n, ptr, adj }: Graph): boolean {
  let balance = 0;
  for (let v = 0; v < n; v += Math.ceil(n / SAMPLES)) {
    for (let p = ptr[v]; p < ptr[v + 1]; p++) balance += Math.abs(adj[p] - v) > n / LONG_EDGE ? 1 : -1;
  }
  return balance > 0;
}

/** An analysis reads the graph many times, so a large one with a scattered numbering repays renumbering. */
export function withLocalNumbering(blocks: Blocks, unknowns: number): Blocks {
  const { graph } = blocks;
  const { n } = graph;
  if (n < MIN_VERTICES || !isScattered(graph)) return blocks;
  const order = scratch(n);
  const blockOf = scratch(unknowns);
  const top = mark();
  const level = scratch(n).fill(-1);
  for (let seed = 0, end = 0; end < n; seed++) {
    if (level[seed] < 0) end = breadthFirst(graph, seed, level, order, end);
  }
  const position = invert(order);
  for (let i = 0; i < unknowns; i++) blockOf[i] = position[blocks.blockOf[i]];
  release(top);
  return { graph: subgraph(graph, order, n), blockOf, members: bucketSort(blockOf, n), exact: blocks.exact };
}
