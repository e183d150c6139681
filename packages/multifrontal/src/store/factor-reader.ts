// Reads a finished factor out of its store, as the Engine's callers see it.

import { allocate, invert } from '@taskfront/sparse';
import { bring } from './paged';
import type { Store } from './store';

/** For each position in the order of elimination, the planned pivot. */
export function pivotOrder(store: Store, side: number): Int32Array {
  const { n, supernodes, sides } = store.fronts;
  const labels = new Int32Array(n);
  const front = store.createFront();
  for (let s = 0, k = 0; s < supernodes; s++) {
    front.open(s);
    for (let c = 0; c < front.pivots; c++) labels[k++] = front.labelOf(side % sides, c);
  }
  return labels;
}

export class FactorReader {
  private gathered: Float64Array | undefined;

  constructor(readonly store: Store) {}

  order(side: number): Int32Array<ArrayBuffer> {
    const { perm } = this.store.fronts;
    const rowOf = side === 0 ? this.store.analysis.matched?.rowOf : undefined;
    return pivotOrder(this.store, side).map((label) => (rowOf ? rowOf[perm[label]] : perm[label]));
  }

  diagonal(): Float64Array {
    const { fronts, arena, view, file } = this.store;
    const { doubles } = view;
    if (!fronts.dynamic) return doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n);
    this.gathered ??= new Float64Array(2 * fronts.n);
    const { gathered } = this;
    const front = this.store.createFront();
    for (let s = 0, k = 0; s < fronts.supernodes; s++) {
      const { diagonal, pivots } = front.open(s);
      for (let c = 0; c < pivots; c++) {
        const at = file ? arena.pivots + 2 * front.labelOf(0, c) : diagonal + 2 * c;
        gathered[k++] = doubles[at];
        gathered[k++] = doubles[at + 1];
      }
    }
    return gathered;
  }

  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void {
    const { fronts, view } = this.store;
    const positionOf = invert(pivotOrder(this.store, side));
    const front = this.store.createFront();
    for (let s = 0, first = 0; s < fronts.supernodes; s++, first += front.pivots) {
      bring(this.store, front, s);
      front.forEachEntry(side, (label, c, address) => visit(positionOf[label], first + c, view.doubles[address]));
    }
  }

  /** The last front holds it, once that is assembled. */
  contribution(): Float64Array<ArrayBuffer> {
    const { fronts, view, scaling } = this.store;
    if (fronts.schur < 0) return new Float64Array(0);
    const front = bring(this.store, this.store.createFront(), fronts.schur);
    const { first, pivots: size } = front;
    const scaleOf = (pivot: number): number => (scaling ? scaling.rows[fronts.perm[pivot]] : 1);
    const S = allocate(Float64Array, size * size);
    front.forEachEntry(0, (label, col, address) => {
      const value = view.doubles[address] / scaleOf(label) / scaleOf(first + col);
      S[(label - first) * size + col] = S[col * size + label - first] = value;
    });
    return S;
  }
}
