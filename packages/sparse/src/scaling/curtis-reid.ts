// Curtis and Reid's scaling minimizes the sum of the squared exponents of the scaled entries. Equilibration has many
// solutions, and finds one near the user's units. This has one, whatever the units.
import type { real } from '@taskfront/loops';
import { type Exponents, NO_ENTRY } from './exponents';

/**
 * Conjugate gradients first remove the differences between near lines, which are those that mislead a pivot search. They
 * stop when a step gains less than this share of the sum. What is left is then the matrix's own spread, not its units.
 */
const LEAST_GAIN = 0.1;
const MOST_STEPS = 30;
/**
 * Entries that are negligible in any units pull this scaling far off. So it is kept only if it leaves at most this share
 * of the variance, and at most this much.
 */
const MOST_LEFT_SHARE = 1 / 4;
const MOST_LEFT = 300;
/** Rounding to whole exponents leaves about this variance. */
const ROUNDING = 1;

/** Sets each line's count of entries, and the negated sum of their exponents. Returns the sum of squares over all lines. */
function tally({ matrix, firstColumn, entries }: Exponents, counts: Float64Array, sums: Float64Array): real {
  const { cols, colPtr, rowIdx } = matrix;
  let squares: real = 0;
  for (let j = 0; j < cols; j++) {
    const line = firstColumn + j;
    let count = 0;
    let sum: real = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const exponent = entries[p];
      if (exponent === NO_ENTRY) continue;
      count++;
      sum += exponent;
      squares += exponent * exponent;
      if (rowIdx[p] === line) continue;
      squares += exponent * exponent;
      counts[rowIdx[p]]++;
      sums[rowIdx[p]] -= exponent;
    }
    counts[line] += count;
    sums[line] -= sum;
  }
  return squares;
}

/** What the exponents x add to the sum of each line. `product` must be zero. Returns x · that. */
function multiply({ matrix, firstColumn, entries }: Exponents, x: Float64Array, product: Float64Array): real {
  const { cols, colPtr, rowIdx } = matrix;
  let energy: real = 0;
  for (let j = 0; j < cols; j++) {
    const line = firstColumn + j;
    const own = x[line];
    let sum: real = 0;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      if (entries[p] === NO_ENTRY) continue;
      const i = rowIdx[p];
      const added = own + x[i];
      sum += added;
      if (i === line) continue;
      product[i] += added;
      energy += added * x[i];
    }
    product[line] += sum;
    energy += sum * own;
  }
  return energy;
}

/** The residual and the diagonal of the normal equations, and the vectors of conjugate gradients. */
class Gradients {
  readonly counts: Float64Array;
  readonly residual: Float64Array;
  readonly direction: Float64Array;
  readonly product: Float64Array;
  readonly x: Float64Array;

  constructor(lines: number) {
    this.counts = new Float64Array(lines);
    this.residual = new Float64Array(lines);
    this.direction = new Float64Array(lines);
    this.product = new Float64Array(lines);
    this.x = new Float64Array(lines);
  }

  /** Moves this far along the direction, and returns the squared norm of the preconditioned residual. */
  advance(length: real): real {
    const { counts, residual, direction, product, x } = this;
    let size: real = 0;
    for (let k = 0; k < x.length; k++) {
      x[k] += length * direction[k];
      residual[k] -= length * product[k];
      product[k] = 0;
      if (counts[k] > 0) size += (residual[k] * residual[k]) / counts[k];
    }
    return size;
  }

  turn(kept: real): void {
    const { counts, residual, direction } = this;
    for (let k = 0; k < counts.length; k++)
      if (counts[k] > 0) direction[k] = residual[k] / counts[k] + kept * direction[k];
  }
}

/** Sets the lines' exponents if `isForced`, or if the spread of the entries is due to their units. Returns whether it did. */
export function curtisReid(exponents: Exponents, isForced: boolean): boolean {
  const { lines } = exponents;
  const gradients = new Gradients(lines.length);
  let squares = tally(exponents, gradients.counts, gradients.residual);
  const count = sumOf(gradients.counts);
  const sum = sumOf(gradients.residual);
  const aboutMean = squares - (sum * sum) / count;
  for (let step = 0, size = gradients.advance(0), before = Number.POSITIVE_INFINITY; step < MOST_STEPS; step++) {
    gradients.turn(size / before);
    const length = size / multiply(exponents, gradients.direction, gradients.product);
    if (!(length > 0 && length < Number.POSITIVE_INFINITY)) break;
    const gain = 2 * length * size;
    before = size;
    size = gradients.advance(length);
    squares -= gain;
    // The first step mostly takes out the mean, so its gain tells nothing.
    if (step > 0 && gain < LEAST_GAIN * (isForced ? ROUNDING : squares + ROUNDING * count)) break;
  }
  if (!isForced && squares > Math.min(MOST_LEFT * count, MOST_LEFT_SHARE * aboutMean)) return false;
  for (let k = 0; k < lines.length; k++) lines[k] = Math.round(gradients.x[k]);
  return true;
}

function sumOf(vector: Float64Array): real {
  let sum: real = 0;
  for (let k = 0; k < vector.length; k++) sum += vector[k];
  return sum;
}
