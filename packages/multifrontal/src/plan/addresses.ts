import { NONE, roundUp } from '@taskfront/dense';
import { type Fronts, panelOffset, panelWidthOf } from './fronts';
import { pivotCount, updateCount } from './tree';

export const heightOf = (fronts: Fronts, s: number): number =>
  roundUp(pivotCount(fronts, s), fronts.strip) + roundUp(updateCount(fronts, s), fronts.strip);

/** The first position in rows[from..to] that holds at least `row`. */
export function search(rows: Int32Array, from: number, to: number, row: number): number {
  if (rows[from] >= row) return from;
  let low = from;
  for (let high = to; low < high; ) {
    const middle = (low + high) >>> 1;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where entry (row, col) lies among the panels, or NONE outside the pattern. The column is in front s, and row ≥ col. */
export function addressOf(fronts: Fronts, s: number, row: number, col: number): number {
  const { first, rowPtr, rows, strip } = fronts;
  const k = pivotCount(fronts, s);
  let local = row - first[s];
  if (local >= k) {
    const p = search(rows, rowPtr[s], rowPtr[s + 1], row);
    if (p >= rowPtr[s + 1] || rows[p] !== row) return NONE;
    local = roundUp(k, strip) + p - rowPtr[s];
  }
  const step = panelWidthOf(fronts, s);
  const j = Math.floor((col - first[s]) / step);
  const lane = local % strip;
  const panel = fronts.factorAt[s] + panelOffset(heightOf(fronts, s), step, j);
  return panel + (local - j * step - lane) * Math.min(step, k - j * step) + (col - first[s] - j * step) * strip + lane;
}
