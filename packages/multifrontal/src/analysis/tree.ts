import { sharedArray, sharedCopy } from '@taskfront/runtime';
import type { SymbolicFactor } from '@taskfront/sparse';

/** The assembly tree: a symbolic factor, one front a supernode. A front may have no pivots. */
export interface Tree extends SymbolicFactor {
  /** The method that ordered it. */
  ordering: 'amd' | 'nd' | 'rcm' | 'natural' | 'given';
  /** The root that holds a Schur complement, which is assembled and left unfactorized; or -1. */
  schur: number;
  /** With pivoting, the only child of that root. It takes all delayed pivots, and delays none. Otherwise -1. */
  tail: number;
  /** Set in a tree that was saved with its numbers, and so must keep its fronts. */
  isCollected?: boolean;
}

export const pivotCount = ({ first }: Tree, s: number): number => first[s + 1] - first[s];
export const updateCount = ({ rowPtr }: Tree, s: number): number => rowPtr[s + 1] - rowPtr[s];

/** The pivots before a Schur complement. */
export const countFactorized = ({ schur, first, n }: Tree): number => (schur < 0 ? n : first[schur]);

const NO_INTEGERS = new Int32Array(0);

/** For loops that read only the fronts' sizes and parents, so that the long arrays are not copied for them. */
export const outline = <Given extends Tree>(tree: Given): Given => ({ ...tree, perm: NO_INTEGERS, rows: NO_INTEGERS });

/** The subtree of s is lowest[s]..s. */
export function lowestDescendants({ supernodes, parent }: Tree): Int32Array {
  const lowest = new Int32Array(supernodes);
  for (let s = 0; s < supernodes; s++) lowest[s] = s;
  for (let s = 0; s < supernodes; s++) if (parent[s] >= 0) lowest[parent[s]] = Math.min(lowest[parent[s]], lowest[s]);
  return lowest;
}

/** The children of s, last first: `for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child))`. */
export const lastChild = (lowest: Int32Array, s: number): number => (lowest[s] < s ? s - 1 : -1);
export const childBefore = (lowest: Int32Array, s: number, child: number): number =>
  lowest[child] > lowest[s] ? lowest[child] - 1 : -1;

/** Puts a tail, which has no pivots of its own, between a Schur complement and its children. */
export function withTail(tree: Tree): Tree {
  const { n, schur: tail } = tree;
  if (tail < 0 || tree.tail >= 0) return tree;
  const start = tree.first[tail];
  const kept = tree.rowPtr[tail];
  const rows = sharedArray(Int32Array, kept + n - start);
  rows.set(tree.rows.subarray(0, kept));
  for (let k = start; k < n; k++) rows[kept + k - start] = k;
  const ending = (array: Int32Array, length: number, more: number[]): Int32Array =>
    sharedCopy([...array.subarray(0, length), ...more]);
  return {
    ...tree,
    supernodes: tail + 2,
    first: ending(tree.first, tail + 1, [start, n]),
    parent: ending(tree.parent, tail, [tail + 1, -1]),
    rowPtr: ending(tree.rowPtr, tail + 1, [rows.length, rows.length]),
    rows,
    schur: tail + 1,
    tail,
  };
}

/** The front of each pivot. */
export function frontsOfPivots({ n, supernodes, first }: Tree): Int32Array {
  const front = new Int32Array(n);
  for (let s = 0; s < supernodes; s++) for (let k = first[s]; k < first[s + 1]; k++) front[k] = s;
  return front;
}

/** The first position in rows[from..to] that holds at least `row`. */
export function search(rows: Int32Array, from: number, to: number, row: number): number {
  if (from >= to || rows[from] >= row) return from;
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}
