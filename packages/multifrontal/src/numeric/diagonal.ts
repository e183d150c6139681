// D, as the kernels keep it: for each row its diagonal entry, and the entry below that, which is 0 outside a 2×2 pivot.

import type { real } from '@taskfront/loops';

/**
 * The threshold for pivots. Multipliers stay within its inverse. A looser one would save delays, and refinement would repair the solves, but not
 * a determinant, a Schur complement or an inverse.
 */
export const THRESHOLD = 0.01;
/** A smaller pivot calls for the test of singularity. In the search for a rank, no larger one is taken for zero. */
export const DOUBTFUL = 1e-7;

/** The eigenvalue that goes with row k of the D at `start`. Of a 2×2 pivot's two, the first row has the larger. */
export function eigenvalueOf(d: Float64Array, k: number, start = 0): real {
  const at = start + 2 * k;
  const second = k > 0 && d[at - 1] !== 0;
  return second || d[at + 1] !== 0 ? eigenvalueOfPair(d, second ? at - 2 : at, second) : d[at];
}

function eigenvalueOfPair(d: Float64Array, at: number, second: boolean): real {
  const top = d[at];
  const link = d[at + 1];
  const bottom = d[at + 2];
  const half = (top - bottom) / 2;
  const radius = Math.sqrt(half * half + link * link);
  const larger = (top + bottom) / 2 + (top + bottom < 0 ? -radius : radius);
  return second ? (top * bottom - link * link) / larger : larger;
}

/** The magnitudes of the extreme pivots. One that is not a number counts as 0. */
export interface Extremes {
  least: real;
  largest: real;
}

/** Of a D without 2×2 pivots. */
export function extremesOf(d: Float64Array): Extremes {
  let least = Number.POSITIVE_INFINITY;
  let largest: real = 0;
  for (let k = 0; k < d.length; k += 2) {
    const size = Math.abs(d[k]);
    if (!(size >= least)) least = Number.isNaN(size) ? 0 : size;
    if (size > largest) largest = size;
  }
  return { least, largest };
}
