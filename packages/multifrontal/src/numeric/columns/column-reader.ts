// A finished LU by columns, as the Engine's callers see it. By itself it serves a reader of a shared one.

import { copyInto } from '@taskfront/dense';
import type { Steps } from '@taskfront/runtime';
import type { Description } from '@taskfront/sparse';
import type { CallOptions } from '../../analysis/options';
import type { Extremes } from '../diagonal';
import type { Ending, Engine, PivotedSettings, SolveCall } from '../engine';
import type { ColumnArrays } from './columns';
import { describeColumns } from './saved';
import { solveByColumns } from './substitution';

export class ColumnReader implements Engine<PivotedSettings, Extremes> {
  readonly batch = 1;
  isReadOnly = true;
  protected arrays!: ColumnArrays;

  protected constructor(protected readonly n: number) {}

  /** It runs the loops as their source, on the owner's arrays and on vectors of its own. */
  static of(shared: ColumnArrays): ColumnReader {
    const reader = new ColumnReader(shared.rows.length);
    reader.arrays = { ...shared, vector: new Float64Array(reader.n), x: new Float64Array(reader.n) };
    return reader;
  }

  get values(): Float64Array {
    return this.arrays.values;
  }

  factorize(_settings: PivotedSettings, _call: CallOptions): Steps<Ending<Extremes>> {
    throw new Error('A shared factor never changes.');
  }

  /** No caller asks an LU for some passes alone. */
  // biome-ignore lint/correctness/useYield: no step is long
  *substitute(vectors: Float64Array[], _passes: number, { transposed = false }: SolveCall): Steps<boolean> {
    let areFinite = true;
    for (const vector of vectors) {
      copyInto(this.arrays.vector, vector);
      if (!this.solve(transposed)) areFinite = false;
      copyInto(vector, this.arrays.vector);
    }
    return areFinite;
  }

  contribution(): Float64Array<ArrayBuffer> {
    return new Float64Array(0);
  }

  order(side: number): Int32Array<ArrayBuffer> {
    const { rowAt, rows, columns } = this.arrays;
    return side === 0 ? rowAt.map((place) => rows[place]) : columns.slice();
  }

  diagonal(): Float64Array {
    return this.arrays.pivots;
  }

  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void {
    const { lower, upper, columnAt, pivots } = this.arrays;
    const { start, index, value } = side === 0 ? lower : upper;
    for (let k = 0; k < this.n; k++) {
      visit(k, k, 1);
      for (let p = start[k]; p < start[k + 1]; p++) {
        const other = columnAt[index[p]];
        if (side === 0) visit(other, k, value[p]);
        else visit(k, other, value[p] / pivots[2 * other]);
      }
    }
  }

  describe(): Description {
    return describeColumns(this.arrays);
  }

  share(): ColumnArrays {
    return this.arrays;
  }

  release(): void {}

  protected solve(transposed: boolean): boolean {
    return solveByColumns(this.arrays, transposed);
  }
}
