import type { SymbolicFactor } from '@taskfront/sparse';

/** The assembly tree: a symbolic factor, one front a supernode. A front may have no pivots. */
export interface Tree extends SymbolicFactor {
  /** The root that holds a Schur complement, which is assembled and left unfactorized; or -1. */
  schur: number;
  /** The front that takes the pivots which failed everywhere else, and delays none; or -1. */
  tail: number;
}

/** As a spread, but V8 gives each spread's result a shape of its own, which would discard all code compiled for the last. */
export function extended<Base extends object, More extends object>(base: Base, more: More): Base & More {
  return Object.assign({}, base, more);
}

export const pivotCount = ({ first }: Tree, s: number): number => first[s + 1] - first[s];
export const updateCount = ({ rowPtr }: Tree, s: number): number => rowPtr[s + 1] - rowPtr[s];

/**
 * The subtree of s is lowest[s]..s. So its children, last first, are
 * `for (let child = s - 1; child >= lowest[s]; child = lowest[child] - 1)`.
 */
export function lowestDescendants({ supernodes, parent }: Tree): Int32Array {
  const lowest = new Int32Array(supernodes);
  for (let s = 0; s < supernodes; s++) lowest[s] = s;
  for (let s = 0; s < supernodes; s++) if (parent[s] >= 0) lowest[parent[s]] = Math.min(lowest[parent[s]], lowest[s]);
  return lowest;
}

/** The front of each pivot. */
export function frontsOfPivots({ n, supernodes, first }: Tree): Int32Array {
  const front = new Int32Array(n);
  for (let s = 0; s < supernodes; s++) for (let k = first[s]; k < first[s + 1]; k++) front[k] = s;
  return front;
}
