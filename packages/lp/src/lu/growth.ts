import type { Columns } from '../columns';
import type { Elimination } from './elimination';

/** Growth by this factor costs an unrefined solve as many digits. A lower limit would factorize ordinary bases twice. */
const MOST_GROWTH = 1e4;

/** Compares what an elimination met in its pivot rows and columns with the largest entries of those lines in the basis. */
export class GrowthWatch {
  private readonly ofRow: Float64Array;
  private readonly ofColumn: Float64Array;

  constructor(
    private readonly matrix: Columns,
    private readonly record: Elimination,
  ) {
    this.ofRow = new Float64Array(record.size);
    this.ofColumn = new Float64Array(record.size);
  }

  /** Looks at the steps from `first` on. */
  hasGrown(basis: Int32Array, first: number): boolean {
    const { ofRow, ofColumn } = this;
    const { steps, rowOf, colOf, pivot, lower, upper } = this.record;
    const within = (entry: number, i: number, c: number): boolean =>
      Math.abs(entry) <= MOST_GROWTH * Math.max(ofRow[i], ofColumn[c]);
    this.measure(basis, first);
    for (let k = first; k < steps; k++) {
      if (!within(pivot[k], rowOf[k], colOf[k])) return true;
      for (let p = lower.start[k]; p < lower.start[k + 1]; p++)
        if (!within(lower.value[p] * pivot[k], lower.index[p], colOf[k])) return true;
      for (let p = upper.start[k]; p < upper.start[k + 1]; p++)
        if (!within(upper.value[p], rowOf[k], upper.index[p])) return true;
    }
    return false;
  }

  /** Of the columns that no singleton took. A slack among them is a repeated one, and has no entry left. */
  private measure(basis: Int32Array, first: number): void {
    const { ofRow, ofColumn } = this;
    const { cols, colPtr, rowIdx, values } = this.matrix;
    const { stepOfCol } = this.record;
    ofRow.fill(0);
    for (let c = 0; c < basis.length; c++) {
      if (stepOfCol[c] >= 0 && stepOfCol[c] < first) continue;
      ofColumn[c] = 0;
      for (let p = colPtr[basis[c]]; basis[c] < cols && p < colPtr[basis[c] + 1]; p++) {
        ofRow[rowIdx[p]] = Math.max(ofRow[rowIdx[p]], Math.abs(values[p]));
        ofColumn[c] = Math.max(ofColumn[c], Math.abs(values[p]));
      }
    }
  }
}
