// With A block upper triangular, fronts hold only the diagonal blocks, one tree each. A solve takes the blocks in turn,
// and applies the other entries of A between them.
import { sharedArrays } from '@taskfront/runtime';
import { accumulate, invert, type Pattern } from '@taskfront/sparse';
import type { Matched } from '../../analysis/matched';
import type { Fronts } from '../../fronts/layout';

/** Plain data, in shared memory. */
export interface Coupling {
  /** The root of each block's tree. */
  roots: Int32Array;
  /** Block b's columns have the entries start[b]..start[b + 1] above it: each a row's label, a column's, and its source. */
  start: Int32Array;
  entries: Int32Array;
}

export function findCoupling({ cols, colPtr, rowIdx }: Pattern, matched: Matched, fronts: Fronts): Coupling {
  const { blockOf, blocks, coupled } = matched;
  const { roots, start, entries } = sharedArrays({
    roots: [Int32Array, blocks],
    start: [Int32Array, blocks + 2],
    entries: [Int32Array, 3 * coupled],
  });
  for (let s = 0; s < fronts.supernodes; s++)
    if (fronts.parent[s] < 0) roots[blockOf[fronts.perm[fronts.first[s]]]] = s;
  const columnOf = invert(matched.rowOf);
  const pivotOf = invert(fronts.perm);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++)
      if (blockOf[columnOf[rowIdx[p]]] !== blockOf[j]) start[blockOf[j] + 2]++;
  }
  accumulate(start);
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
  return { roots, start, entries };
}
