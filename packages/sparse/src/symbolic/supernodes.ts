import { scratch, shortened } from '@taskfront/loops';
import type { Elimination } from '../ordering/assembly-tree';

/** A forest of supernodes in which parents have higher numbers than their children. */
export interface SupernodeTree {
  count: number;
  /** The supernode of each node of the elimination tree. */
  supernodeOf: Int32Array;
  parent: Int32Array;
  pivots: Int32Array;
  updateRows: Int32Array;
}

/**
 * A node continues the supernode of its only child when their columns have one pattern.
 * The final `lastCount` nodes form one supernode whatever their patterns.
 */
export function fundamentalSupernodes(tree: Elimination, weight: Int32Array, lastCount: number): SupernodeTree {
  const { order, counts } = tree;
  const n = order.length;
  const firstOfLast = n - lastCount;
  const onlyChild = onlyChildren(tree.parent);
  const supernodeOf = scratch(n);
  const parent = scratch(n);
  const pivots = new Int32Array(n);
  const updateRows = scratch(n);
  let count = 0;
  for (let k = 0; k < n; k++) {
    const child = onlyChild[k];
    let s = count - 1;
    if (k < firstOfLast && child >= 0 && updateRows[supernodeOf[child]] === counts[k]) s = supernodeOf[child];
    else if (k <= firstOfLast) s = count++;
    supernodeOf[k] = s;
    pivots[s] += weight[order[k]];
    updateRows[s] = counts[k] - weight[order[k]];
    parent[s] = tree.parent[k];
  }
  const parents = shortened(parent, count);
  renumber(parents, supernodeOf);
  return { count, supernodeOf, parent: parents, pivots, updateRows };
}

/** Replaces each entry that is not negative by its new number. */
export function renumber(entries: Int32Array, numbers: Int32Array): void {
  for (let k = 0; k < entries.length; k++) {
    if (entries[k] >= 0) entries[k] = numbers[entries[k]];
  }
}

/** Negative for a node with no child or several. */
function onlyChildren(parent: Int32Array): Int32Array {
  const child = scratch(parent.length).fill(-1);
  for (let k = 0; k < parent.length; k++) {
    if (parent[k] >= 0) child[parent[k]] = child[parent[k]] === -1 ? k : -2;
  }
  return child;
}

/** The tree with supernode s renamed numbers[s]. Supernodes that share a number are described by their highest. */
export function renumberTree(tree: SupernodeTree, numbers: Int32Array, count: number): SupernodeTree {
  const parent = scratch(count);
  const pivots = scratch(count);
  const updateRows = scratch(count);
  for (let s = 0; s < tree.count; s++) {
    parent[numbers[s]] = tree.parent[s];
    pivots[numbers[s]] = tree.pivots[s];
    updateRows[numbers[s]] = tree.updateRows[s];
  }
  renumber(parent, numbers);
  renumber(tree.supernodeOf, numbers);
  return { count, supernodeOf: tree.supernodeOf, parent, pivots, updateRows };
}
