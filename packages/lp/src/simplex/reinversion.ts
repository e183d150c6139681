import type { BasisFactor } from '../lu/basis-factor';

/** The cost of a factorization and the recomputation after it, in entries visited by a solve. */
const COST_PER_ROW = 60;
const COST_PER_FACTOR_ENTRY = 25;
const COST_PER_ELIMINATED_ENTRY = 3;
const COST_PER_MATRIX_ENTRY = 3;

/**
 * Reinverts once the work that solves have spent on the entries added by updates equals the cost of a factorization.
 * For fill that grows steadily this gives the least work per iteration. It counts entries, not time, so runs repeat.
 */
export class Reinversion {
  private budget = 0;
  private workSeen = 0;

  constructor(
    private readonly lu: BasisFactor,
    private readonly enabled: boolean,
  ) {}

  /** Call after each factorization. */
  restart(): void {
    const { matrix, record, factors, freshEntries } = this.lu;
    this.workSeen = factors.work;
    this.budget =
      COST_PER_ROW * matrix.rows +
      COST_PER_FACTOR_ENTRY * freshEntries +
      COST_PER_ELIMINATED_ENTRY * record.work +
      COST_PER_MATRIX_ENTRY * (matrix.colPtr[matrix.cols] + matrix.cols);
  }

  /** Call after each update. */
  pays(): boolean {
    const { work, entries } = this.lu.factors;
    this.budget -= (work - this.workSeen) * Math.max(0, 1 - this.lu.freshEntries / entries);
    this.workSeen = work;
    return this.enabled && this.budget < 0;
  }
}
