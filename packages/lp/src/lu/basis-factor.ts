import type { Columns } from '../columns';
import type { BasisLuOptions } from './basis-options';
import { Elimination, stillActive } from './elimination';
import { Factors } from './factors';
import { replaceBySpike } from './forrest-tomlin';
import { GrowthWatch } from './growth';
import { Markowitz, type PivotRule } from './markowitz';
import { Nucleus } from './nucleus';
import { Singletons } from './singletons';
import { CANCELLED, type SparseVector } from './sparse-vector';

/** A column of a singular basis that depends on the others, and the slack that can take its place. */
export interface DependentColumn {
  position: number;
  column: number;
  slack: number;
}

/** Below this an entry is always dropped, so that the marks of cancelled entries never spread. */
const LEAST_DROP = CANCELLED * 1e10;

/** After growth. Nearer 1 would leave Markowitz's rule no choice. */
const ROOK_THRESHOLD = 0.5;

/** The LU of m columns of [A I], with its update and the rules for reinversion. It trusts its arguments. */
export class BasisFactor {
  readonly factors: Factors;
  readonly record: Elimination;
  /** Of the last factorization: the order of the nucleus and of its dense part, and the entries of L and U. */
  nucleusOrder = 0;
  denseOrder = 0;
  freshEntries = 0;
  /** Updates since the last factorization. */
  updates = 0;
  factorizations = 0;
  private readonly singletons: Singletons;
  private readonly nucleus: Nucleus;
  private readonly markowitz: Markowitz;
  private readonly growth: GrowthWatch;

  constructor(
    readonly matrix: Columns,
    readonly settings: Required<BasisLuOptions>,
  ) {
    const { dropTolerance, maxUpdates, spareStorage } = settings;
    this.record = new Elimination(matrix.rows);
    this.singletons = new Singletons(matrix, this.record);
    this.nucleus = new Nucleus(this.record, spareStorage);
    this.markowitz = new Markowitz(this.nucleus, this.record);
    this.growth = new GrowthWatch(matrix, this.record);
    this.factors = new Factors(
      this.record,
      Math.max(dropTolerance, LEAST_DROP),
      maxUpdates,
      maxUpdates > 0 ? spareStorage : 0,
    );
  }

  /** Factorizes the basis with each dependent column replaced by its slack, and returns those. */
  factorize(basis: Int32Array, singularTolerance = this.settings.singularTolerance): DependentColumn[] {
    const { record } = this;
    const { pivotThreshold } = this.settings;
    const rook = { threshold: Math.max(pivotThreshold, ROOK_THRESHOLD), rook: true };
    if (!this.eliminate(basis, singularTolerance, { threshold: pivotThreshold, rook: false, finishesDense: true })) {
      const sound = this.eliminate(basis, singularTolerance, { ...rook, finishesDense: true });
      if (!sound && this.denseOrder > 0) this.eliminate(basis, singularTolerance, { ...rook, finishesDense: false });
    }
    const rank = record.steps;
    const dependent: DependentColumn[] = [];
    if (rank < record.size) {
      const rows = stillActive(record.stepOfRow);
      stillActive(record.stepOfCol).forEach((position, t) => {
        record.finishStep(rows[t], position, 1);
        dependent.push({ position, column: basis[position], slack: this.matrix.cols + rows[t] });
      });
    }
    this.factors.load(rank);
    this.freshEntries = this.factors.entries;
    this.updates = 0;
    this.factorizations++;
    return dependent;
  }

  /** Returns false if the entries grew. */
  private eliminate(basis: Int32Array, singularTolerance: number, rule: PivotRule): boolean {
    const { record } = this;
    record.clear();
    this.singletons.eliminate(basis, singularTolerance);
    const singletons = record.steps;
    this.nucleusOrder = record.size - singletons;
    this.denseOrder = 0;
    if (this.nucleusOrder === 0) return true;
    this.nucleus.load(this.singletons);
    this.denseOrder = this.markowitz.eliminate(rule);
    return !this.growth.hasGrown(basis, singletons);
  }

  /** Adds `weight` times a column of [A I] to x. */
  addColumn(column: number, weight: number, x: SparseVector): void {
    const { cols, colPtr, rowIdx, values } = this.matrix;
    if (column >= cols) x.accumulate(column - cols, weight);
    else for (let p = colPtr[column]; p < colPtr[column + 1]; p++) x.accumulate(rowIdx[p], weight * values[p]);
  }

  /** x ← B⁻¹ times a column of [A I]. Keeps the spike for `update`. */
  ftranColumn(column: number, x: SparseVector): void {
    this.addColumn(column, 1, x.clear());
    this.factors.ftran(x, true);
  }

  /** x ← a row of B⁻¹. */
  btranUnit(position: number, x: SparseVector): void {
    x.clear().accumulate(position, 1);
    this.factors.btran(x);
  }

  /** The diagonal of U that `update` would make. */
  diagonalAfter(position: number, pivot: number): number {
    return pivot * this.factors.diagonal[this.record.stepOfCol[position]];
  }

  /**
   * Puts the column of the last `ftranColumn` at `position`; `pivot` is that entry of its result. Returns false, with
   * nothing changed, when the new basis should be factorized instead.
   */
  update(position: number, pivot: number): boolean {
    const { factors, settings } = this;
    const due =
      this.updates >= settings.maxUpdates ||
      factors.entries > (1 + settings.maxGrowth) * this.freshEntries ||
      Math.abs(this.diagonalAfter(position, pivot)) < settings.minDiagonal;
    if (due || !replaceBySpike(factors, this.record.stepOfCol[position], pivot, settings.update === 'plain')) {
      return false;
    }
    this.updates++;
    return true;
  }
}
