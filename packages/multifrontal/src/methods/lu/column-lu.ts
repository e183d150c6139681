// An LU kept by sparse columns, on the calling thread: its factorization in slices, and its substitution.
import { breathe, type Steps } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import type { CallOptions } from '../../analysis/options';
import type { UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Factors } from '../../fronts/factors';
import { BlockColumns } from './block-columns';
import { LeftLooking } from './left-looking';

/** Past this many flops for each entry of the mirrored L, fronts win. */
const MOST_FLOPS_AN_ENTRY = 24;
/** Pivots off the diagonal may multiply the planned work by this much, before fronts take over, which only delay them. */
const MOST_EXTRA_WORK = 4;
/** Multiply-adds and entries between two turns of the event loop: a few milliseconds. */
const SLICE = 2e6;

export function suitsColumns({ tree, matched, pattern }: UnsymmetricSymbolic): boolean {
  // Entries without a mirror image fill in much less than the tree says.
  const symmetry =
    (pattern.rowIdx.length - matched.coupled - tree.n) / (2 * (matched.lower.rowIdx.length - tree.n)) || 1;
  return tree.flops * symmetry ** 2 <= (globalThis.FPE ?? MOST_FLOPS_AN_ENTRY) * tree.nnzL;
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
    const step = Math.ceil(n / Math.ceil((lu.work + values.length + 1) / SLICE));
    for (let k = 0; k < n; k += step) {
      if (k > 0) yield* this.pause(k, call);
      if (!lu.replay(values, k, Math.min(n, k + step))) return false;
    }
    return true;
  }

  solve(vector: Float64Array, transposed: boolean): void {
    const { x, n } = this;
    const { rows, columns, blockStart } = this.matrix;
    const { rowAt } = this.lu;
    const { rows: rowScale, cols: columnScale } = this.scaling;
    // In x, both a row and the column that it is the pivot of have the row's place.
    if (transposed) {
      for (let k = 0; k < n; k++) x[rowAt[k]] = vector[columns[k]] * columnScale[columns[k]];
      for (let b = 1; b < blockStart.length; b++) this.solveTransposed(blockStart[b - 1], blockStart[b]);
      for (let k = 0; k < n; k++) vector[rows[k]] = x[k] * rowScale[rows[k]];
    } else {
      for (let k = 0; k < n; k++) x[k] = vector[rows[k]] * rowScale[rows[k]];
      for (let b = blockStart.length - 1; b > 0; b--) this.solveBlock(blockStart[b - 1], blockStart[b]);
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

  private solveBlock(from: number, to: number): void {
    const { x, values, matrix } = this;
    const { lower, upper, rowAt, pivots } = this.lu;
    for (let k = from; k < to - 1; k++) {
      const solved = x[rowAt[k]];
      for (let p = lower.start[k], end = lower.start[k + 1]; p < end; p++) x[lower.index[p]] -= lower.value[p] * solved;
    }
    for (let k = to - 1; k >= from; k--) {
      const solved = x[rowAt[k]] / pivots[2 * k];
      x[rowAt[k]] = solved;
      for (let p = upper.start[k], end = upper.start[k + 1]; p < end; p++) x[upper.index[p]] -= upper.value[p] * solved;
      for (let q = matrix.above[k], end = matrix.start[k + 1]; q < end; q++) {
        x[matrix.index[q]] -= values[matrix.source[q]] * matrix.scale[q] * solved;
      }
    }
  }

  private solveTransposed(from: number, to: number): void {
    const { x, values, matrix } = this;
    const { lower, upper, rowAt, pivots } = this.lu;
    for (let k = from; k < to; k++) {
      let sum = x[rowAt[k]];
      for (let p = upper.start[k], end = upper.start[k + 1]; p < end; p++) sum -= upper.value[p] * x[upper.index[p]];
      for (let q = matrix.above[k], end = matrix.start[k + 1]; q < end; q++) {
        sum -= values[matrix.source[q]] * matrix.scale[q] * x[matrix.index[q]];
      }
      x[rowAt[k]] = sum / pivots[2 * k];
    }
    for (let k = to - 2; k >= from; k--) {
      let sum = x[rowAt[k]];
      for (let p = lower.start[k], end = lower.start[k + 1]; p < end; p++) sum -= lower.value[p] * x[lower.index[p]];
      x[rowAt[k]] = sum;
    }
  }
}
