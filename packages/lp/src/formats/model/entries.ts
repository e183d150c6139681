import { findEntry, SparseMatrix } from '@taskfront/sparse';
import { NumberList } from './number-list';

export interface Entry {
  row: number;
  col: number;
  value: number;
  line: number;
}

/** The entries of a matrix as a file gives them. Each keeps its line, so that faults can be sought once, at the end. */
export class Entries {
  private readonly rows = new NumberList(Int32Array);
  private readonly cols = new NumberList(Int32Array);
  private readonly values = new NumberList(Float64Array);
  private readonly lines = new NumberList(Int32Array);

  get count(): number {
    return this.rows.length;
  }

  add(row: number, col: number, value: number, line: number): void {
    this.rows.push(row);
    this.cols.push(col);
    this.values.push(value);
    this.lines.push(line);
  }

  /** Repeats are summed. */
  toMatrix(rows: number, cols: number, symmetric = false): SparseMatrix {
    const [i, j, values] = [this.rows.view(), this.cols.view(), this.values.view()];
    return SparseMatrix.fromTriplets({ rows, cols, i, j, values, symmetric });
  }

  /** The first entry that passes `test`. */
  find(test: (entry: Entry) => boolean): Entry | undefined {
    const { rows, cols, values, lines } = this;
    for (let k = 0; k < this.count; k++) {
      const entry = { row: rows.items[k], col: cols.items[k], value: values.items[k], line: lines.items[k] };
      if (test(entry)) return entry;
    }
    return undefined;
  }

  /** The first entry in the place of an earlier one. `matrix` is what toMatrix gave. */
  findRepeat(matrix: SparseMatrix): Entry | undefined {
    if (matrix.nnz === this.count) return undefined;
    const seen = new Uint8Array(matrix.nnz);
    return this.find(({ row, col }) => seen[findEntry(matrix, row, col)]++ > 0);
  }
}
