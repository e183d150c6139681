import { childLists, sortByKey } from './children';
import { renumberTree, type SupernodeTree } from './supernodes';

/** The automatic rule: whether a supernode of this shape is worth its explicit zeros. Wide ones tolerate fewer. */
function worthMerging(pivots: number, updateRows: number, zeros: number): boolean {
  const share = zeros / (pivots * ((pivots + 1) / 2 + updateRows));
  if (pivots <= 4) return true;
  if (pivots <= 16) return share < 0.8;
  if (pivots <= 48) return share < 0.1;
  return share < 0.05;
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
      if (maxZeros === undefined ? !worthMerging(width, updateRows[s], total) : total > maxZeros) continue;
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
