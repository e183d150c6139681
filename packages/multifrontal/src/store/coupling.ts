// With A block upper triangular, fronts hold only the diagonal blocks, one tree each. A solve takes the blocks in turn,
// and applies the other entries of A between them.

import { integersFrom, scratch } from '@taskfront/loops';
import { invert, type Pattern } from '@taskfront/sparse';
import type { Matched } from '../analysis/matched';
import type { Fronts } from '../plan/layout';
import { couplingSize } from '../plan/sizes';

export interface Coupling {
  /** The root of each block's tree. */
  roots: Int32Array;
  /** Block b's columns have the entries start[b]..start[b + 1] above it: each a row's label, a column's, and its source. */
  start: Int32Array;
  entries: Int32Array;
}

/** The table holds those three, one after another. */
export function couplingIn(integers: Int32Array, table: number, blocks: number): Coupling {
  const roots = integersFrom(integers, table);
  return { roots, start: integersFrom(roots, blocks), entries: integersFrom(roots, 2 * blocks + 2) };
}

export function listCoupling({ cols, colPtr, rowIdx }: Pattern, matched: Matched, fronts: Fronts): Int32Array {
  const { blockOf, blocks } = matched;
  const table = scratch(couplingSize(matched));
  const { roots, start, entries } = couplingIn(table, 0, blocks);
  start.fill(0, 0, blocks + 2);
  for (let s = 0; s < fronts.supernodes; s++)
    if (fronts.parent[s] < 0) roots[blockOf[fronts.perm[fronts.first[s]]]] = s;
  const columnOf = invert(matched.rowOf);
  const pivotOf = invert(fronts.perm);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++)
      if (blockOf[columnOf[rowIdx[p]]] !== blockOf[j]) start[blockOf[j] + 2]++;
  }
  for (let b = 2; b <= blocks; b++) start[b + 1] += start[b];
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = columnOf[rowIdx[p]];
      if (blockOf[i] === blockOf[j]) continue;
      const e = 3 * start[blockOf[j] + 1]++;
      entries[e] = pivotOf[i];
      entries[e + 1] = pivotOf[j];
      entries[e + 2] = p;
    }
  }
  return table;
}
