// An LU kept by sparse columns, on the calling thread.

import { type Backend, copyInto, type Lease, lease, release, WASM_CAPACITY } from '@taskfront/dense';
import { compiled, Loops, type real } from '@taskfront/loops';
import { hasAddressLimit, type Steps, yieldToEventLoop } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import type { CallOptions } from '../../analysis/options';
import type { UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Factors } from '../../fronts/factors';
import { loopsFor, residentLoops } from '../../store/resident';
import { type Extremes, extremesOf } from '../pivoting/survey';
import type { Arrangement } from './block-columns';
import { type ColumnArrays, Columns, FULL, GROWN } from './columns';

/** Past this many flops for each entry of the mirrored L, fronts win. */
const MOST_FLOPS_AN_ENTRY = 24;
/** Pivots off the diagonal may multiply the planned work by this much, before fronts take over, which only delay them. */
const MOST_EXTRA_WORK = 4;
/** Multiply-adds and entries between two turns of the event loop: a few milliseconds. */
const SLICE = 2e6;
/** The room for L and U, as a multiple of the planned entries; and its growth, each time that they start over for lack of it. */
const ROOM = 1.5;
const ROOM_GROWTH = 3;

export function suitsColumns({ tree, matched, pattern }: UnsymmetricSymbolic): boolean {
  // Entries without a mirror image fill in much less than the tree says.
  const mirrored = 2 * (matched.lower.rowIdx.length - tree.n);
  const symmetry = mirrored && Math.max(0.5, (pattern.rowIdx.length - matched.coupled - tree.n) / mirrored);
  return tree.flops * symmetry ** 2 <= MOST_FLOPS_AN_ENTRY * tree.nnzL;
}

/** For a factor with this many entries in each of L and U. */
export const columnBytes = ({ pattern, workspace }: UnsymmetricSymbolic, entries: number): number =>
  Math.max(workspace, 24 * entries + 52 * pattern.rowIdx.length + 190 * pattern.cols);

const openColumns = (arrangement: Arrangement, entries: number): Columns => new Columns(arrangement, entries);
const arraysOfColumns = ({ arrays }: Columns): ColumnArrays => arrays;
const workOfColumns = ({ lu }: Columns): real => lu.work;
const advanceColumns = (columns: Columns, from: number): number => columns.advance(from, SLICE);
const solveByColumns = (columns: Columns, transposed: boolean): boolean => columns.solve(transposed);
const extremesOfColumns = ({ lu }: Columns): Extremes => extremesOf(lu.pivots);

function resetColumns({ matrix, lu, arrays }: Columns, threshold: real): void {
  matrix.setScaling(arrays.rowScale, arrays.columnScale);
  lu.reset(threshold);
}

function replayColumns(columns: Columns, from: number, to: number): boolean {
  return (from > 0 || columns.isFiniteAboveBlocks()) && columns.lu.compute(columns.arrays.values, from, to, true);
}

// biome-ignore format: a list
const LOOPS = compiled({
  openColumns, arraysOfColumns, workOfColumns, advanceColumns, solveByColumns, extremesOfColumns, resetColumns, replayColumns,
});

/** The doubles that Columns takes, with the copy of its arrangement. */
const sizeOf = ({ pattern, matched }: UnsymmetricSymbolic, entries: number): number =>
  3 * entries + 3.5 * pattern.rowIdx.length + matched.coupled / 2 + 17 * pattern.cols + 256;
const RESULT = 8;

export class ColumnLu implements Factors {
  private readonly n: number;
  private lease: Lease | undefined;
  // These change when the room grows.
  private loops!: Loops;
  private columns!: Columns;
  private arrays!: ColumnArrays;

  constructor(
    private readonly analysis: UnsymmetricSymbolic,
    private readonly backend: Backend,
  ) {
    this.n = analysis.tree.n;
    this.open(ROOM * analysis.tree.nnzL);
  }

