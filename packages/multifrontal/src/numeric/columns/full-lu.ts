// An LU of a tiny matrix that is full, or would fill in. It needs no ordering, and no lists of rows.

import { type real, realScratch, scratch } from '@taskfront/loops';
import { firstNotFinite, type Scalable } from '@taskfront/sparse';

export class FullLu {
  /** As in ColumnArrays. */
  readonly rowScale: Float64Array;
  readonly columnScale: Float64Array;
  readonly pivots: Float64Array;
  /** Column after column. */
  private readonly entries: Float64Array;
  /** Row k was interchanged with this one. */
  private readonly swaps: Int32Array;

  /** It reads A's values at each factorization. Unless it `mayPivot`, the pivots stay on the diagonal. */
  constructor(
    private readonly A: Scalable,
    private readonly mayPivot: boolean,
  ) {
    this.rowScale = realScratch(A.cols);
    this.columnScale = realScratch(A.cols);
    this.pivots = realScratch(2 * A.cols);
    this.entries = realScratch(A.cols * A.cols);
    this.swaps = scratch(A.cols);
  }

  /** Makes the largest entry of each row 1, and then that of each column. */
  scale(): void {
    const { rowScale, columnScale } = this;
    const { cols: n, colPtr, rowIdx, values } = this.A;
    rowScale.fill(0);
    for (let p = 0; p < colPtr[n]; p++) rowScale[rowIdx[p]] = Math.max(rowScale[rowIdx[p]], Math.abs(values[p]));
    for (let i = 0; i < n; i++) rowScale[i] = 1 / rowScale[i];
    for (let j = 0; j < n; j++) {
      let largest: real = 0;
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        const size = Math.abs(values[p]) * rowScale[rowIdx[p]];
        if (size > largest) largest = size;
      }
      columnScale[j] = 1 / largest;
    }
  }

  /** Returns whether all is finite. */
  factorize(): boolean {
    const { entries, swaps, rowScale, columnScale, mayPivot } = this;
    const { cols: n, colPtr, rowIdx, values } = this.A;
    entries.fill(0);
    for (let j = 0; j < n; j++)
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++)
        entries[j * n + rowIdx[p]] = values[p] * rowScale[rowIdx[p]] * columnScale[j];
    for (let j = 0; j < n; j++) {
      const at = j * n;
      this.subtractColumns(entries, at, j);
      let best = j;
      for (let i = j + 1; mayPivot && i < n; i++)
        if (Math.abs(entries[at + i]) > Math.abs(entries[at + best])) best = i;
      swaps[j] = best;
      for (let c = 0; best > j && c < n; c++) swap(entries, c * n + j, c * n + best);
      this.pivots[2 * j] = entries[at + j];
      const inverse = 1 / entries[at + j];
      for (let i = j + 1; i < n; i++) entries[at + i] = entries[at + i] * inverse;
    }
    return firstNotFinite(entries) < 0;
  }

  /** In place. Returns whether the solution is finite. */
  solve(x: Float64Array): boolean {
    const { entries, swaps, rowScale, columnScale } = this;
    const n = x.length;
    for (let i = 0; i < n; i++) x[i] = x[i] * rowScale[i];
    for (let k = 0; k < n; k++) swap(x, k, swaps[k]);
    this.subtractColumns(x, 0, n);
    for (let k = n - 1; k >= 0; k--) {
      const solved = x[k] / entries[k * n + k];
      for (let i = 0; i < k; i++) x[i] -= entries[k * n + i] * solved;
      x[k] = solved * columnScale[k];
    }
    return firstNotFinite(x) < 0;
  }

  /** Substitutes the vector at this place of x through so many columns of L. Four at once save most loads and stores. */
  private subtractColumns(x: Float64Array, at: number, count: number): void {
    const { entries: l } = this;
    const n = this.swaps.length;
    let k = 0;
    for (; k + 4 <= count; k += 4) {
      const first = k * n;
      const second = first + n;
      const third = second + n;
      const fourth = third + n;
      const a = x[at + k];
      const b = x[at + k + 1] - l[first + k + 1] * a;
      const c = x[at + k + 2] - l[first + k + 2] * a - l[second + k + 2] * b;
      const d = x[at + k + 3] - l[first + k + 3] * a - l[second + k + 3] * b - l[third + k + 3] * c;
      x[at + k + 1] = b;
      x[at + k + 2] = c;
      x[at + k + 3] = d;
      for (let i = k + 4; i < n; i++)
        x[at + i] -= l[first + i] * a + l[second + i] * b + (l[third + i] * c + l[fourth + i] * d);
    }
    for (; k < count; k++) for (let i = k + 1; i < n; i++) x[at + i] -= l[k * n + i] * x[at + k];
  }
}

function swap(x: Float64Array, p: number, q: number): void {
  const kept = x[p];
  x[p] = x[q];
  x[q] = kept;
}
