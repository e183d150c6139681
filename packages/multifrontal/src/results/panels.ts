import { roundUp } from '@taskfront/dense';
import { type Fronts, panelOffset, panelWidthOf } from '../plan/fronts';
import { pivotCount, updateCount } from '../plan/tree';

/**
 * Visits what a matrix stored like L, from `base`, holds in one front, column by column from the diagonal down. Rows
 * and columns are pivot numbers; `inPanel` tells a row that is one of the same panel's columns.
 */
export function forEachEntry(
  fronts: Fronts,
  s: number,
  base: number,
  visit: (row: number, col: number, address: number, inPanel: boolean) => void,
): void {
  const { strip, rows } = fronts;
  const first = fronts.first[s];
  const k = pivotCount(fronts, s);
  const m = updateCount(fronts, s);
  const padded = roundUp(k, strip);
  const step = panelWidthOf(fronts, s);
  for (let c = 0; c < k; c++) {
    const top = c - (c % step);
    const width = Math.min(step, k - top);
    const panel = base + fronts.factorAt[s] + panelOffset(padded + roundUp(m, strip), step, top / step);
    const column = panel + (c - top) * strip - top * width;
    for (let i = c; i < k; i++) {
      const lane = i & (strip - 1);
      visit(first + i, first + c, column + (i - lane) * width + lane, i < top + width);
    }
    for (let r = 0; r < m; r++) {
      const lane = r & (strip - 1);
      visit(rows[fronts.rowPtr[s] + r], first + c, column + (padded + r - lane) * width + lane, false);
    }
  }
}
