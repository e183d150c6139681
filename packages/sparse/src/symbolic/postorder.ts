import { scratch } from '@taskfront/loops';

/**
 * The postorder number of each node of a forest in which parents have higher numbers than their children.
 * Siblings, and roots, keep their order. `size` holds the number of nodes in each subtree.
 */
export function postorderRanks(parent: Int32Array, size: Int32Array): Int32Array {
  const n = parent.length;
  const rank = scratch(n);
  // The highest number that is still free among each node's descendants.
  const free = scratch(n);
  let freeForRoots = n - 1;
  for (let k = n - 1; k >= 0; k--) {
    const above = parent[k];
    if (above < 0) {
      rank[k] = freeForRoots;
      freeForRoots -= size[k];
    } else {
      rank[k] = free[above];
      free[above] -= size[k];
    }
    free[k] = rank[k] - 1;
  }
  return rank;
}

export function subtreeSizes(parent: Int32Array): Int32Array {
  const size = scratch(parent.length).fill(1);
  for (let k = 0; k < parent.length; k++) {
    if (parent[k] >= 0) size[parent[k]] += size[k];
  }
  return size;
}
