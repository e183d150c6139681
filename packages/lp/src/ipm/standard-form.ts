import { dot } from '@taskfront/sparse';
import { type Columns, submatrix, transpose } from '../columns';
import type { Blocks } from '../kkt/kkt';
import { gradient, type LpModel, type Point } from '../problem/model';

/**
 * Minimize cost·x + ½ xᵀQx + offset with A x = b, and side[k] · (x[column[k]] − bound[k]) ≥ 0 for each finite bound k. Each
 * inequality has a slack column, after the model's own; fixed columns and free rows are gone. Nothing is shifted, so a
 * distant bound costs no digits.
 */
export class StandardForm implements Blocks {
  readonly A: Columns;
  readonly byRows: Columns;
  readonly firstSlack: number;
  /** Q if there is one, its diagonal, and the rest of it. */
  readonly Q: Columns | undefined;
  readonly curvature: Float64Array | undefined;
  readonly coupling: Columns | undefined;
  readonly b: Float64Array;
  readonly cost: Float64Array;
  readonly offset: number;
  readonly column: Int32Array;
  /** +1 for a lower bound, −1 for an upper one. */
  readonly side: Float64Array;
  readonly bound: Float64Array;
  readonly free: Int32Array;
  /** The model's index of each row, and of each column that is not a slack. */
  private readonly rows: number[] = [];
  private readonly cols: number[] = [];

  constructor(private readonly model: LpModel) {
    const { A, Q, colLower, colUpper, rowLower, rowUpper } = model;
    const { rows, cols } = this;
    const fixedActivity = new Float64Array(A.rows);
    const fixed = colLower.map((lower, j) => (lower === colUpper[j] ? lower : 0));
    const cost = gradient(model, fixed);
    this.offset = model.offset + (dot(model.cost, fixed) + dot(cost, fixed)) / 2;
    for (let j = 0; j < A.cols; j++) {
      if (colLower[j] < colUpper[j]) cols.push(j);
      else {
        for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) fixedActivity[A.rowIdx[p]] += A.values[p] * colLower[j];
      }
    }
    for (let i = 0; i < A.rows; i++) if (rowLower[i] > -Infinity || rowUpper[i] < Infinity) rows.push(i);
    const inequalities = rows.filter((i) => rowLower[i] < rowUpper[i]);
    const n = cols.length + inequalities.length;
    [this.A, this.byRows] = this.withSlacks(inequalities);
    this.firstSlack = cols.length;
    this.Q = Q && padded(submatrix(Q, cols, cols), n);
    if (this.Q) [this.curvature, this.coupling] = splitDiagonal(this.Q);
    this.b = new Float64Array(rows.map((i) => (rowLower[i] < rowUpper[i] ? 0 : rowLower[i]) - fixedActivity[i]));
    this.cost = new Float64Array(n);
    const [column, side, bound] = [new Int32Array(2 * n), new Float64Array(2 * n), new Float64Array(2 * n)];
    const free: number[] = [];
    let count = 0;
    for (let j = 0; j < n; j++) {
      const isSlack = j >= cols.length;
      const lower = isSlack ? rowLower[inequalities[j - cols.length]] : colLower[cols[j]];
      const upper = isSlack ? rowUpper[inequalities[j - cols.length]] : colUpper[cols[j]];
      if (!isSlack) this.cost[j] = cost[cols[j]];
      if (lower === -Infinity && upper === Infinity) free.push(j);
      for (let sign = 1; sign >= -1; sign -= 2) {
        column[count] = j;
        side[count] = sign;
        bound[count] = sign > 0 ? lower : upper;
        if (Number.isFinite(bound[count])) count++;
      }
    }
    this.column = column.subarray(0, count);
    this.side = side.subarray(0, count);
    this.bound = bound.subarray(0, count);
    this.free = Int32Array.from(free);
  }

  /** The model's point, with x moved inside its bounds. */
  point(x: Float64Array, y: Float64Array): Point {
    const { cols } = this;
    const { colLower, colUpper } = this.model;
    const inside = colLower.slice();
    for (let k = 0; k < cols.length; k++) {
      inside[cols[k]] = Math.min(Math.max(x[k], colLower[cols[k]]), colUpper[cols[k]]);
    }
    return { x: inside, y: this.rowVector(y) };
  }

  rowVector(y: Float64Array): Float64Array {
    return spread(y, this.rows, this.model.A.rows);
  }

  columnVector(x: Float64Array): Float64Array {
    return spread(x, this.cols, this.model.A.cols);
  }

  private withSlacks(inequalities: number[]): [A: Columns, byRows: Columns] {
    const { A } = this.model;
    const { rows, cols } = this;
    const newRow = new Int32Array(A.rows).fill(-1);
    for (let i = 0; i < rows.length; i++) newRow[rows[i]] = i;
    const n = cols.length + inequalities.length;
    const colPtr = new Int32Array(n + 1);
    const rowIdx = new Int32Array(A.colPtr[A.cols] + inequalities.length);
    const values = new Float64Array(rowIdx.length);
    let nnz = 0;
    let sorted = true;
    for (let j = 0; j < cols.length; j++) {
      for (let p = A.colPtr[cols[j]], previous = -1; p < A.colPtr[cols[j] + 1]; p++) {
        const i = newRow[A.rowIdx[p]];
        if (i < 0) continue;
        if (i < previous) sorted = false;
        previous = i;
        rowIdx[nnz] = i;
        values[nnz++] = A.values[p];
      }
      colPtr[j + 1] = nnz;
    }
    for (let k = 0; k < inequalities.length; k++) {
      rowIdx[nnz] = newRow[inequalities[k]];
      values[nnz++] = -1;
      colPtr[cols.length + k + 1] = nnz;
    }
    const matrix = { rows: rows.length, cols: n, colPtr, rowIdx, values };
    const byRows = transpose(matrix);
    return [sorted ? matrix : transpose(byRows), byRows];
  }
}

function padded(Q: Columns, n: number): Columns {
  const colPtr = new Int32Array(n + 1).fill(Q.colPtr[Q.cols]);
  colPtr.set(Q.colPtr);
  return { ...Q, rows: n, cols: n, colPtr };
}

/** The diagonal, and the rest unless it is empty. */
function splitDiagonal(Q: Columns): [Float64Array, Columns | undefined] {
  const n = Q.cols;
  const diagonal = new Float64Array(n);
  const colPtr = new Int32Array(n + 1);
  const [rowIdx, values] = [Q.rowIdx.slice(), Q.values.slice()];
  let count = 0;
  for (let j = 0; j < Q.cols; colPtr[++j] = count) {
    for (let p = Q.colPtr[j]; p < Q.colPtr[j + 1]; p++) {
      if (rowIdx[p] === j) diagonal[j] = values[p];
      else [rowIdx[count], values[count++]] = [rowIdx[p], values[p]];
    }
  }
  return [diagonal, count > 0 ? { rows: n, cols: n, colPtr, rowIdx, values } : undefined];
}

function spread(vector: Float64Array, places: number[], length: number): Float64Array {
  const full = new Float64Array(length);
  for (let k = 0; k < places.length; k++) full[places[k]] = vector[k];
  return full;
}
