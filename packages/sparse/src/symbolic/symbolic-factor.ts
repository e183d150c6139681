import { mark, type real, release, scratch } from '@taskfront/loops';
import { accumulate } from '../matrix/storage/columns';
import { Elimination } from '../ordering/assembly-tree';
import type { Blocks } from '../ordering/blocks';
import { bucketSort, unitGraphOf } from '../ordering/graph';
import type { OrderingProblem } from '../ordering/problem';
import { eliminate } from './elimination-tree';
import { relax } from './relax';
import { orderForSmallestStack } from './stack-order';
import { fundamentalSupernodes, type SupernodeTree } from './supernodes';
import { listUpdateRows } from './update-rows';

/** The structure of L. */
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
  nnzL: real;
  /** The sum of the exact factor's squared column counts. */
  flops: real;
}

/** The relaxed supernodes of an elimination, in their final order. */
export class Supernodes {
  readonly tree: SupernodeTree;
  /** How many update rows they have in all. */
  readonly rows: real;

  constructor(
    readonly problem: OrderingProblem,
    readonly elimination: Elimination,
  ) {
    const { maxZeros, last } = problem.rules;
    const fundamental = fundamentalSupernodes(elimination, problem.blocks.graph.weight, last.length);
    const tree = orderForSmallestStack(relax(fundamental, maxZeros, last.length > 0));
    let rows: real = 0;
    for (let s = 0; s < tree.count; s++) rows += tree.updateRows[s];
    this.tree = tree;
    this.rows = rows;
  }
}

export function buildSymbolicFactor({ problem, elimination, tree }: Supernodes): SymbolicFactor {
  const { pattern, blocks } = problem;
  const { graph } = blocks;
  const { count, parent } = tree;
  // Children still precede their parents in the elimination tree, so the fill is unchanged.
  const order = bucketSort(tree.supernodeOf, count).items;
  const supernodeOfBlock = scratch(graph.n);
  for (let k = 0; k < graph.n; k++) {
    supernodeOfBlock[elimination.order[k]] = tree.supernodeOf[k];
    order[k] = elimination.order[order[k]];
  }
  const perm = expand(blocks, order, pattern.cols);

  const first = new Int32Array(count + 1);
  const rowPtr = new Int32Array(count + 1);
  first.set(tree.pivots, 1);
  rowPtr.set(tree.updateRows, 1);
  accumulate(first);
  accumulate(rowPtr);
  const rows = listUpdateRows(graph, { order, supernodeOf: supernodeOfBlock, parent }, rowPtr);
  const top = mark();
  let exact = elimination;
  if (!blocks.exact) {
    exact = new Elimination(pattern.cols);
    exact.order.set(perm);
    eliminate(unitGraphOf(pattern), exact);
  }
  const { nnzL, flops } = exact;
  release(top);
  return { n: pattern.cols, perm, supernodes: count, first, parent, rowPtr, rows, nnzL, flops };
}

/** The unknowns of the blocks in `order`. */
function expand({ members }: Blocks, order: Int32Array, unknowns: number): Int32Array {
  const { ptr, items } = members;
  const perm = scratch(unknowns);
  for (let k = 0, q = 0; k < order.length; k++) {
    for (let p = ptr[order[k]], end = ptr[order[k] + 1]; p < end; p++) perm[q++] = items[p];
  }
  return perm;
}
