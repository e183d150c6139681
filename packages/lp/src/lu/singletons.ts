import type { Columns } from '../columns';
import type { Elimination } from './elimination';
import { Gustavson } from './gustavson';

/** Triangularization: pivots on column singletons, then on row singletons. Neither fills in. The nucleus is left. */
export class Singletons {
  /** The basis by rows, less its slack columns. */
  readonly rows: Gustavson;
  /** The number of active entries in each active row and column. */
  readonly rowCount: Int32Array;
  readonly colCount: Int32Array;
  private readonly stack: Int32Array;

  constructor(
    private readonly matrix: Columns,
    private readonly record: Elimination,
  ) {
    this.rows = new Gustavson(matrix.rows, 0.5);
    this.rowCount = new Int32Array(matrix.rows);
    this.colCount = new Int32Array(matrix.rows);
    this.stack = new Int32Array(matrix.rows);
  }

  eliminate(basis: Int32Array, singularTolerance: number): void {
    this.count(basis, singularTolerance);
    this.copyByRows(basis);
    this.takeSlacks(basis);
    this.takeColumnSingletons(basis);
    this.takeRowSingletons(basis);
  }

  private count(basis: Int32Array, singularTolerance: number): void {
    const { cols, colPtr, rowIdx, values } = this.matrix;
    const { rowCount, colCount, record } = this;
    rowCount.fill(0);
    let entries = 0;
    for (let c = 0; c < basis.length; c++) {
      const j = basis[c];
      if (j >= cols) continue;
      let largest = 0;
      for (let p = colPtr[j], end = colPtr[j + 1]; p < end; p++) {
        rowCount[rowIdx[p]]++;
        const size = Math.abs(values[p]);
        if (size > largest) largest = size;
      }
      colCount[c] = colPtr[j + 1] - colPtr[j];
      entries += colCount[c];
      record.negligible[c] = singularTolerance * largest;
    }
    record.lower.reserve(entries);
    record.upper.reserve(entries);
    record.work += entries;
  }

  private copyByRows(basis: Int32Array): void {
    const { cols, colPtr, rowIdx, values } = this.matrix;
    this.rows.layOut(this.rowCount, 0);
    const { end, index, value } = this.rows;
    for (let c = 0; c < basis.length; c++) {
      const j = basis[c];
      if (j >= cols) continue;
      for (let p = colPtr[j], last = colPtr[j + 1]; p < last; p++) {
        const q = end[rowIdx[p]]++;
        index[q] = c;
        value[q] = values[p];
      }
    }
  }

  private takeSlacks(basis: Int32Array): void {
    const { record, colCount } = this;
    const { start, end, index, value } = this.rows;
    for (let c = 0; c < basis.length; c++) {
      const row = basis[c] - this.matrix.cols;
      if (row < 0) continue;
      colCount[c] = 0;
      if (record.stepOfRow[row] >= 0) continue;
      for (let p = start[row]; p < end[row]; p++) {
        record.upper.push(index[p], value[p]);
        colCount[index[p]]--;
      }
      record.finishStep(row, c, 1);
    }
  }

  private takeColumnSingletons(basis: Int32Array): void {
    const { colPtr, rowIdx, values } = this.matrix;
    const { record, colCount, stack } = this;
    const { stepOfRow, stepOfCol } = record;
    const { start, end, index, value } = this.rows;
    let top = 0;
    for (let c = 0; c < basis.length; c++) if (colCount[c] === 1) stack[top++] = c;
    while (top > 0) {
      const c = stack[--top];
      if (colCount[c] !== 1) continue;
      let at = colPtr[basis[c]];
      while (stepOfRow[rowIdx[at]] >= 0) at++;
      if (Math.abs(values[at]) <= record.negligible[c]) continue;
      const row = rowIdx[at];
      for (let p = start[row]; p < end[row]; p++) {
        const other = index[p];
        if (other === c || stepOfCol[other] >= 0) continue;
        record.upper.push(other, value[p]);
        if (--colCount[other] === 1) stack[top++] = other;
      }
      record.finishStep(row, c, values[at]);
    }
  }

  private takeRowSingletons(basis: Int32Array): void {
    const { colPtr, rowIdx, values } = this.matrix;
    const { record, rowCount, stack } = this;
    const { stepOfRow, stepOfCol } = record;
    const { start, index, value } = this.rows;
    let top = 0;
    for (let row = 0; row < basis.length; row++) if (stepOfRow[row] < 0 && rowCount[row] === 1) stack[top++] = row;
    while (top > 0) {
      const row = stack[--top];
      if (rowCount[row] !== 1) continue;
      let at = start[row];
      while (stepOfCol[index[at]] >= 0) at++;
      const c = index[at];
      const pivot = value[at];
      if (Math.abs(pivot) <= record.negligible[c]) continue;
      for (let p = colPtr[basis[c]], end = colPtr[basis[c] + 1]; p < end; p++) {
        const other = rowIdx[p];
        if (other === row || stepOfRow[other] >= 0) continue;
        record.lower.push(other, values[p] / pivot);
        if (--rowCount[other] === 1) stack[top++] = other;
      }
      record.finishStep(row, c, pivot);
    }
  }
}
