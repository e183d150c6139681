// A factor with dynamic fronts, as a plan would hold it if it had known the pivots: numbered in their final order, with
// sorted rows. The selected inverse finds entries that way.

import { type HeapView, roundUp } from '@taskfront/dense';
import { sharedArray, sharedCopy } from '@taskfront/runtime';
import { invert } from '@taskfront/sparse';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Engine } from '../numeric/engine';
import { type Fronts, layOutFronts, SHAPES } from '../plan/layout';
import { pivotOrder } from '../store/factor-reader';
import type { Front } from '../store/front';
import { bring } from '../store/paged';
import type { Store } from '../store/store';

/** A wider front becomes a chain, so that each is one panel and no panel's edge parts a 2×2 pivot. */
const WIDEST = 240;

export function settledFronts(store: Store, engine: Engine): Fronts {
  const { fronts } = store;
  const positionOf = invert(pivotOrder(store, 0));
  const d = engine.diagonal();
  const front = store.createFront();
  const [first, rowPtr, lists] = [[0], [0], [] as Int32Array[]];
  /** For each front, the first of its chain. */
  const chainAt = new Int32Array(fronts.supernodes + 1);
  for (let s = 0, start = 0; s < fronts.supernodes; s++) {
    const { pivots, candidates, padded, updates } = front.open(s);
    const end = start + pivots;
    const rows = Int32Array.from(
      { length: candidates + updates },
      (_, i) => positionOf[front.labelOf(0, i < candidates ? i : padded + i - candidates)],
    ).sort();
    do {
      start = Math.min(end, start + WIDEST);
      if (start < end && d[2 * start - 1] !== 0) start++;
      lists.push(rows.subarray(pivots - (end - start)));
      first.push(start);
      rowPtr.push(rowPtr[rowPtr.length - 1] + rows.length - pivots + end - start);
    } while (start < end);
    chainAt[s + 1] = lists.length;
  }
  const parent = sharedCopy(lists.map((_, t) => t + 1));
  for (let s = 0; s < fronts.supernodes; s++)
    parent[chainAt[s + 1] - 1] = fronts.parent[s] < 0 ? -1 : chainAt[fronts.parent[s]];
  const rows = sharedArray(Int32Array, rowPtr[lists.length]);
  for (const [t, list] of lists.entries()) rows.set(list, rowPtr[t]);
  const perm = sharedCopy(engine.order(0));
  const tree = {
    ...fronts,
    perm,
    supernodes: lists.length,
    first: sharedCopy(first),
    parent,
    rowPtr: sharedCopy(rowPtr),
    rows,
  };
  return withLoopsNow(tree.supernodes, (loops) =>
    layOutFronts(loops, tree, { strip: fronts.strip, blockSize: roundUp(WIDEST + 1, 8) }, SHAPES.cholesky),
  );
}

/** Copies L to settled fronts in another heap, whose panels are zero. */
export function copySettled(store: Store, target: Front, { doubles }: HeapView): void {
  const positionOf = invert(pivotOrder(store, 0));
  const source = store.createFront();
  const { strip } = target;
  for (let s = 0, t = 0; s < store.fronts.supernodes; s++) {
    const { pivots, candidates, padded, updates } = bring(store, source, s);
    let left = 0;
    do {
      const width = target.open(t++).pivots;
      for (let i = left; width > 0 && i < padded + updates; i++) {
        if (i >= candidates && i < padded) continue;
        const from = source.address(0, i, left);
        const to = target.address(0, target.rowOf(positionOf[source.labelOf(0, i)]), 0);
        for (let c = 0, end = Math.min(width, i + 1 - left); c < end; c++)
          doubles[to + c * strip] = store.view.doubles[from + c * strip];
      }
      left += width;
    } while (left < pivots);
  }
}