  get size(): { nnzL: number; nnzU: number; flops: number } {
    const { n } = this;
    const { lower, upper } = this.arrays;
    return { nnzL: n + lower.start[n], nnzU: n + upper.start[n], flops: 2 * this.work + lower.start[n] };
  }

  /** Of the pivots. */
  extremes(): Extremes {
    return this.enter(true).call(LOOPS.extremesOfColumns, this.columns);
  }

  /** Returns false if the entries, the work or the memory grew too much. */
  *factorize(
    values: Float64Array,
    scaling: Scaling,
    threshold: number,
    mostBytes: number,
    call: CallOptions,
  ): Steps<boolean> {
    const { loops, columns, arrays, n } = this;
    const budget = MOST_EXTRA_WORK * this.analysis.tree.flops + SLICE;
    copyInto(arrays.values, values);
    arrays.rowScale.set(scaling.rows);
    arrays.columnScale.set(scaling.cols);
    loops.call(LOOPS.resetColumns, columns, threshold);
    for (
      let k = loops.call(LOOPS.advanceColumns, columns, 0);
      k < n;
      k = loops.call(LOOPS.advanceColumns, columns, k)
    ) {
      if (k === GROWN || this.work > budget) return false;
      if (columnBytes(this.analysis, k === FULL ? arrays.lower.index.length - n : arrays.lower.start[k]) > mostBytes)
        return false;
      if (k === FULL) {
        this.open(ROOM_GROWTH * arrays.lower.index.length);
        return yield* this.factorize(values, scaling, threshold, mostBytes, call);
      }
      yield* this.pause(k, call);
    }
    return true;
  }

  /** Factorizes new values with the last pivots. Returns whether those passed. */
  *replay(values: Float64Array, call: CallOptions): Steps<boolean> {
    const { loops, columns, n } = this;
    copyInto(this.arrays.values, values);
    const step = Math.ceil(n / Math.ceil((this.work + values.length + 1) / SLICE));
    for (let k = 0; k < n; k += step) {
      if (k > 0) yield* this.pause(k, call);
      if (!loops.call(LOOPS.replayColumns, columns, k, Math.min(n, k + step))) return false;
    }
    return true;
  }

  /** Returns whether the solution is finite. */
  solve(vector: Float64Array, transposed: boolean): boolean {
    this.arrays.vector.set(vector);
    const finite = this.loops.call(LOOPS.solveByColumns, this.columns, transposed);
    vector.set(this.arrays.vector);
    return finite;
  }

  release(): void {
    if (this.lease) release(this.lease);
    this.lease = undefined;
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

  private get work(): number {
    return this.loops.call(LOOPS.workOfColumns, this.columns);
  }

  private open(planned: number): void {
    const { analysis, n } = this;
    const entries = Math.ceil(planned) + n;
    const size = Math.ceil(sizeOf(analysis, entries));
    this.release();
    // As source, it needs no heap.
    if (size <= WASM_CAPACITY && !hasAddressLimit()) this.lease = lease(this.backend, size);
    this.loops = this.enter(false);
    const arrangement = { ...analysis.matched, pattern: analysis.pattern, perm: analysis.tree.perm };
    this.columns = this.loops.call(LOOPS.openColumns, arrangement, entries);
    this.arrays = this.loops.call(LOOPS.arraysOfColumns, this.columns);
  }

  /** The start of the lease is for a call's result, and the rest for the columns. */
  private enter(forResult: boolean): Loops {
    if (!this.lease) return new Loops(undefined);
    const { heap, start, size } = this.lease;
    const shared = loopsFor(heap.shared);
    return forResult
      ? residentLoops(shared, heap, start, RESULT)
      : residentLoops(shared, heap, start + RESULT, size - RESULT);
  }

  private *pause(done: number, { signal, onProgress }: CallOptions): Steps<void> {
    onProgress?.({ phase: 'factorize', fraction: done / this.n });
    yield* yieldToEventLoop(signal);
  }
}
