import { type Columns, selectColumns } from '../columns';
import type { Blocks } from './kkt';

/**
 * Eliminates the slacks, the columns that have one entry in A and none off the diagonal of Q. That fills nothing, and
 * leaves, for the other columns and a diagonal E:
 *
 *     (Q + D) Δx − Aᵀ Δy = g        A Δx + E Δy = r
 */
export class Slacks {
  /** The other columns, and their part of A. */
  readonly kept: Int32Array;
  readonly A: Columns;
  readonly E: Float64Array;
  private readonly cols: number;
  private readonly column: Int32Array;
  private readonly row: Int32Array;
  private readonly entry: Float64Array;
  private readonly theta: Float64Array;

  constructor({ A, coupling }: Blocks) {
    const { colPtr } = A;
    const kept: number[] = [];
    const slacks: number[] = [];
    for (let j = 0; j < A.cols; j++) {
      const isCoupled = coupling !== undefined && coupling.colPtr[j + 1] > coupling.colPtr[j];
      (colPtr[j + 1] - colPtr[j] === 1 && !isCoupled ? slacks : kept).push(j);
    }
    this.kept = new Int32Array(kept);
    this.A = selectColumns(A, this.kept);
    this.E = new Float64Array(A.rows);
    this.cols = A.cols;
    this.column = new Int32Array(slacks);
    ({ rowIdx: this.row, values: this.entry } = selectColumns(A, this.column));
    this.theta = new Float64Array(slacks.length);
  }

  update(D: Float64Array, shift: Float64Array): void {
    const { E, column, row, entry, theta } = this;
    E.set(shift);
    for (let k = 0; k < column.length; k++) {
      theta[k] = 1 / D[column[k]];
      E[row[k]] += entry[k] * entry[k] * theta[k];
    }
  }

  /** The right-hand sides of what is left. */
  reduce(rhs: Float64Array, g: Float64Array, r: Float64Array): void {
    const { kept, column, row, entry, theta } = this;
    for (let k = 0; k < kept.length; k++) g[k] = rhs[kept[k]];
    r.set(rhs.subarray(this.cols));
    for (let k = 0; k < column.length; k++) r[row[k]] -= entry[k] * theta[k] * rhs[column[k]];
  }

  /** The whole solution, from that of what was left. */
  expand(rhs: Float64Array, dx: Float64Array, dy: Float64Array, out: Float64Array): void {
    const { kept, column, row, entry, theta } = this;
    for (let k = 0; k < kept.length; k++) out[kept[k]] = dx[k];
    for (let k = 0; k < column.length; k++) out[column[k]] = theta[k] * (rhs[column[k]] + entry[k] * dy[row[k]]);
    out.set(dy, this.cols);
  }
}
