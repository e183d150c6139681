import type { SparseMatrix } from '@taskfront/sparse';

/** The hybrid paper's baseline: a left-looking sparse Cholesky, a column at a time, with no supernodes. */
export class ColumnCholesky {
  private readonly colPtr: Int32Array;
  private readonly rowIdx: Int32Array;
  private readonly values: Float64Array;
  /** The permuted matrix, on the pattern of L. */
  private readonly initial: Float64Array;

  /** A is symmetric, and `permutation[k]` is the index to eliminate k-th. */
  constructor(A: SparseMatrix, permutation: Int32Array) {
    const n = A.cols;
    const pivotOf = new Int32Array(n);
    for (let k = 0; k < n; k++) pivotOf[permutation[k]] = k;
    const columns = Array.from({ length: n }, () => new Map<number, number>());
    for (let j = 0; j < n; j++) {
      for (let p = A.colPtr[j]; p < A.colPtr[j + 1]; p++) {
        const [a, b] = [pivotOf[A.rowIdx[p]], pivotOf[j]];
        columns[Math.min(a, b)].set(Math.max(a, b), A.values[p]);
      }
    }
    // A column's rows pass to its parent, which is the first of them below the diagonal.
    const patterns = columns.map((column) => {
      const rows = Int32Array.from(column.keys()).sort();
      const parent = columns[rows[1]];
      for (const row of rows.subarray(2)) if (!parent.has(row)) parent.set(row, 0);
      return rows;
    });
    this.colPtr = new Int32Array(n + 1);
    for (let j = 0; j < n; j++) this.colPtr[j + 1] = this.colPtr[j] + patterns[j].length;
    this.rowIdx = Int32Array.from(patterns.flatMap((rows) => [...rows]));
    this.initial = Float64Array.from(patterns.flatMap((rows, j) => Array.from(rows, (i) => columns[j].get(i) ?? 0)));
    this.values = this.initial.slice();
  }

  factorize(): void {
    const { colPtr, rowIdx, values, initial } = this;
    const n = colPtr.length - 1;
    const work = new Float64Array(n);
    // Each finished column waits in the list of the next row that it has an entry in.
    const head = new Int32Array(n).fill(-1);
    const next = new Int32Array(n);
    const position = new Int32Array(n);
    const wait = (k: number, p: number): void => {
      if (p === colPtr[k + 1]) return;
      position[k] = p;
      next[k] = head[rowIdx[p]];
      head[rowIdx[p]] = k;
    };
    for (let j = 0; j < n; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) work[rowIdx[p]] = initial[p];
      for (let k = head[j], following = 0; k >= 0; k = following) {
        following = next[k];
        const multiplier = values[position[k]];
        for (let p = position[k], end = colPtr[k + 1]; p < end; p++) work[rowIdx[p]] -= multiplier * values[p];
        wait(k, position[k] + 1);
      }
      const scale = 1 / Math.sqrt(work[j]);
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) values[p] = work[rowIdx[p]] * scale;
      wait(j, colPtr[j] + 1);
    }
  }

  logDeterminant(): number {
    return this.colPtr.subarray(0, -1).reduce((sum, p) => sum + 2 * Math.log(this.values[p]), 0);
  }
}
