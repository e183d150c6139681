// Cuts the postorder into ranges of fronts, each of which one task handles from end to end.
import { type real, scratch, shortened } from '@taskfront/loops';
import type { Tree } from '../analysis/tree';

export interface RangeRules {
  /** By front. Infinity keeps it, and all its ancestors, out of every subtree task. */
  cost: Float64Array;
  /** The most that a range of several fronts costs. */
  limit: real;
  /** By front above the subtrees: whether it may share a range with its neighbours. */
  joins: Uint8Array;
  /** Whether threads will share the ranges. */
  isShared: boolean;
}

/** Subtrees in a range with a front above them lengthen the path to the root, so they take at most this share of its limit. */
const MIXED_SHARE = 0.125;

export interface Ranges {
  /** Range r is the fronts starts[r] to starts[r + 1] - 1. */
  starts: Int32Array;
  /** By front: whether its whole subtree is within the limit. */
  pruned: Uint8Array;
}

/**
 * A range grows only by the next sibling or by the parent. Any other neighbour in the postorder lies in another branch,
 * and would make that branch wait for this one.
 */
export function cutIntoRanges({ supernodes, parent }: Tree, { cost, limit, joins, isShared }: RangeRules): Ranges {
  const below = new Float64Array(supernodes);
  below.set(cost);
  const pruned = new Uint8Array(supernodes);
  for (let s = 0; s < supernodes; s++) {
    if (below[s] <= limit) pruned[s] = 1;
    if (parent[s] >= 0) below[parent[s]] += below[s];
  }
  const starts = scratch(supernodes + 1);
  let count = 0;
  let spent = Number.POSITIVE_INFINITY;
  let inSubtrees: real = 0;
  let hasUpper = false;
  for (let s = 0, start = 0; s < supernodes; s++) {
    if (parent[s] >= 0 && pruned[parent[s]]) continue;
    const added = pruned[s] ? below[s] : joins[s] ? cost[s] : Number.POSITIVE_INFINITY;
    const related = start > 0 && (parent[start - 1] === s || parent[start - 1] === parent[s]);
    const own: real = pruned[s] ? added : 0;
    const mixes = isShared && (hasUpper || !pruned[s]) && inSubtrees + own > MIXED_SHARE * limit;
    if (related && !mixes && spent + added <= limit) {
      spent += added;
      inSubtrees += own;
      hasUpper = hasUpper || !pruned[s];
    } else {
      starts[count++] = start;
      spent = added;
      inSubtrees = own;
      hasUpper = !pruned[s];
    }
    // The ranges of a large tree hold no other tree, so that trees can be taken in any order.
    if (parent[s] < 0 && !pruned[s]) spent = Number.POSITIVE_INFINITY;
    start = s + 1;
  }
  starts[count++] = supernodes;
  return { starts: shortened(starts, count), pruned };
}
