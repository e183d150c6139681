// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import type { SparseMatrix } from '@taskfront/sparse';
import { checkedColumns } from '../columns';
import { BasisFactor, type DependentColumn } from './basis-factor';
import { type BasisLuOptions, resolveBasisOptions } from './basis-options';
import { SparseVector } from './sparse-vector';

export interface BasisLuStats {
  /** The order of what the singletons left at the last factorization, and of the part of that done densely. */
  nucleus: number;
  dense: number;
  /** The entries of L, the row etas and U. */
  entries: number;
  /** Since the last factorization. */
  updates: number;
  factorizations: number;
  compactions: number;
}

/** 'refused': the new basis would be singular, and the old one stands. */
export type Replacement = 'updated' | 'refactorized' | 'refused';

/** A pivot under this share of its column may be rounding error in the factors, so a factorization judges it. */
const DOUBTFUL_PIVOT = 1e-8;

/** The LU of a basis: m columns of [A I], where column `A.cols + i` is the slack of row i. */
export class BasisLu {
  private readonly factor: BasisFactor;
  private readonly columns: Int32Array<ArrayBuffer>;
  private readonly entering: SparseVector;
  private singular: DependentColumn[] = [];
  /** The column whose spike the factors hold, or -1. Its FTRAN is in `entering`. */
  private spikeOf = -1;

  /** Copies A, and factorizes `basis`: by default, the slacks. */
  constructor(A: SparseMatrix, basis?: ArrayLike<number>, options: BasisLuOptions = {}) {
    warnOfExtraArguments('BasisLu', arguments, 3);
    this.factor = new BasisFactor(checkedColumns(A), resolveBasisOptions(options));
    this.columns = Int32Array.from({ length: A.rows }, (_, i) => A.cols + i);
    this.entering = new SparseVector(A.rows);
    this.factorize(basis);
  }

  /** A copy of the column at each position. */
  get basis(): Int32Array<ArrayBuffer> {
    return this.columns.slice();
  }

  /** Empty unless the basis is singular. Solves are refused until `repair` or `factorize` empties it. */
  get dependent(): DependentColumn[] {
    return this.singular.map((column) => ({ ...column }));
  }

  get stats(): BasisLuStats {
    const { nucleusOrder: nucleus, denseOrder: dense, updates, factorizations, factors } = this.factor;
    const compactions = factors.uRows.compactions + factors.uCols.compactions;
    return { nucleus, dense, entries: factors.entries, updates, factorizations, compactions };
  }

  /** Factorizes a new basis, or the present one afresh. Returns its dependent columns. */
  factorize(basis: ArrayLike<number> = this.columns): DependentColumn[] {
    warnOfExtraArguments('BasisLu.factorize', arguments, 1);
    const { columns } = this;
    if (basis?.length !== columns.length) {
      const message = `A basis has one column for each of the ${columns.length} rows, but this has ${basis?.length}.`;
      throw new TaskfrontError('INVALID_INPUT', message);
    }
    for (let r = 0; r < columns.length; r++) this.checkColumn(basis[r]);
    columns.set(basis);
    this.spikeOf = -1;
    this.singular = this.factor.factorize(columns);
    return this.dependent;
  }

  /** Puts a slack in the place of each dependent column, and returns those. */
  repair(): DependentColumn[] {
    warnOfExtraArguments('BasisLu.repair', arguments, 0);
    const replaced = this.singular;
    for (const { position, slack } of replaced) this.columns[position] = slack;
    this.singular = [];
    return replaced;
  }

  /** x ← B⁻¹ x. */
  ftran(x: SparseVector): SparseVector {
    warnOfExtraArguments('BasisLu.ftran', arguments, 1);
    this.checkSolve(x);
    this.factor.factors.ftran(x, false);
    return x;
  }

  /** x ← B⁻ᵀ x. */
  btran(x: SparseVector): SparseVector {
    warnOfExtraArguments('BasisLu.btran', arguments, 1);
    this.checkSolve(x);
    this.factor.factors.btran(x);
    return x;
  }

  /** x ← B⁻¹ times a column of [A I]. A `replace` by that column then needs no solve of its own. */
  ftranColumn(column: number, x: SparseVector): SparseVector {
    warnOfExtraArguments('BasisLu.ftranColumn', arguments, 2);
    this.checkSolve(x);
    this.solveEntering(column);
    x.copy(this.entering, 0);
    return x;
  }

  /** Puts `column` at `position`, by an update or, when one is due, a reinversion. */
  replace(position: number, column: number): Replacement {
    warnOfExtraArguments('BasisLu.replace', arguments, 2);
    const { factor, columns, entering } = this;
    this.checkSolve(entering);
    checkIndex('position', position, columns.length);
    this.solveEntering(column);
    const pivot = entering.values[position];
    if (pivot === 0) return 'refused';
    this.spikeOf = -1;
    const leaving = columns[position];
    columns[position] = column;
    if (Math.abs(pivot) > DOUBTFUL_PIVOT * entering.largest() && factor.update(position, pivot)) return 'updated';
    if (factor.factorize(columns).length === 0) return 'refactorized';
    columns[position] = leaving;
    // The old basis was in use, so only an exact zero may count against it now.
    this.singular = factor.factorize(columns, 0);
    return 'refused';
  }

  private solveEntering(column: number): void {
    this.checkColumn(column);
    if (this.spikeOf !== column) this.factor.ftranColumn(column, this.entering);
    this.spikeOf = column;
  }

  private checkColumn(column: number): void {
    checkIndex('column of [A I]', column, this.factor.matrix.cols + this.columns.length);
  }

  private checkSolve(x: SparseVector): void {
    if (!(x instanceof SparseVector) || x.values.length !== this.columns.length) {
      throw new TaskfrontError('INVALID_INPUT', `Solves work on a new SparseVector(${this.columns.length}).`);
    }
    if (this.singular.length === 0) return;
    const { position, column } = this.singular[0];
    const message = `The basis is singular: column ${column}, at position ${position}, depends on the others. Call repair().`;
    throw new TaskfrontError('SINGULAR', message, { index: position });
  }
}

function checkIndex(what: string, index: number, bound: number): void {
  if (Number.isInteger(index) && index >= 0 && index < bound) return;
  throw new TaskfrontError('INVALID_INPUT', `A ${what} is a whole number from 0 to ${bound - 1}, not ${index}.`);
}
