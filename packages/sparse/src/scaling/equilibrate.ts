import type { real } from '@taskfront/loops';
import { factorOf } from '../matrix/powers-of-two';
import type { Scalable } from '../matrix/storage/columns';
import { curtisReid } from './curtis-reid';
import { Exponents, NO_ENTRY } from './exponents';
import { type Scaling, toScaling } from './scaling';

/** Each pass halves the exponent of the imbalance, so this many cover the range of a double. */
const MOST_PASSES = 14;
/** If the lines' largest exponents vary less than this, their units are alike. */
const LEAST_VARIANCE = 25;

/** Sets the largest scaled exponent of each line. */
function findLargest({ matrix, firstColumn, entries, lines }: Exponents, largest: Int32Array): void {
  const { cols, colPtr, rowIdx } = matrix;
  largest.fill(NO_ENTRY);
  for (let j = 0; j < cols; j++) {
    const own = lines[firstColumn + j];
    let most = largest[firstColumn + j];
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const i = rowIdx[p];
      const scaled = entries[p] + own + lines[i];
      most = larger(most, scaled);
      largest[i] = larger(largest[i], scaled);
    }
    largest[firstColumn + j] = most;
  }
}

/** Which is larger cannot be predicted, so there is no branch. */
export const larger = (a: number, b: number): number => a - ((a - b) & ((a - b) >> 31));

function variance(largest: Int32Array): real {
  let count = 0;
  let sum: real = 0;
  let squares: real = 0;
  for (let k = 0; k < largest.length; k++) {
    if (largest[k] < NO_ENTRY >> 1) continue;
    count++;
    sum += largest[k];
    squares += largest[k] * largest[k];
  }
  return count === 0 ? 0 : squares / count - (sum / count) * (sum / count);
}

/** Takes half of each line's largest exponent out. Returns the furthest that one was from 0. */
function halve(lines: Int32Array, largest: Int32Array): number {
  let worst = 0;
  for (let k = 0; k < lines.length; k++) {
    if (largest[k] < NO_ENTRY >> 1) continue;
    lines[k] -= (largest[k] + 1) >> 1;
    worst = larger(worst, Math.abs(largest[k]));
  }
  return worst;
}

/**
 * Ruiz's iteration, until no line's largest exponent was further from 0 than `tolerance`. It starts from Curtis and
 * Reid's scaling; or, with `asGiven`, from the caller's units.
 */
export function equilibrated(A: Scalable, tolerance: number, asGiven: boolean): Exponents {
  const exponents = new Exponents(A);
  const largest = new Int32Array(exponents.lines.length);
  findLargest(exponents, largest);
  if (!asGiven && variance(largest) > LEAST_VARIANCE && curtisReid(exponents, false)) findLargest(exponents, largest);
  for (let pass = 1; halve(exponents.lines, largest) > tolerance && pass < MOST_PASSES; pass++)
    findLargest(exponents, largest);
  return exponents;
}

/** A scaling that hardly depends on the units of the rows and columns, and is symmetric if A is. */
export function equilibrate(A: Scalable, asGiven: boolean): Scaling {
  return toScaling(A, equilibrated(A, 2, asGiven).lines);
}

/** Curtis and Reid's scales for the rows, whatever they gain. */
export function fittedRows(A: Scalable): Float64Array {
  const exponents = new Exponents(A);
  curtisReid(exponents, true);
  return Float64Array.from(exponents.lines.subarray(0, A.rows), factorOf);
}
