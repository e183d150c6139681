import type { real } from '@taskfront/loops';
import { childLists, sortByKey } from './children';
import { subtreeSizes } from './postorder';
import { renumberTree, type SupernodeTree } from './supernodes';

/**
 * Renumbers the tree in the postorder with the smallest stack of update blocks (Liu): first the children whose peak
 * most exceeds what they leave behind. Roots keep their order. Consumes `tree`.
 */
export function orderForSmallestStack(tree: SupernodeTree): SupernodeTree {
  const { count, parent, updateRows } = tree;
  const { ptr, items: children } = childLists(parent);
  // The update block of a supernode less the peak of its subtree.
  const key = new Float64Array(count);
  for (let s = 0; s < count; s++) {
    sortByKey(children, ptr[s], ptr[s + 1], key);
    let stacked: real = 0;
    let peak: real = 0;
    for (let p = ptr[s]; p < ptr[s + 1]; p++) {
      stacked += updateSize(updateRows[children[p]]);
      peak = Math.max(peak, stacked - key[children[p]]);
    }
    const own = updateSize(updateRows[s]);
    key[s] = own - Math.max(peak, stacked + own);
  }
  return renumberTree(tree, ranksInListOrder(ptr, children, subtreeSizes(parent)), count);
}

const updateSize = (rows: number): real => (rows / 2) * (rows + 1);

function ranksInListOrder(ptr: Int32Array, children: Int32Array, size: Int32Array): Int32Array {
  const count = size.length;
  const rank = new Int32Array(count + 1);
  rank[count] = count;
  for (let s = count; s >= 0; s--) {
    let next = rank[s] - 1;
    for (let p = ptr[s + 1] - 1; p >= ptr[s]; p--) {
      rank[children[p]] = next;
      next -= size[children[p]];
    }
  }
  return rank;
}
