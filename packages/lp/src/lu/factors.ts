import { addLine, dotLine } from '../line-kernels';
import type { Elimination } from './elimination';
import { EtaFile } from './eta-file';
import { Gustavson } from './gustavson';
import { CANCELLED, SparseVector } from './sparse-vector';
import { type PivotOrder, Triangle } from './triangle';

/** Room that each row of U starts with for the entries of spikes. */
const SPIKE_GAP = 3;

/**
 * B = L R⁻¹ U. Rows and columns are both named by the step that pivoted on them, and keep that name through updates.
 * L is in the order of the steps; R is a product of row etas, one per update; U is triangular in `order`.
 */
export class Factors {
  readonly uRows: Gustavson;
  readonly uCols: Gustavson;
  readonly order: PivotOrder;
  readonly diagonal: Float64Array;
  /** Row eta e subtracts its product with x from x[etaPivots[e]]. */
  readonly rowEtas: EtaFile;
  readonly etaPivots: Int32Array;
  /** R L⁻¹ a for the column a that is about to enter. Its list is the first of Suhl's two stacks. */
  readonly spike: SparseVector;
  /** Zero between calls. */
  readonly scratch: SparseVector;
  /** The entries of L, R and U, with the diagonal. */
  entries = 0;
  private etaWork = 0;
  private readonly lower: Triangle;
  private readonly lowerTransposed: Triangle;
  private readonly upper: Triangle;
  private readonly upperTransposed: Triangle;
  private readonly steps: Int32Array;
  private readonly counts: Int32Array;
  /** The steps whose column of L is not empty. In most bases they are few. */
  private readonly columnEtas: Int32Array;
  private columnEtaCount = 0;

  constructor(
    readonly record: Elimination,
    readonly drop: number,
    maxUpdates: number,
    spare: number,
  ) {
    const { size } = record;
    this.steps = new Int32Array(size);
    for (let k = 0; k < size; k++) this.steps[k] = k;
    this.counts = new Int32Array(size);
    this.columnEtas = new Int32Array(size);
    this.uRows = new Gustavson(size, spare);
    this.uCols = new Gustavson(size, spare);
    this.order = { pivotAt: new Int32Array(size), placeOf: new Int32Array(size) };
    this.diagonal = record.pivot;
    this.rowEtas = new EtaFile(maxUpdates);
    this.etaPivots = new Int32Array(maxUpdates);
    this.spike = new SparseVector(size);
    this.scratch = new SparseVector(size);
    const natural = { pivotAt: this.steps, placeOf: this.steps };
    this.lower = new Triangle(new Gustavson(size, spare / 4), natural, null, false, this.steps, drop);
    this.lowerTransposed = new Triangle(new Gustavson(size, spare / 4), natural, null, true, this.steps, drop);
    this.upper = new Triangle(this.uCols, this.order, this.diagonal, true, this.steps, drop);
    this.upperTransposed = new Triangle(this.uRows, this.order, this.diagonal, false, this.steps, drop);
  }

  /** Entries visited by all solves so far. */
  get work(): number {
    return this.lower.work + this.lowerTransposed.work + this.upper.work + this.upperTransposed.work + this.etaWork;
  }

  /** Takes the factors of a finished elimination. Steps from `rank` on are slacks that replaced dependent columns. */
  load(rank: number): void {
    const { record, steps } = this;
    this.entries = record.size;
    this.loadBothWays(record.lower, record.stepOfRow, record.size, this.lower.lines, this.lowerTransposed.lines, 0);
    this.loadBothWays(record.upper, record.stepOfCol, rank, this.uRows, this.uCols, SPIKE_GAP);
    this.order.pivotAt.set(steps);
    this.order.placeOf.set(steps);
    this.rowEtas.clear();
    const { start, end } = this.lower.lines;
    this.columnEtaCount = 0;
    for (let k = 0; k < record.size; k++) if (end[k] > start[k]) this.columnEtas[this.columnEtaCount++] = k;
  }

