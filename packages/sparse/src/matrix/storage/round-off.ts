// When an entry and its mirror image count as equal. Every test of symmetry asks here. All but `meanOf` is in the subset.
import type { real } from '@taskfront/loops';
import { type Columns, findEntry } from './columns';

/** Wide enough for sums taken in another order; any wider, and the difference would show in the backward error. */
const SYMMETRY_TOLERANCE = 64 * Number.EPSILON;

/** Below this a double loses digits, so no relative tolerance can hold. */
const LEAST_NORMAL = 2.2250738585072014e-308;

/** In a line with no entry this large, a subnormal one may be a true entry in small units. */
const LEAST_ORDINARY = 1e-100;

/** Whether two values differ by more than round-off in the larger, or in `scale`. NaN and Infinity are left to checkFinite. */
export function differ(a: real, b: real, scale: real): boolean {
  return Math.abs(a - b) > SYMMETRY_TOLERANCE * Math.max(Math.max(Math.abs(a), Math.abs(b)), scale);
}

/**
 * One value for a at (i, j) and b at (j, i), given the sizes of the diagonal entries i and j. It is nearer the entry whose
 * row has the smaller one, so that both rows change only by round-off: a penalty in the other row may excuse any difference.
 */
export function meanOf(a: real, b: real, ofA: real, ofB: real): real {
  const [near, far, ratio] = ofA <= ofB ? [a, b, ofA / ofB] : [b, a, ofB / ofA];
  const isClose = !differ(a, b, 0) || Math.abs(a - b) < LEAST_NORMAL;
  return isClose || !(ratio >= 0) ? a + (b - a) / 2 : near + (far - near) * (ratio / (1 + ratio));
}

/** What the rest of a square matrix says of the round-off in one entry. */
export class RoundOff {
  /** Made at the first need, which most matrices never have. */
  private largest: Float64Array;

  constructor(private readonly A: Columns) {
    this.largest = new Float64Array(0);
  }

  /** |a_kk|. */
  diagonal(k: number): real {
    const p = findEntry(this.A, k, k);
    return p < 0 ? 0 : Math.abs(this.A.values[p]);
  }

  /** √|a_ii a_jj|. */
  diagonalScale(i: number, j: number): real {
    return Math.sqrt(this.diagonal(i)) * Math.sqrt(this.diagonal(j));
  }

  /** The largest magnitude in row k and column k. */
  lineScale(k: number): real {
    if (this.largest.length === 0) this.largest = largestInLines(this.A);
    return this.largest[k];
  }

  /** Whether a and b, at (i, j) and (j, i), differ by a subnormal amount that is nothing to either line. */
  isUnderflow(a: real, b: real, i: number, j: number): boolean {
    if (!(Math.abs(a - b) < LEAST_NORMAL)) return false;
    return Math.min(this.lineScale(i), this.lineScale(j)) >= LEAST_ORDINARY || !differ(a, b, this.diagonalScale(i, j));
  }
}

function largestInLines({ cols, colPtr, rowIdx, values }: Columns): Float64Array {
  const largest = new Float64Array(cols);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const size = Math.abs(values[p]);
      largest[j] = Math.max(largest[j], size);
      largest[rowIdx[p]] = Math.max(largest[rowIdx[p]], size);
    }
  }
  return largest;
}
