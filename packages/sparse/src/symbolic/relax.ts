import { childLists, sortByKey } from './children';
import { renumberTree, type SupernodeTree } from './supernodes';

// The automatic rule merges when that saves time over a factorization and a solve. The prices are in nanoseconds.
/** A supernode's calls and bookkeeping. */
const SUPERNODE_TIME = 400;
/** A stored entry: it is zeroed, written, and read twice by a solve. */
const ENTRY_TIME = 2.5;
/** An entry of an update: it is written, and added to the parent. */
const UPDATE_TIME = 0.8;
const FLOP_TIME = 1 / 35;
/** Panels are stored in strips of this many rows, and this wide at most, each with its whole diagonal block. */
const STRIP = 4;
const PANEL = 96;

function timeOf(pivots: number, updateRows: number): number {
  const height = ((pivots + STRIP - 1) & -STRIP) + updateRows + (STRIP - 1) / 2;
  const stored = pivots * (height - Math.max(0, pivots - PANEL) / 2);
  const flops = pivots * (pivots * (pivots / 3 + updateRows) + updateRows * updateRows);
  return SUPERNODE_TIME + ENTRY_TIME * stored + (UPDATE_TIME * updateRows * updateRows) / 2 + FLOP_TIME * flops;
}

/** The next child to merge is the best of this many, which keeps a node with very many children from being quadratic. */
const CANDIDATES = 16;

/**
 * From the leaves up, merges into each supernode the child that leaves the fewest explicit zeros, for as long as the
 * rule allows: at most `maxZeros` of them in a supernode, or the automatic rule. Consumes `tree`.
 */
export function relax(tree: SupernodeTree, maxZeros: number | undefined, keepLastApart: boolean): SupernodeTree {
  if (maxZeros === 0) return tree;
  const { count, pivots, updateRows } = tree;
  const { ptr, items: children } = childLists(tree.parent);
  const zeros = new Float64Array(count);
  const cost = new Float64Array(count);
  const merged = new Uint8Array(count);
  const price = (s: number, start: number, end: number): void => {
    const front = pivots[s] + updateRows[s];
    for (let p = start; p < end; p++) {
      const child = children[p];
      cost[child] = zeros[child] + pivots[child] * (front - updateRows[child]);
    }
    sortByKey(children, start, end, cost);
  };
  for (let s = 0; s < (keepLastApart ? count - 1 : count); s++) {
    const end = ptr[s + 1];
    price(s, ptr[s], end);
    for (let p = ptr[s]; p < end; p++) {
      const child = children[p];
      const total = zeros[s] + zeros[child] + pivots[child] * (pivots[s] + updateRows[s] - updateRows[child]);
      const width = pivots[s] + pivots[child];
      const apart = timeOf(pivots[s], updateRows[s]) + timeOf(pivots[child], updateRows[child]);
      if (maxZeros === undefined ? timeOf(width, updateRows[s]) > apart : total > maxZeros) continue;
      merged[child] = 1;
      zeros[s] = total;
      pivots[s] = width;
      price(s, p + 1, Math.min(end, p + 1 + CANDIDATES));
    }
  }
  return withoutMerged(tree, merged);
}

function withoutMerged(tree: SupernodeTree, merged: Uint8Array): SupernodeTree {
  const numbers = new Int32Array(tree.count);
  let kept = 0;
  for (let s = 0; s < tree.count; s++) kept += 1 - merged[s];
  for (let s = tree.count - 1, next = kept; s >= 0; s--) numbers[s] = merged[s] ? numbers[tree.parent[s]] : --next;
  return renumberTree(tree, numbers, kept);
}
