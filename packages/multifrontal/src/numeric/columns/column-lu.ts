// An LU kept by sparse columns, on the calling thread. Where it fails, or grows too much, fronts take over.

import { copyInto, type Lease, release } from '@taskfront/dense';
import { WORK_A_CHECK } from '@taskfront/errors';
import { compiled, type Loops, type real } from '@taskfront/loops';
import { type Steps, yieldToEventLoop } from '@taskfront/runtime';
import type { Fields, Scaling } from '@taskfront/sparse';
import { copyOut } from '../../analysis/copy-out';
import type { CallOptions } from '../../analysis/options';
import type { UnsymmetricSymbolic } from '../../analysis/symbolic';
import type { Setup } from '../../plan/setup';
import { leaseForLoops, loopsIn } from '../../store/resident';
import { type Extremes, extremesOf } from '../diagonal';
import type { Ending, Engine, Figures, PivotedSettings } from '../engine';
import type { Arrangement } from './block-columns';
import { ColumnReader } from './column-reader';
import { type ColumnArrays, Columns, FULL, GROWN } from './columns';
import { flopsOf, readColumns } from './saved';
import { solveByColumns } from './substitution';

/** Past this many flops for each entry of the mirrored L, fronts win. */
const MOST_FLOPS_AN_ENTRY = 24;
/** Pivots off the diagonal may multiply the planned work by this much, before fronts take over, which only delay them. */
const MOST_EXTRA_WORK = 4;
/** Multiply-adds and entries for one call of the loops, which do them faster than JavaScript would. */
const WORK_A_CALL = 4 * WORK_A_CHECK;
/** In multiply-adds: so little work is never too much. */
const NEGLIGIBLE_WORK = 2e6;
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
const advanceColumns = (columns: Columns, from: number, work: real): number => columns.advance(from, work);
const solveInColumns = ({ arrays }: Columns, transposed: boolean): boolean => solveByColumns(arrays, transposed);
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
  openColumns, arraysOfColumns, workOfColumns, advanceColumns, solveInColumns, extremesOfColumns, resetColumns, replayColumns,
});

/** The doubles that Columns takes, with the copy of its arrangement. */
const sizeOf = ({ pattern, matched }: UnsymmetricSymbolic, entries: number): number =>
  3 * entries + 3.5 * pattern.rowIdx.length + matched.coupled / 2 + 17 * pattern.cols + 384;

export class ColumnLu extends ColumnReader implements Engine<PivotedSettings, Extremes> {
  override isReadOnly = false;
  private isShared = false;
  // These change when the room grows, as `arrays` does.
  private lease: Lease | undefined;
  private loops!: Loops;
  private columns!: Columns;

  /** `entries` is the room for each of L and U. */
  constructor(
    private readonly analysis: UnsymmetricSymbolic,
    private readonly setup: Setup,
    values: Float64Array,
    entries = ROOM * analysis.tree.nnzL,
  ) {
    super(analysis.tree.n);
    this.open(entries, values);
  }

  override *factorize(settings: PivotedSettings, call: CallOptions): Steps<Ending<Extremes>> {
    if (!(yield* settings.replays ? this.replay(call) : this.search(settings, call)))
      return { is: 'failed', index: -1 };
    const figures = this.figuresWith(2 * this.work + this.arrays.lower.start[this.n]);
    const findings = loopsIn(this.lease, true).call(LOOPS.extremesOfColumns, this.columns);
    return { is: 'finished', findings, figures };
  }

  override release(): void {
    if (this.lease && !this.isShared) release(this.lease);
    this.lease = undefined;
  }

  /** A slab holds other factors too, and so is not lent: a small factor's readers share one copy. */
  override share(): ColumnArrays {
    this.isShared ||= this.lease !== undefined && !this.lease.parts;
    this.isReadOnly ||= this.isShared;
    return this.isShared ? this.arrays : copyOut(this.arrays);
  }

