import { invalid } from '@taskfront/errors';
import type { real } from '@taskfront/loops';
import { describe } from './arguments';
import { unitFor } from './powers-of-two';
import { type Scalable, transposeColumns } from './storage/columns';
import { mirrored } from './storage/mirror';

/** NaN when any element is. */
export function largestMagnitude(vector: ArrayLike<number>, length = vector.length): number {
  let largest = 0;
  for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(vector[k]));
  return largest;
}

/** The sum of the magnitudes in each row. */
export function rowSums({ rows, cols, colPtr, rowIdx, values, symmetric }: Scalable): Float64Array {
  const sums = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const magnitude = Math.abs(values[p]);
      sums[rowIdx[p]] += magnitude;
      if (symmetric && rowIdx[p] !== j) sums[j] += magnitude;
    }
  }
  return sums;
}

/** ‖A‖∞. */
export function normInf(A: Scalable): number {
  return largestMagnitude(rowSums(A));
}

// Engines round the power operator and hypot each in their own way. Products and square roots are the same everywhere.
export const square = (value: number): number => value * value;

/** √(a² + b²). It is taken in a unit that is a power of two, so that no square overflows or vanishes. */
export function modulus(a: number, b: number): number {
  const unit = unitFor(Math.max(Math.abs(a), Math.abs(b)));
  return Math.sqrt(square(a * unit) + square(b * unit)) / unit;
}

export const moduli = (re: ArrayLike<number>, im: ArrayLike<number>): Float64Array =>
  new Float64Array(re.length).map((_, k) => modulus(re[k], im[k]));

/** The 2-norm of a vector. Its squares are taken beside the largest, so that none overflows. */
export function lengthOf(vector: Float64Array): number {
  const largest = largestMagnitude(vector);
  if (!(largest > 0 && largest < Number.POSITIVE_INFINITY)) return largest;
  let sum = 0;
  for (let k = 0; k < vector.length; k++) sum += square(vector[k] / largest);
  return largest * Math.sqrt(sum);
}

/** The largest column sum; the largest row sum; the root of the sum of squares; the largest entry. */
export type Norm = 1 | 'inf' | 'frobenius' | 'max';

export function normOf(A: Scalable, norm: Norm): number {
  if (norm === 'inf' || norm === Number.POSITIVE_INFINITY) return normInf(A);
  if (norm === 1) return normInf(A.symmetric ? A : { ...transposeColumns(A), symmetric: false });
  if (norm === 'max') return largestMagnitude(A.values, A.colPtr[A.cols]);
  if (norm !== 'frobenius') throw invalid(`The norm must be 1, 'inf', 'frobenius' or 'max', not ${describe(norm)}.`);
  const { values, colPtr, cols } = mirrored(A);
  return lengthOf(values.subarray(0, colPtr[cols]));
}

/** Exactly what the sum of two doubles loses (Knuth's two-sum). */
export function roundingOf(a: real, b: real): real {
  const sum = a + b;
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** Splits a double into two halves whose products are exact (Veltkamp): 2²⁷ + 1. */
const SPLITTER = 134217729;

/** a b − product, exactly, where `product` is the rounded a b (Dekker). */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}
