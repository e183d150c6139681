import { TaskfrontError } from '@taskfront/errors';
import { allocate, SparseMatrix } from '@taskfront/sparse';
import type { Columns } from '../columns';

const MOST_ENTRIES = 2 ** 31 - 1;

/** A with ascending rows in each column, its transpose, and its dense columns. */
export interface Split {
  readonly A: Columns;
  readonly byRows: Columns;
  readonly dense: Int32Array;
}

/**
 * The lower triangle of Aₛ Θₛ Aₛᵀ, over the sparse columns, or with `bordered` that of
 *
 *     [ Aₛ Θₛ Aₛᵀ   A_d Θ_d^½ ]
 *     [ Θ_d^½ A_dᵀ     −I     ]
 *
 * The border is scaled by Θ_d^½ so that a weight may be zero. Each column starts with its diagonal entry.
 */
export class Product {
  readonly matrix: SparseMatrix;
  /** The diagonal of the whole A Θ Aᵀ. */
  readonly diagonal: Float64Array;
  /** For each column of A, its place among the dense ones, or -1. */
  private readonly place: Int32Array;
  private readonly cursor: Int32Array;
  private readonly sums: Float64Array;

  constructor(
    private readonly split: Split,
    bordered: boolean,
  ) {
    const { A, dense } = split;
    this.place = new Int32Array(A.cols).fill(-1);
    for (let k = 0; k < dense.length; k++) this.place[dense[k]] = k;
    this.cursor = new Int32Array(A.cols);
    this.diagonal = new Float64Array(A.rows);
    this.sums = new Float64Array(A.rows + dense.length);
    this.matrix = this.findPattern(A.rows + (bordered ? dense.length : 0));
  }

  form(theta: Float64Array): void {
    const { place, cursor, sums, diagonal } = this;
    const { rows, cols, colPtr, rowIdx, values } = this.split.A;
    const { colPtr: rowPtr, rowIdx: colIdx } = this.split.byRows;
    const { colPtr: start, rowIdx: target, values: entries } = this.matrix;
    cursor.set(colPtr.subarray(0, cols));
    for (let i = 0; i < rows; i++) {
      let denseShare = 0;
      for (let q = rowPtr[i], last = rowPtr[i + 1]; q < last; q++) {
        const j = colIdx[q];
        let p = cursor[j]++;
        const weight = theta[j] * values[p];
        if (place[j] < 0) {
          const end = colPtr[j + 1];
          for (; p + 3 < end; p += 4) {
            sums[rowIdx[p]] += weight * values[p];
            sums[rowIdx[p + 1]] += weight * values[p + 1];
            sums[rowIdx[p + 2]] += weight * values[p + 2];
            sums[rowIdx[p + 3]] += weight * values[p + 3];
          }
          for (; p < end; p++) sums[rowIdx[p]] += weight * values[p];
        } else {
          denseShare += weight * values[p];
          sums[rows + place[j]] = Math.sqrt(theta[j]) * values[p];
        }
      }
      diagonal[i] = sums[i] + denseShare;
      for (let p = start[i], end = start[i + 1]; p < end; p++) {
        entries[p] = sums[target[p]];
        sums[target[p]] = 0;
      }
    }
  }

  private findPattern(order: number): SparseMatrix {
    const next = new Int32Array(order);
    this.listEntries(next, undefined);
    const colPtr = new Int32Array(order + 1);
    let count = 0;
    for (let i = 0; i < order; i++) {
      count += next[i];
      if (count > MOST_ENTRIES) {
        const message = 'A Θ Aᵀ has more entries than a matrix can hold. Name the longest columns in denseColumns.';
        throw new TaskfrontError('TOO_LARGE', message);
      }
      next[i] = colPtr[i];
      colPtr[i + 1] = count;
    }
    const rowIdx = allocate(Int32Array, count);
    this.listEntries(next, rowIdx);
    const values = allocate(Float64Array, count).fill(-1, colPtr[this.split.A.rows]);
    return SparseMatrix.wrap({ rows: order, cols: order, colPtr, rowIdx, values, symmetric: true });
  }

  /** Advances `next` of each entry's column, and writes its row there. Rows come in turn, so the columns end sorted. */
  private listEntries(next: Int32Array, list: Int32Array | undefined): void {
    const { place } = this;
    const { A, byRows, dense } = this.split;
    const { rows, colPtr, rowIdx } = A;
    const seen = new Int32Array(rows).fill(-1);
    for (let i = 0; i < next.length; i++) {
      if (list) list[next[i]] = i;
      next[i]++;
      if (i >= rows) {
        for (let p = colPtr[dense[i - rows]]; p < colPtr[dense[i - rows] + 1]; p++) {
          if (list) list[next[rowIdx[p]]] = i;
          next[rowIdx[p]]++;
        }
        continue;
      }
      for (let q = byRows.colPtr[i], last = byRows.colPtr[i + 1], found = 0; q < last && found < i; q++) {
        const j = byRows.rowIdx[q];
        if (place[j] >= 0) continue;
        for (let p = colPtr[j], col = rowIdx[p]; col < i; col = rowIdx[++p]) {
          if (seen[col] === i) continue;
          seen[col] = i;
          found++;
          if (list) list[next[col]] = i;
          next[col]++;
        }
      }
    }
  }
}
