import { real, scratch } from '@taskfront/loops';
import { childLists, sortByKey } from './children';
import { renumberTree, type SupernodeTree } from './supernodes';

// The automatic rule merges when that saves time over a factorization and a solve. The prices are in nanoseconds.
/** A supernode's calls and bookkeeping. */
const SUPERNODE_TIME = 400;
/** A stored entry: it is zeroed, written, and read twice by a solve. */
const ENTRY_TIME = 2.5;
/** Past this many entries, L is in no cache and on pages that are touched for the first time, so each costs that much. */
const CACHED_ENTRIES = 2e6;
const DISTANT_ENTRY_TIME = 5;
/** An entry of an update: it is written, and added to the parent. */
const UPDATE_TIME = 0.8;
const FLOP_TIME = 1 / 35;
/** Panels are stored in strips of up to this many rows, and this wide at most, each with its whole diagonal block. */
const STRIP = 8;
const PANEL = 96;

function timeOf(pivots: number, updateRows: number, entryTime: real): real {
  const k = real(pivots);
  const m = real(updateRows);
  const height = ((pivots + STRIP - 1) & -STRIP) + m + (STRIP - 1) / 2;
  const stored = k * (height - Math.max(0, pivots - PANEL) / 2);
  const flops = k * (k * (k / 3 + m) + m * m);
  return SUPERNODE_TIME + entryTime * stored + (UPDATE_TIME * m * m) / 2 + FLOP_TIME * flops;
}

/** The next child to merge is the best of this many, which keeps a node with very many children from being quadratic. */
const CANDIDATES = 16;

/**
 * From the leaves up, merges into each supernode the child that leaves the fewest explicit zeros, for as long as the
 * rule allows: at most `maxZeros` of them in a supernode, or, if that is negative, the automatic rule. Consumes `tree`.
 */
export function relax(tree: SupernodeTree, maxZeros: real, keepLastApart: boolean): SupernodeTree {
  if (maxZeros === 0) return tree;
  const { count, pivots, updateRows } = tree;
  const { ptr, items: children } = childLists(tree.parent);
  const zeros = new Float64Array(count);
  const cost = new Float64Array(count);
  const merged = new Uint8Array(count);
  const mergeable = keepLastApart ? count - 1 : count;
  let entries: real = 0;
  for (let s = 0; s < count; s++) entries += pivots[s] * (pivots[s] / 2 + updateRows[s]);
  const entryTime: real = entries > CACHED_ENTRIES ? DISTANT_ENTRY_TIME : ENTRY_TIME;
  for (let s = 0; s < mergeable; s++) {
    const end = ptr[s + 1];
    for (let p = ptr[s], priced = end; p < end; p++) {
      const front = pivots[s] + updateRows[s];
      for (let q = p; q < priced; q++) {
        const other = children[q];
        cost[other] = zeros[other] + real(pivots[other]) * (front - updateRows[other]);
      }
      if (priced > p + 1) sortByKey(children, p, priced, cost);
      priced = 0;
      const child = children[p];
      const total = zeros[s] + zeros[child] + real(pivots[child]) * (front - updateRows[child]);
      const width = pivots[s] + pivots[child];
      const apart = timeOf(pivots[s], updateRows[s], entryTime) + timeOf(pivots[child], updateRows[child], entryTime);
      if (maxZeros < 0 ? timeOf(width, updateRows[s], entryTime) > apart : total > maxZeros) continue;
      merged[child] = 1;
      zeros[s] = total;
      pivots[s] = width;
      priced = Math.min(end, p + 1 + CANDIDATES);
    }
  }
  return withoutMerged(tree, merged);
}

function withoutMerged(tree: SupernodeTree, merged: Uint8Array): SupernodeTree {
  const numbers = scratch(tree.count);
  let kept = 0;
  for (let s = 0; s < tree.count; s++) kept += 1 - merged[s];
  for (let s = tree.count - 1, next = kept; s >= 0; s--)
    numbers[s] = merged[s] === 1 ? numbers[tree.parent[s]] : --next;
  return renumberTree(tree, numbers, kept);
}
