import type { Columns } from '../columns';
import { addLine } from '../line-kernels';
import { CANCELLED, type SparseVector } from '../lu/sparse-vector';

/** Smaller entries of the row are rounding error. */
const DROP = 1e-14;
/** With more than this many products per variable, a row with its zeros left in is cheaper than a list of nonzeros. */
const FULL_RATIO = 0.4;

/** A row of the tableau, ρᵀ[A I]. It is zero but for the variables that could enter: nonbasic and not fixed. */
export class PivotRow {
  /** Variable index[t] has entry[t], for t below `count`. */
  index: Int32Array;
  readonly entry: Float64Array;
  count = 0;
  private readonly everyVariable: Int32Array;
  private readonly listed: Int32Array;
  private readonly included: Uint8Array;
  /** A by rows; [rowStart[i], rowEnd[i]) holds the included columns, and there is room for the others. */
  private readonly rowStart: Int32Array;
  private readonly rowEnd: Int32Array;
  private readonly colIdx: Int32Array;
  private readonly rowValues: Float64Array;
  /** Where entry p of A is in the copy by rows, and the inverse. */
  private readonly slotOf: Int32Array;
  private readonly entryAt: Int32Array;
  /** Zero between calls. */
  private readonly sums: Float64Array;

  constructor(private readonly A: Columns) {
    const { rows, cols, colPtr, rowIdx } = A;
    const nnz = colPtr[cols];
    this.listed = new Int32Array(rows + cols);
    this.everyVariable = this.listed.map((_, j) => j);
    this.index = this.listed;
    this.entry = new Float64Array(rows + cols);
    this.included = new Uint8Array(rows + cols);
    this.rowStart = new Int32Array(rows + 1);
    for (let p = 0; p < nnz; p++) this.rowStart[rowIdx[p] + 1]++;
    for (let i = 0; i < rows; i++) this.rowStart[i + 1] += this.rowStart[i];
    this.rowEnd = this.rowStart.slice(0, rows);
    this.colIdx = new Int32Array(nnz);
    this.rowValues = new Float64Array(nnz);
    this.slotOf = new Int32Array(nnz);
    this.entryAt = new Int32Array(nnz);
    this.sums = new Float64Array(rows + cols);
  }

  select(isBasic: Uint8Array, lower: Float64Array, upper: Float64Array): void {
    for (let j = 0; j < isBasic.length; j++) {
      if (!isBasic[j] && lower[j] < upper[j]) this.include(j);
      else this.exclude(j);
    }
  }

  include(j: number): void {
    if (this.included[j]) return;
    this.included[j] = 1;
    const { cols, colPtr, rowIdx, values } = this.A;
    if (j >= cols) return;
    const { rowEnd, colIdx, rowValues, slotOf, entryAt } = this;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const slot = rowEnd[rowIdx[p]]++;
      colIdx[slot] = j;
      rowValues[slot] = values[p];
      slotOf[p] = slot;
      entryAt[slot] = p;
    }
  }

  exclude(j: number): void {
    if (!this.included[j]) return;
    this.included[j] = 0;
    const { cols, colPtr, rowIdx } = this.A;
    if (j >= cols) return;
    const { rowEnd, colIdx, rowValues, slotOf, entryAt } = this;
    for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
      const slot = slotOf[p];
      const last = --rowEnd[rowIdx[p]];
      colIdx[slot] = colIdx[last];
      rowValues[slot] = rowValues[last];
      entryAt[slot] = entryAt[last];
      slotOf[entryAt[last]] = slot;
    }
  }

  compute(rho: SparseVector): void {
    const { rowStart, rowEnd } = this;
    const { index, count } = rho;
    const enough = FULL_RATIO * this.entry.length;
    let products = count;
    for (let t = 0; t < count && products <= enough; t++) products += rowEnd[index[t]] - rowStart[index[t]];
    this.index = products > enough ? this.everyVariable : this.listed;
    this.count = products > enough ? this.sumInFull(rho) : this.sumAndList(rho);
  }

  entryOf(j: number): number {
    for (let t = 0; t < this.count; t++) if (this.index[t] === j) return this.entry[t];
    return 0;
  }

  private sumInFull({ values, index: listed, count: nonzeros }: SparseVector): number {
    const { entry, included, rowStart, rowEnd, colIdx, rowValues } = this;
    const { cols } = this.A;
    entry.fill(0);
    for (let t = 0; t < nonzeros; t++) {
      const i = listed[t];
      entry[cols + i] = values[i] * included[cols + i];
      addLine(entry, values[i], colIdx, rowValues, rowStart[i], rowEnd[i]);
    }
    return entry.length;
  }

  private sumAndList({ values, index: listed, count: nonzeros }: SparseVector): number {
    const { index, entry, included, rowStart, rowEnd, colIdx, rowValues, sums } = this;
    const { cols } = this.A;
    let touched = 0;
    for (let t = 0; t < nonzeros; t++) {
      const i = listed[t];
      if (included[cols + i]) {
        index[touched++] = cols + i;
        sums[cols + i] = values[i];
      }
      const weight = values[i];
      for (let p = rowStart[i], end = rowEnd[i]; p < end; p++) {
        const j = colIdx[p];
        const before = sums[j];
        if (before === 0) index[touched++] = j;
        const after = before + weight * rowValues[p];
        sums[j] = after === 0 ? CANCELLED : after;
      }
    }
    let count = 0;
    for (let t = 0; t < touched; t++) {
      const j = index[t];
      const sum = sums[j];
      sums[j] = 0;
      if (Math.abs(sum) <= DROP) continue;
      index[count] = j;
      entry[count++] = sum;
    }
    return count;
  }
}
