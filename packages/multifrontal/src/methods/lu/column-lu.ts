// An LU kept by sparse columns, on the calling thread: its factorization in slices, and its substitution.
import { breathe, type Steps } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import type { CallOptions } from '../../analysis/options';
import type { UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Factors } from '../../fronts/factors';
import { BlockColumns } from './block-columns';
import { LeftLooking, subtract } from './left-looking';

/** Past this many flops for each entry of the mirrored L, fronts win. */
const MOST_FLOPS_AN_ENTRY = 24;
/** Pivots off the diagonal may multiply the planned work by this much, before fronts take over, which only delay them. */
const MOST_EXTRA_WORK = 4;
/** Multiply-adds and entries between two turns of the event loop: a few milliseconds. */
const SLICE = 2e6;

export function suitsColumns({ tree, matched, pattern }: UnsymmetricSymbolic): boolean {
  // Entries without a mirror image fill in much less than the tree says.
  const mirrored = 2 * (matched.lower.rowIdx.length - tree.n);
  const symmetry = mirrored && Math.max(0.5, (pattern.rowIdx.length - matched.coupled - tree.n) / mirrored);
  return tree.flops * symmetry ** 2 <= MOST_FLOPS_AN_ENTRY * tree.nnzL;
}

/** For a factor with this many entries in each of L and U. */
export const columnBytes = ({ pattern }: UnsymmetricSymbolic, entries: number): number =>
  24 * entries + 44 * pattern.rowIdx.length + 150 * pattern.cols;

export class ColumnLu implements Factors {
  private readonly matrix: BlockColumns;
  private readonly lu: LeftLooking;
  private readonly n: number;
  private readonly x: Float64Array;
  private scaling!: Scaling;
  private values!: Float64Array;

  constructor(private readonly analysis: UnsymmetricSymbolic) {
    this.n = analysis.tree.n;
    this.matrix = new BlockColumns(analysis);
    this.lu = new LeftLooking(this.matrix, analysis.tree.nnzL);
    this.x = new Float64Array(this.n);
  }

  get size(): { nnzL: number; nnzU: number; flops: number } {
    const { n, lu } = this;
    return { nnzL: n + lu.lower.start[n], nnzU: n + lu.upper.start[n], flops: 2 * lu.work + lu.lower.start[n] };
  }

  /** Returns false if the entries, the work or the memory grew too much. */
  *factorize(
    values: Float64Array,
    scaling: Scaling,
    threshold: number,
    mostBytes: number,
    call: CallOptions,
  ): Steps<boolean> {
    const { lu, n } = this;
    const budget = MOST_EXTRA_WORK * this.analysis.tree.flops + SLICE;
    if (scaling !== this.scaling) this.matrix.setScaling(scaling);
    this.scaling = scaling;
    this.values = values;
    lu.reset(threshold);
    for (let k = this.factorizeSlice(0); k < n; k = this.factorizeSlice(k)) {
      if (k < 0 || lu.work > budget || columnBytes(this.analysis, lu.lower.start[k]) > mostBytes) return false;
      yield* this.pause(k, call);
    }
    return true;
  }

  /** Factorizes the values that the array now holds with the last pivots. Returns whether those passed. */
  *replay(call: CallOptions): Steps<boolean> {
    const { lu, n, values } = this;
    if (!this.isFiniteAboveBlocks()) return false;
    const step = Math.ceil(n / Math.ceil((lu.work + values.length + 1) / SLICE));
    for (let k = 0; k < n; k += step) {
      if (k > 0) yield* this.pause(k, call);
      if (!lu.compute(values, k, Math.min(n, k + step), true)) return false;
    }
    return true;
  }

  solve(vector: Float64Array, transposed: boolean): void {
    const { x, n } = this;
    const { rows, columns } = this.matrix;
    const { rowAt } = this.lu;
    const { rows: rowScale, cols: columnScale } = this.scaling;
    // In x, both a row and the column that it is the pivot of have the row's place.
    if (transposed) {
      for (let k = 0; k < n; k++) x[rowAt[k]] = vector[columns[k]] * columnScale[columns[k]];
      this.substituteTransposed();
      for (let k = 0; k < n; k++) vector[rows[k]] = x[k] * rowScale[rows[k]];
    } else {
      for (let k = 0; k < n; k++) x[k] = vector[rows[k]] * rowScale[rows[k]];
      this.substitute();
      for (let k = 0; k < n; k++) vector[columns[k]] = x[rowAt[k]] * columnScale[columns[k]];
    }
  }

  order(side: number): Int32Array {
    return side === 0 ? this.lu.rowAt.map((place) => this.matrix.rows[place]) : this.matrix.columns.slice();
  }

  diagonal(): Float64Array {
    return this.lu.pivots;
  }

  forEachEntry(side: number, visit: (row: number, column: number, value: number) => void): void {
    const { lower, upper, columnAt, pivots } = this.lu;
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

  /** The other entries all reach a pivot or a multiplier, which are checked. */
  private isFiniteAboveBlocks(): boolean {
    const { values } = this;
    const { coupled } = this.matrix;
    let poison = 0;
    for (let e = 0; e < coupled.length; e++) poison += 0 * values[coupled[e]];
    return poison === 0;
  }

  /** Returns the next column, or -1 after growth. */
  private factorizeSlice(from: number): number {
    const { lu, n, values } = this;
    const { start } = this.matrix;
    let k = from;
    for (const limit = lu.work + 8 * start[from] + SLICE; k < n && lu.work + 8 * start[k] < limit; k++) {
      if (!lu.factorize(values, k)) return -1;
    }
    return k;
  }

  private *pause(done: number, { signal, onProgress }: CallOptions): Steps<void> {
    onProgress?.({ phase: 'factorize', fraction: done / this.n });
    yield* breathe(signal);
  }

  /** The blocks from the last to the first. */
  private substitute(): void {
    const { x, values } = this;
    const { blockStart, start, above, index, source, scale } = this.matrix;
    const { rowAt, pivots } = this.lu;
    const { start: lowerStart, index: lowerIndex, value: lowerValue } = this.lu.lower;
    const { start: upperStart, index: upperIndex, value: upperValue } = this.lu.upper;
    for (let block = blockStart.length - 1; block > 0; block--) {
      const from = blockStart[block - 1];
      const last = blockStart[block] - 1;
      for (let k = from; k < last; k++)
        subtract(x, lowerIndex, lowerValue, lowerStart[k], lowerStart[k + 1], x[rowAt[k]]);
      for (let k = last; k >= from; k--) {
        const solved = x[rowAt[k]] / pivots[2 * k];
        x[rowAt[k]] = solved;
        subtract(x, upperIndex, upperValue, upperStart[k], upperStart[k + 1], solved);
        for (let q = above[k], end = start[k + 1]; q < end; q++) x[index[q]] -= values[source[q]] * scale[q] * solved;
      }
    }
  }

  private substituteTransposed(): void {
    const { x, values } = this;
    const { blockStart, start, above, index, source, scale } = this.matrix;
    const { lower, upper, rowAt, pivots } = this.lu;
    for (let block = 1; block < blockStart.length; block++) {
      const from = blockStart[block - 1];
      const last = blockStart[block] - 1;
      for (let k = from; k <= last; k++) {
        let sum = x[rowAt[k]] - upper.dot(k, x);
        for (let q = above[k], end = start[k + 1]; q < end; q++) sum -= values[source[q]] * scale[q] * x[index[q]];
        x[rowAt[k]] = sum / pivots[2 * k];
      }
      for (let k = last - 1; k >= from; k--) x[rowAt[k]] -= lower.dot(k, x);
    }
  }
}
