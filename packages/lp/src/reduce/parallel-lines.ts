import type { Columns } from '../columns';
import type { Reduction } from '../problem/model';

/** Entries, prices and bounds that differ by this share count as equal. */
export const ROUNDING = 1e-14;

/** It keeps A, and leaves `count` rows free or columns fixed, for `presolve` to remove. */
export interface Thinning extends Reduction {
  readonly count: number;
}

/** Line `line` is `factor` times the earlier line `first`, the first of its kind. */
export interface Parallel {
  line: number;
  first: number;
  factor: number;
}

/**
 * The columns that are multiples of an earlier one. The ratio of a column's products with two fixed vectors depends on
 * neither its scale nor the order of its entries, so it is the key of a hash table.
 */
export function findParallel(A: Columns): Parallel[] {
  const { cols, colPtr, rowIdx, values } = A;
  const bits = 33 - Math.clz32(cols);
  const table = new Int32Array(2 ** bits).fill(-1);
  // Rounding to single precision makes the keys of two multiples equal.
  const keys = new Float32Array(cols);
  const keyBits = new Int32Array(keys.buffer);
  const dense = new Float64Array(A.rows);
  const found: Parallel[] = [];
  for (let line = 0; line < cols; line++) {
    let above = 0;
    let below = 0;
    for (let p = colPtr[line]; p < colPtr[line + 1]; p++) {
      const weight = scramble(rowIdx[p]);
      above += values[p] * weight;
      below += values[p] * scramble(weight);
    }
    keys[line] = above / below;
    if (!Number.isFinite(keys[line])) continue;
    let slot = scramble(keyBits[line]) >>> (32 - bits);
    while (table[slot] >= 0 && keyBits[table[slot]] !== keyBits[line]) slot = (slot + 1) & (table.length - 1);
    // Of two lines that share a key by chance, the second is passed over.
    const first = table[slot];
    const factor = first < 0 ? 0 : factorBetween(A, first, line, dense);
    if (first < 0) table[slot] = line;
    else if (factor !== 0) found.push({ line, first, factor });
  }
  return found;
}

/** The bounds of `factor` times a number that has these. */
export function scaledBounds(lower: number, upper: number, factor: number): [lower: number, upper: number] {
  return factor > 0 ? [factor * lower, factor * upper] : [factor * upper, factor * lower];
}

/** 0 unless the second column is a multiple of the first. `dense` is zero before and after. */
function factorBetween({ colPtr, rowIdx, values }: Columns, first: number, line: number, dense: Float64Array): number {
  const start = colPtr[line];
  const end = colPtr[line + 1];
  if (end - start !== colPtr[first + 1] - colPtr[first]) return 0;
  for (let p = colPtr[first]; p < colPtr[first + 1]; p++) dense[rowIdx[p]] = values[p];
  let factor = values[start] / dense[rowIdx[start]];
  for (let p = start; p < end; p++) {
    if (!(Math.abs(values[p] - factor * dense[rowIdx[p]]) <= ROUNDING * Math.abs(values[p]))) factor = 0;
  }
  for (let p = colPtr[first]; p < colPtr[first + 1]; p++) dense[rowIdx[p]] = 0;
  return factor;
}

function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d);
}
