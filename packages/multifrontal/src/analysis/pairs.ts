// An ordering that sees only the pattern would put rows with a zero diagonal first, where they cannot be pivots. So
// each such row is matched with a neighbour, and the two are ordered as one.
import { expandSymmetric, type SparseMatrix } from '@taskfront/sparse';

/** In the equilibrated matrix: a diagonal entry below this needs a mate. More pairs mean fewer delays, and more fill. */
const WEAK_DIAGONAL = 1e-4;
/** The entry that joins a pair is at least this. */
const WEAKEST_LINK = 0.01;

/** For each index, the lower of itself and its mate; or nothing, if no row needs one. Those in `apart` get none. */
export function pairWeakPivots(lower: SparseMatrix, scale: Float64Array, apart: Int32Array): Int32Array | undefined {
  const n = lower.cols;
  const taken = new Uint8Array(n);
  for (const i of apart) taken[i] = 1;
  const weak: number[] = [];
  for (let j = 0; j < n; j++) {
    const p = lower.colPtr[j];
    const diagonal = p < lower.colPtr[j + 1] && lower.rowIdx[p] === j ? lower.values[p] : 0;
    if (!taken[j] && Math.abs(diagonal) * scale[j] * scale[j] < WEAK_DIAGONAL) weak.push(j);
  }
  if (weak.length === 0) return undefined;

  const { colPtr, rowIdx, values } = expandSymmetric(lower);
  const degree = (j: number): number => colPtr[j + 1] - colPtr[j];
  const mates = new Int32Array(n).fill(-1);
  // Rows with few neighbours choose first, as they have the least choice.
  for (const j of weak.sort((a, b) => degree(a) - degree(b))) {
    if (taken[j]) continue;
    let best = 0;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      const link = Math.abs(values[p]) * scale[i] * scale[j];
      // A mate with few neighbours adds little fill.
      if (i === j || taken[i] || !(link >= WEAKEST_LINK) || link / degree(i) <= best) continue;
      best = link / degree(i);
      mates[j] = i;
    }
    if (mates[j] < 0) continue;
    mates[mates[j]] = j;
    taken[j] = taken[mates[j]] = 1;
  }
  return mates.map((mate, i) => (mate < 0 ? i : Math.min(mate, i)));
}
