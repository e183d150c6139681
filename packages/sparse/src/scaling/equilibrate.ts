import { curtisReid } from './curtis-reid';
import { BIT, Exponents, logOf, NO_ENTRY, type Scalable } from './exponents';
import { type Scaling, toScaling } from './scaling';

/** Each pass halves the logarithm of the imbalance, so this many cover the range of a double. */
const MOST_PASSES = 14;

/** Sets the largest scaled logarithm of each line. */
function findLargest({ matrix, firstColumn, words, of }: Exponents, largest: Float64Array): void {
  const { cols, colPtr, rowIdx } = matrix;
  largest.fill(Number.NEGATIVE_INFINITY);
  for (let j = 0; j < cols; j++) {
    const own = of[firstColumn + j];
    let most = largest[firstColumn + j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const log = logOf(words, p);
      if (log === NO_ENTRY) continue;
      const i = rowIdx[p];
      const scaled = log + own + of[i];
      if (scaled > most) most = scaled;
      if (scaled > largest[i]) largest[i] = scaled;
    }
    largest[firstColumn + j] = most;
  }
}

/** Ruiz's iteration from Curtis and Reid's scaling: each line's largest entry comes within a factor of two of 1. */
export function equilibrated(A: Scalable): Exponents {
  const exponents = new Exponents(A);
  const { of } = exponents;
  const largest = new Float64Array(of.length);
  if (!globalThis.NOCR) curtisReid(exponents);
  for (let pass = 0, worst = Number.POSITIVE_INFINITY; worst > 2 * BIT && pass < MOST_PASSES; pass++) {
    findLargest(exponents, largest);
    worst = 0;
    for (let k = 0; k < of.length; k++) {
      if (largest[k] === Number.NEGATIVE_INFINITY) continue;
      of[k] = Math.round(of[k] - largest[k] / 2);
      worst = Math.max(worst, Math.abs(largest[k]));
    }
  }
  return exponents;
}

/** A scaling that hardly depends on the units of the rows and columns, and is symmetric if A is. */
export function equilibrate(A: Scalable): Scaling {
  return toScaling(equilibrated(A));
}
