import { mark, type real, release, scratch } from '@taskfront/loops';
import { type Blocks, findBlocks } from './blocks';
import { bucketSort, type Graph, type Pattern, subgraph } from './graph';
import { withLocalNumbering } from './locality';

/** The options of an analysis, as its loops take them. An array that was left out is empty. */
export interface Rules {
  /** Whether the method is one that reduces fill, and whether the order is the natural one, or `given`. */
  reducesFill: boolean;
  keepsOrder: boolean;
  given: Int32Array;
  groups: Int32Array;
  last: Int32Array;
  /** Negative for the automatic rule. */
  maxZeros: real;
}

/** A row is dense above this multiple of √n entries. Minimum degree is quadratic in the length of rows that it keeps. */
const DENSE_ROW_FACTOR = 10;
/** So is a row above √n entries and this multiple of the mean, if there are too few such rows to fill much at the end. */
const OUTLIER_FACTOR = 30;

function longestSparseRow({ n, ptr }: Graph): number {
  const root = Math.sqrt(n);
  const long = Math.floor(Math.max(root, OUTLIER_FACTOR * (ptr[n] / Math.max(n, 1))));
  let outliers = 0;
  for (let v = 0; v < n; v++) if (ptr[v + 1] - ptr[v] > long) outliers++;
  return Math.min(Math.floor(DENSE_ROW_FACTOR * root), outliers <= root / 2 ? long : n);
}

/** A matrix made ready for ordering. */
export class OrderingProblem {
  readonly blocks: Blocks;
  /** What is left to order: the graph of the blocks without the dense ones and those that must come last. */
  readonly core: Graph;
  /** The block of each vertex of the core, then the blocks set aside, in their final order. */
  readonly layout: Int32Array;

  constructor(
    readonly pattern: Pattern,
    readonly rules: Rules,
  ) {
    const found = findBlocks(pattern, rules.groups, rules.last, rules.reducesFill);
    const blocks = rules.reducesFill ? withLocalNumbering(found, pattern.cols) : found;
    const { graph } = blocks;
    const layout = scratch(graph.n);
    const size = layOut(blocks, rules, layout);
    this.blocks = blocks;
    this.layout = layout;
    // The natural order and the caller's are the layout itself, and leave nothing to order.
    if (rules.keepsOrder) this.core = { n: 0, ptr: graph.ptr, adj: graph.adj, weight: graph.weight };
    else this.core = size === graph.n ? graph : subgraph(graph, layout, size);
  }

  /** Turns an order of the core, at the start of `order`, into one of all blocks. */
  complete(order: Int32Array): void {
    const { layout, core } = this;
    for (let k = 0; k < core.n; k++) order[k] = layout[order[k]];
    for (let k = core.n; k < layout.length; k++) order[k] = layout[k];
  }
}

/** Returns the size of the core. */
function layOut({ graph, blockOf }: Blocks, { reducesFill, given, last }: Rules, layout: Int32Array): number {
  const { n, ptr } = graph;
  const limit = reducesFill ? longestSparseRow(graph) : n;
  const top = mark();
  const placed = new Uint8Array(n);
  for (let k = 0; k < last.length; k++) {
    layout[n - last.length + k] = blockOf[last[k]];
    placed[blockOf[last[k]]] = 1;
  }
  let size = 0;
  let firstDense = n - last.length;
  for (let k = 0, end = Math.max(given.length, n); k < end; k++) {
    const block = given.length > 0 ? blockOf[given[k]] : k;
    if (placed[block] === 1) continue;
    placed[block] = 1;
    if (ptr[block + 1] - ptr[block] > limit) layout[--firstDense] = block;
    else layout[size++] = block;
  }
  if (size < n - last.length) sortByDegree(graph, layout, size, n - last.length);
  release(top);
  return size;
}

/** The vertices list[start..end], which descend, by rising degree. */
function sortByDegree({ n, ptr }: Graph, list: Int32Array, start: number, end: number): void {
  const vertices = scratch(end - start);
  const degrees = scratch(end - start);
  for (let k = 0; k < vertices.length; k++) {
    vertices[k] = list[end - 1 - k];
    degrees[k] = ptr[vertices[k] + 1] - ptr[vertices[k]];
  }
  const { items } = bucketSort(degrees, n);
  for (let k = 0; k < items.length; k++) list[start + k] = vertices[items[k]];
}
