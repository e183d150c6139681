import type { Blocks } from '../ordering/blocks';
import { accumulate, bucketSort, graphOf, type Pattern, sharedInts } from '../ordering/graph';
import type { CheckedOptions } from '../ordering/options';
import { type Elimination, eliminate } from './elimination-tree';
import { relax } from './relax';
import { orderForSmallestStack } from './stack-order';
import { fundamentalSupernodes } from './supernodes';
import { listUpdateRows } from './update-rows';

/** The structure of L. Plain data, in shared memory where the host has it. */
export interface SymbolicFactor {
  n: number;
  /** perm[k] is the caller's index of pivot k. */
  perm: Int32Array;
  /** How many there are. They are numbered in postorder, children ordered for the smallest stack of update blocks. */
  supernodes: number;
  /** The pivots of supernode s are first[s]..first[s + 1]. */
  first: Int32Array;
  /** -1 at roots. */
  parent: Int32Array;
  /** The update rows of s, those below its pivots, are rows[rowPtr[s]..rowPtr[s + 1]]: pivot numbers, ascending. */
  rowPtr: Int32Array;
  rows: Int32Array;
  /** The entries of the exact factor, diagonal included, without the zeros that supernodes add. */
  nnzL: number;
  /** The sum of the exact factor's squared column counts. */
  flops: number;
  ordering: 'amd' | 'nd' | 'rcm' | 'natural' | 'given';
}

/** The elimination of the blocks, and the method that ordered them. */
export interface Ordered {
  elimination: Elimination;
  ordering: SymbolicFactor['ordering'];
}

export function buildSymbolicFactor(
  pattern: Pattern,
  blocks: Blocks,
  { elimination, ordering }: Ordered,
  { maxZeros, last }: CheckedOptions,
): SymbolicFactor {
  const { graph } = blocks;
  const fundamental = fundamentalSupernodes(elimination, graph.weight, last.length);
  const tree = orderForSmallestStack(relax(fundamental, maxZeros, last.length > 0));

  // Children still precede their parents in the elimination tree, so the fill is unchanged.
  const order = bucketSort(tree.supernodeOf, tree.count).items;
  const supernodeOfBlock = new Int32Array(graph.n);
  for (let k = 0; k < graph.n; k++) {
    supernodeOfBlock[elimination.order[k]] = tree.supernodeOf[k];
    order[k] = elimination.order[order[k]];
  }
  const perm = expand(blocks, order);

  const first = sharedInts(tree.count + 1);
  first.set(tree.pivots, 1);
  accumulate(first);
  const parent = sharedInts(tree.count);
  parent.set(tree.parent);
  const { rowPtr, rows } = listUpdateRows(graph, order, supernodeOfBlock, tree);
  const { nnzL, flops } = blocks.exact ? elimination : eliminate(graphOf(pattern), perm);
  return { n: pattern.cols, perm, supernodes: tree.count, first, parent, rowPtr, rows, nnzL, flops, ordering };
}

/** The unknowns of the blocks in `order`. */
function expand({ members: { ptr, items } }: Blocks, order: Int32Array): Int32Array {
  if (order.length === items.length) return order;
  const perm = sharedInts(items.length);
  for (let k = 0, q = 0; k < order.length; k++) {
    for (let p = ptr[order[k]], end = ptr[order[k] + 1]; p < end; p++) perm[q++] = items[p];
  }
  return perm;
}