  /** Reads the numbers that `describe` gave, and checks them. */
  *load(fields: Fields, scaling: Scaling): Steps<Figures> {
    this.isReadOnly = true;
    this.reset({ scaling, threshold: 0 });
    yield* readColumns(fields, this.arrays);
    return this.figuresWith(flopsOf(this.arrays));
  }

  protected override solve(transposed: boolean): boolean {
    return this.loops.call(LOOPS.solveInColumns, this.columns, transposed);
  }

  private reset({ scaling, threshold }: Pick<PivotedSettings, 'scaling' | 'threshold'>): void {
    this.arrays.rowScale.set(scaling.rows);
    this.arrays.columnScale.set(scaling.cols);
    this.loops.call(LOOPS.resetColumns, this.columns, threshold);
  }

  private figuresWith(flops: number): Figures {
    const { analysis, n } = this;
    const [lower, upper] = [this.arrays.lower.start[n], this.arrays.upper.start[n]];
    return {
      nnzL: n + lower,
      nnzU: n + upper + analysis.matched.coupled,
      flops,
      peakBytes: columnBytes(analysis, Math.max(analysis.tree.nnzL, n + lower, n + upper)),
      threads: 1,
      tasks: 0,
      delayed: 0,
      regularized: 0,
    };
  }

  private get work(): number {
    return this.loops.call(LOOPS.workOfColumns, this.columns);
  }

  /** Chooses new pivots. Returns false if the entries, the work or the memory grew too much. */
  private *search(settings: PivotedSettings, call: CallOptions): Steps<boolean> {
    const { loops, columns, arrays, analysis, n } = this;
    const budget = MOST_EXTRA_WORK * analysis.tree.flops + NEGLIGIBLE_WORK;
    this.reset(settings);
    const advance = (from: number): number => loops.call(LOOPS.advanceColumns, columns, from, WORK_A_CALL);
    for (let k = advance(0); k < n; k = advance(k)) {
      const entries = k === FULL ? arrays.lower.index.length - n : arrays.lower.start[k];
      if (k === GROWN || this.work > budget || columnBytes(analysis, entries) > this.setup.request.memoryLimit)
        return false;
      if (k === FULL) {
        this.open(ROOM_GROWTH * arrays.lower.index.length, arrays.values);
        return yield* this.search(settings, call);
      }
      yield* this.pause(k, call);
    }
    return true;
  }

  /** Factorizes new values with the last pivots. Returns whether those passed. */
  private *replay(call: CallOptions): Steps<boolean> {
    const { loops, columns, n } = this;
    const step = Math.ceil(n / Math.ceil((this.work + this.values.length + 1) / WORK_A_CALL));
    for (let k = 0; k < n; k += step) {
      if (k > 0) yield* this.pause(k, call);
      if (!loops.call(LOOPS.replayColumns, columns, k, Math.min(n, k + step))) return false;
    }
    return true;
  }

  /** If it fails, the columns that it had stay as they were. */
  private open(planned: number, values: Float64Array): void {
    const { analysis, n } = this;
    const entries = Math.ceil(planned) + n;
    const size = Math.ceil(sizeOf(analysis, entries));
    const leased = leaseForLoops(this.setup.backend, size);
    const loops = loopsIn(leased, false);
    const arrangement = { ...analysis.matched, pattern: analysis.pattern, perm: analysis.tree.perm };
    this.columns = loops.call(LOOPS.openColumns, arrangement, entries);
    this.arrays = loops.call(LOOPS.arraysOfColumns, this.columns);
    copyInto(this.arrays.values, values);
    this.release();
    this.lease = leased;
    this.loops = loops;
  }

  private *pause(done: number, { signal, onProgress }: CallOptions): Steps<void> {
    onProgress?.({ phase: 'factorize', fraction: done / this.n });
    yield* yieldToEventLoop(signal);
  }
}
