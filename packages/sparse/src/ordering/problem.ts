import { type Blocks, findBlocks } from './blocks';
import { type Graph, type Pattern, sharedInts, subgraph } from './graph';
import type { CheckedOptions } from './options';

/** A matrix made ready for ordering. Plain data, in shared memory. */
export interface OrderingProblem {
  blocks: Blocks;
  /** What is left to order: the graph of the blocks without the dense ones and those that must come last. */
  core: Graph;
  /** The block of each vertex of the core, then the blocks set aside, in their final order. */
  layout: Int32Array;
}

/** A row is dense above this multiple of √n entries. Minimum degree is quadratic in the length of rows that it keeps. */
const DENSE_ROW_FACTOR = 10;
/** So is a row above √n entries and this multiple of the mean, if there are too few such rows to fill much at the end. */
const OUTLIER_FACTOR = 30;

function longestSparseRow({ n, ptr }: Graph): number {
  const root = Math.sqrt(n);
  const long = Math.max(root, (OUTLIER_FACTOR * ptr[n]) / n);
  let outliers = 0;
  for (let v = 0; v < n; v++) if (ptr[v + 1] - ptr[v] > long) outliers++;
  return Math.min(DENSE_ROW_FACTOR * root, outliers <= root / 2 ? long : n);
}

export function prepareOrdering(pattern: Pattern, { ordering, groups, last }: CheckedOptions): OrderingProblem {
  const reducesFill = ordering === 'auto' || ordering === 'amd' || ordering === 'nd';
  const blocks = findBlocks(pattern, { groups, alone: last, compress: reducesFill });
  const { graph, blockOf } = blocks;
  const { n, ptr } = graph;
  const limit = reducesFill ? longestSparseRow(graph) : n;
  const layout = sharedInts(n);
  const placed = new Uint8Array(n);
  last.forEach((index, k) => {
    layout[n - last.length + k] = blockOf[index];
    placed[blockOf[index]] = 1;
  });
  const degree = (block: number): number => ptr[block + 1] - ptr[block];
  const given = typeof ordering === 'string' ? undefined : ordering;
  const dense: number[] = [];
  let size = 0;
  for (let k = 0, end = given ? given.length : n; k < end; k++) {
    const block = given ? blockOf[given[k]] : k;
    if (placed[block]) continue;
    placed[block] = 1;
    if (degree(block) > limit) dense.push(block);
    else layout[size++] = block;
  }
  dense.sort((a, b) => degree(a) - degree(b));
  layout.set(dense, size);
  // The natural order and the caller's are the layout itself, and leave nothing to order.
  const keepsLayout = given !== undefined || ordering === 'natural';
  if (keepsLayout) return { blocks, layout, core: { ...graph, n: 0 } };
  return { blocks, layout, core: size === n ? graph : subgraph(graph, layout.subarray(0, size)) };
}

/** The order of all blocks, from an order of the core. */
export function completeOrder({ layout }: OrderingProblem, coreOrder: Int32Array): Int32Array {
  const order = sharedInts(layout.length);
  for (let k = 0; k < coreOrder.length; k++) order[k] = layout[coreOrder[k]];
  order.set(layout.subarray(coreOrder.length), coreOrder.length);
  return order;
}
