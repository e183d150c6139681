// Curtis and Reid's scaling minimizes the sum of the squared logarithms of the scaled entries. Equilibration has many
// solutions, and finds one near the user's units. This has one, whatever the units.
import { BIT, type Exponents, logOf, NO_ENTRY } from './exponents';

/**
 * Conjugate gradients remove differences between near lines first, and those are the ones that mislead a pivot search.
 * They stop when no line's mean is further off than this. Going on would scale a long chain exponentially.
 */
const TOLERANCE = 2 * BIT;
const MOST_STEPS = 12;

/** Sets each line's count of entries, and the negated sum of their logarithms. */
function tally({ matrix, firstColumn, words }: Exponents, counts: Float64Array, sums: Float64Array): void {
  const { cols, colPtr, rowIdx } = matrix;
  for (let j = 0; j < cols; j++) {
    const line = firstColumn + j;
    let count = 0;
    let sum = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const log = logOf(words, p);
      if (log === NO_ENTRY) continue;
      count++;
      sum += log;
      if (rowIdx[p] === line) continue;
      counts[rowIdx[p]]++;
      sums[rowIdx[p]] -= log;
    }
    counts[line] += count;
    sums[line] -= sum;
  }
}

/** What the exponents x add to the sum of each line's logarithms. Returns x · that. */
function multiply({ matrix, firstColumn, words }: Exponents, x: Float64Array, product: Float64Array): number {
  const { cols, colPtr, rowIdx } = matrix;
  product.fill(0);
  for (let j = 0; j < cols; j++) {
    const line = firstColumn + j;
    const own = x[line];
    let sum = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      if (logOf(words, p) === NO_ENTRY) continue;
      const i = rowIdx[p];
      sum += own + x[i];
      if (i !== line) product[i] += own + x[i];
    }
    product[line] += sum;
  }
  let energy = 0;
  for (let k = 0; k < x.length; k++) energy += x[k] * product[k];
  return energy;
}

/** The squared norm of the preconditioned residual, or 0 once it is within the tolerance. */
function sizeOf(residual: Float64Array, counts: Float64Array): number {
  let size = 0;
  let worst = 0;
  for (let k = 0; k < residual.length; k++) {
    const mean = residual[k] / (counts[k] || 1);
    size += mean * residual[k];
    if (mean * mean > worst) worst = mean * mean;
  }
  return worst > TOLERANCE ** 2 ? size : 0;
}

/** The exponents must be zero. */
export function curtisReid(exponents: Exponents): void {
  const { of } = exponents;
  const [counts, residual, direction, product] = [0, 1, 2, 3].map(() => new Float64Array(of.length));
  tally(exponents, counts, residual);
  for (let step = 0, previous = Number.POSITIVE_INFINITY; step < MOST_STEPS; step++) {
    const size = sizeOf(residual, counts);
    if (size === 0) break;
    const kept = size / previous;
    previous = size;
    for (let k = 0; k < of.length; k++) direction[k] = residual[k] / (counts[k] || 1) + kept * direction[k];
    const length = size / multiply(exponents, direction, product);
    if (!Number.isFinite(length)) break;
    for (let k = 0; k < of.length; k++) {
      of[k] += length * direction[k];
      residual[k] -= length * product[k];
    }
  }
}