  /** x ← B⁻¹ source: by rows before, by basis positions after. */
  ftran(x: SparseVector, keepSpike: boolean, source = x): void {
    const { scratch } = this;
    source.copyTo(scratch, this.record.stepOfRow);
    x.clear();
    // When U will be swept, nothing reads the list of nonzeros, and L's empty columns need no visit.
    const keepList = keepSpike || !Triangle.isDense(scratch, x.density[1]);
    if (keepList) this.lower.solve(scratch, x.density, 0);
    else this.lower.applyLines(scratch.values, this.columnEtas, this.columnEtaCount);
    this.applyRowEtas(keepList);
    if (keepSpike) this.spike.copy(scratch, this.drop);
    this.upper.solveInto(scratch, x, this.record.colOf, 1);
  }

  /** x ← B⁻ᵀ x: by basis positions before, by rows after. */
  btran(x: SparseVector): void {
    const { scratch } = this;
    x.moveTo(scratch, this.record.stepOfCol);
    this.upperTransposed.solve(scratch, x.density, 1);
    this.applyRowEtasTransposed(!Triangle.isDense(scratch, x.density[0]));
    this.lowerTransposed.solveInto(scratch, x, this.record.rowOf, 0);
  }

  private applyRowEtas(keepList: boolean): void {
    const { start, index, value, count } = this.rowEtas;
    const { scratch, etaPivots } = this;
    const { values } = scratch;
    for (let e = 0; e < count; e++) {
      const sum = dotLine(values, index, value, start[e], start[e + 1]);
      if (sum === 0) continue;
      if (keepList) scratch.accumulate(etaPivots[e], -sum);
      else values[etaPivots[e]] -= sum;
    }
    this.etaWork += start[count] + count;
  }

  private applyRowEtasTransposed(keepList: boolean): void {
    const { start, index, value, count } = this.rowEtas;
    const { scratch, etaPivots, drop } = this;
    const { values, index: listed } = scratch;
    let nonzeros = scratch.count;
    for (let e = count - 1; e >= 0; e--) {
      const xk = values[etaPivots[e]];
      if (Math.abs(xk) <= drop) continue;
      this.etaWork += start[e + 1] - start[e];
      if (!keepList) {
        addLine(values, -xk, index, value, start[e], start[e + 1]);
        continue;
      }
      for (let p = start[e], end = start[e + 1]; p < end; p++) {
        const i = index[p];
        const before = values[i];
        if (before === 0) listed[nonzeros++] = i;
        const after = before - xk * value[p];
        values[i] = after === 0 ? CANCELLED : after;
      }
    }
    scratch.count = nonzeros;
  }

  /** Stores a file's vectors as `lines`, and transposed as `across`, without the entries named `limit` or more. */
  private loadBothWays(
    file: EtaFile,
    stepOf: Int32Array,
    limit: number,
    lines: Gustavson,
    across: Gustavson,
    gap: number,
  ): void {
    const { counts } = this;
    const { start, index, value } = file;
    for (let k = 0; k < counts.length; k++) counts[k] = start[k + 1] - start[k];
    lines.layOut(counts, gap);
    counts.fill(0);
    for (let p = 0, end = file.size; p < end; p++) counts[stepOf[index[p]]]++;
    across.layOut(counts, 0);
    const { index: lineIndex, value: lineValue } = lines;
    const { index: acrossIndex, value: acrossValue, end: acrossEnd } = across;
    for (let k = 0, p = 0; k < counts.length; k++) {
      let q = lines.start[k];
      for (const end = start[k + 1]; p < end; p++) {
        const other = stepOf[index[p]];
        if (other >= limit) continue;
        lineIndex[q] = other;
        lineValue[q++] = value[p];
        const r = acrossEnd[other]++;
        acrossIndex[r] = k;
        acrossValue[r] = value[p];
      }
      lines.end[k] = q;
    }
    this.entries += file.size;
  }
}
