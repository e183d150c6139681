// An ordering that sees only the pattern would put rows with a zero diagonal first, where they cannot be pivots. So
// each such row is matched with a neighbour, and the two are ordered as one.

import { type real, scratch, shortened } from '@taskfront/loops';
import { bothTriangles, bucketSort, identity, type Scalable, type Scaling, weightedMatching } from '@taskfront/sparse';

/** In the scaled matrix: a diagonal entry below this needs a mate. More pairs mean fewer delays, and more fill. */
const WEAK_DIAGONAL = 1e-4;
/** The entry that joins a pair is at least this. */
const WEAKEST_LINK = 0.01;

export interface ScaledAndPaired {
  scaling: Scaling;
  unmatched: number;
  /** For each index, the lower of itself and its mate. Empty if no row needs one. */
  groups: Int32Array;
}

/** For a lower triangle. Without `pairs`, no index gets a mate; nor do those in `apart`. */
export function scaleAndPair(lower: Scalable, pairs: boolean, apart: Int32Array): ScaledAndPaired {
  const full = bothTriangles(lower);
  const { scaling, unmatched } = weightedMatching(lower, full, false);
  return { scaling, unmatched, groups: pairs ? pairWeakPivots(lower, full, scaling.rows, apart) : scratch(0) };
}

function isWeak({ colPtr, rowIdx, values }: Scalable, scale: Float64Array, j: number): boolean {
  const p = colPtr[j];
  return p === colPtr[j + 1] || rowIdx[p] !== j || Math.abs(values[p]) * scale[j] * scale[j] < WEAK_DIAGONAL;
}

const degreeOf = (colPtr: Int32Array, j: number): number => colPtr[j + 1] - colPtr[j];

function pairWeakPivots(lower: Scalable, full: Scalable, scale: Float64Array, apart: Int32Array): Int32Array {
  const { cols: n, colPtr, rowIdx, values } = full;
  const taken = new Uint8Array(n);
  for (let k = 0; k < apart.length; k++) taken[apart[k]] = 1;
  const weak = scratch(n);
  const degrees = scratch(n);
  let count = 0;
  for (let j = 0; j < n; j++) {
    if (taken[j] === 1 || !isWeak(lower, scale, j)) continue;
    weak[count] = j;
    degrees[count++] = degreeOf(colPtr, j);
  }
  if (count === 0) return scratch(0);

  const groups = identity(n);
  // Rows with few neighbours choose first, as they have the least choice.
  const { items } = bucketSort(shortened(degrees, count), n + 1);
  for (let k = 0; k < count; k++) {
    const j = weak[items[k]];
    if (taken[j] === 1) continue;
    let mate = -1;
    let best: real = 0;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      const link = Math.abs(values[p]) * scale[i] * scale[j];
      // A mate with few neighbours adds little fill.
      if (i === j || taken[i] === 1 || !(link >= WEAKEST_LINK) || link / degreeOf(colPtr, i) <= best) continue;
      best = link / degreeOf(colPtr, i);
      mate = i;
    }
    if (mate < 0) continue;
    taken[j] = taken[mate] = 1;
    // A sound mate with fewer neighbours will be ordered first anyway, and then fills in the diagonal.
    if (degreeOf(colPtr, mate) >= degreeOf(colPtr, j) || isWeak(lower, scale, mate))
      groups[Math.max(j, mate)] = Math.min(j, mate);
  }
  return groups;
}
