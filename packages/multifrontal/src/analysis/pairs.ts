// An ordering that sees only the pattern would put rows with a zero diagonal first, where they cannot be pivots. So
// each such row is matched with a neighbour, and the two are ordered as one.
import { findEntry, identity, type SparseMatrix } from '@taskfront/sparse';

/** In the scaled matrix: a diagonal entry below this needs a mate. More pairs mean fewer delays, and more fill. */
const WEAK_DIAGONAL = 1e-4;
/** The entry that joins a pair is at least this. */
const WEAKEST_LINK = 0.01;

/**
 * For each index, the lower of itself and its mate; or nothing, if no row needs one. A has both triangles. The indices
 * in `apart` get no mate.
 */
export function pairWeakPivots(A: SparseMatrix, scale: Float64Array, apart: Int32Array): Int32Array | undefined {
  const { cols: n, colPtr, rowIdx, values } = A;
  const isWeak = (j: number): boolean => {
    const p = findEntry(A, j, j);
    return p < 0 || Math.abs(values[p]) * scale[j] * scale[j] < WEAK_DIAGONAL;
  };
  const degree = (j: number): number => colPtr[j + 1] - colPtr[j];
  const taken = new Uint8Array(n);
  for (const i of apart) taken[i] = 1;
  const weak: number[] = [];
  for (let j = 0; j < n; j++) if (!taken[j] && isWeak(j)) weak.push(j);
  if (weak.length === 0) return undefined;

  const groups = identity(n);
  // Rows with few neighbours choose first, as they have the least choice.
  for (const j of weak.sort((a, b) => degree(a) - degree(b))) {
    if (taken[j]) continue;
    let mate = -1;
    for (let p = colPtr[j], best = 0; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      const link = Math.abs(values[p]) * scale[i] * scale[j];
      // A mate with few neighbours adds little fill.
      if (i === j || taken[i] || !(link >= WEAKEST_LINK) || link / degree(i) <= best) continue;
      best = link / degree(i);
      mate = i;
    }
    if (mate < 0) continue;
    taken[j] = taken[mate] = 1;
    // A sound mate with fewer neighbours will be ordered first anyway, and then fills in the diagonal.
    if (degree(mate) >= degree(j) || isWeak(mate)) groups[Math.max(j, mate)] = Math.min(j, mate);
  }
  return groups;
}
