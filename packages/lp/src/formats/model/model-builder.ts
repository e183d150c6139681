import type { TaskfrontError } from '@taskfront/errors';
import { quote, type SparseMatrix, type TextScanner } from '@taskfront/sparse';
import type { LpProblem } from '../../problem/problem';
import { Entries } from './entries';
import { NameTable } from './name-table';
import { NumberList } from './number-list';

/** A problem as a model file gives it: every field is there. */
export interface MpsProblem extends Required<LpProblem> {
  A: SparseMatrix;
  c: Float64Array;
  rowLower: Float64Array;
  rowUpper: Float64Array;
  colLower: Float64Array;
  colUpper: Float64Array;
  /** What was ignored, or read by a convention that not all solvers share. */
  warnings: string[];
}

/** A problem whose objective is c·x + ½ xᵀQx + offset. */
export interface QpsProblem extends MpsProblem {
  /** Marked symmetric, with a row and a column for each column of A. */
  Q: SparseMatrix;
}

/** Stands for a number that the file has not given. */
export const UNSET = NaN;

export const isSet = (value: number): boolean => !Number.isNaN(value);

export const valueOr = (value: number, otherwise: number): number => (isSet(value) ? value : otherwise);

/** The problem so far, whatever the format of its file. */
export class ModelBuilder {
  name = '';
  sense: 'min' | 'max' = 'min';
  offset = 0;
  readonly entries = new Entries();
  readonly rowNames: string[] = [];
  readonly rowLower = new NumberList(Float64Array);
  readonly rowUpper = new NumberList(Float64Array);
  readonly columns = new NameTable();
  /** These three start as UNSET. */
  readonly cost = new NumberList(Float64Array);
  readonly colLower = new NumberList(Float64Array);
  readonly colUpper = new NumberList(Float64Array);
  /** 1 for a column that is either 0 or within its bounds. */
  readonly semicontinuous = new NumberList(Uint8Array);
  private readonly warnings = new Map<string, string>();

  constructor(
    private readonly text: TextScanner,
    private readonly relaxIntegers: boolean,
  ) {}

  addRow(name: string, lower: number, upper: number): number {
    this.rowLower.push(lower);
    this.rowUpper.push(upper);
    return this.rowNames.push(name) - 1;
  }

  /** The number of the column `name`, which is added if it is new. */
  column(name: string): number {
    const known = this.columns.find(name);
    if (known >= 0) return known;
    this.cost.push(UNSET);
    this.colLower.push(UNSET);
    this.colUpper.push(UNSET);
    this.semicontinuous.push(0);
    return this.columns.add(name);
  }

  /** The same, for a `section` in which a new name may be a misspelling. */
  lateColumn(name: string, section: string, line: number): number {
    const known = this.columns.find(name);
    if (known >= 0) return known;
    const fact = `Column ${quote(name)} first appears in ${section}, on line ${line}.`;
    this.warn(`${fact} It is added, as is any other such column. Check its spelling.`, `new in ${section}`);
    return this.column(name);
  }

  /** Only the first warning of a `kind` is kept. */
  warn(message: string, kind = message): void {
    if (!this.warnings.has(kind)) this.warnings.set(kind, message);
  }

  error(cause: string, line: number): TaskfrontError {
    return this.text.error(cause, 'PARSE_ERROR', line);
  }

  /** Refuses `what`, which makes variables discrete, unless the caller asked for the relaxation. */
  relax(what: string, line: number): void {
    if (!this.relaxIntegers) {
      const way = 'To solve the continuous relaxation, read the file with relaxIntegers: true.';
      throw this.error(`${what}, and Taskfront solves only continuous problems. ${way}`, line);
    }
    this.warn('Integrality is dropped. A marked column without bounds is read as 0 ≤ x, with no upper bound.');
  }

  /** For `what` belongs to integer programming, and has no one relaxation. */
  discreteError(what: string, line: number): TaskfrontError {
    const way = 'Even relaxIntegers does not drop them: take them out of the file.';
    return this.error(`${what}, and Taskfront solves only continuous problems. ${way}`, line);
  }

  /** For `what` makes a constraint, or a piece of the objective, other than linear. */
  nonlinearError(what: string, line: number): TaskfrontError {
    return this.error(`${what}. Taskfront takes linear constraints, and a linear or quadratic objective.`, line);
  }

  /** Refuses bounds that no finite value meets. Either may be UNSET. */
  checkReachable(kind: 'row' | 'column', name: string, lower: number, upper: number, line: number): void {
    if (lower !== Infinity && upper !== -Infinity) return;
    const what = name === '' ? `this ${kind}` : `${kind} ${quote(name)}`;
    throw this.error(`${what} would have to be infinite. A size of 1e20 or more stands for infinity.`, line);
  }

  finish(): MpsProblem {
    const { name, sense, offset, rowNames } = this;
    const colNames = this.columns.names;
    const colLower = this.colLower.view().map((lower) => valueOr(lower, 0));
    const colUpper = this.colUpper.view().map((upper) => valueOr(upper, Infinity));
    for (let j = 0; j < colNames.length; j++) {
      if (!this.semicontinuous.items[j]) continue;
      colLower[j] = Math.min(0, colLower[j]);
      colUpper[j] = Math.max(0, colUpper[j]);
    }
    return {
      name,
      sense,
      A: this.entries.toMatrix(rowNames.length, colNames.length),
      c: this.cost.view().map((cost) => valueOr(cost, 0)),
      offset,
      rowLower: this.rowLower.copy(),
      rowUpper: this.rowUpper.copy(),
      colLower,
      colUpper,
      rowNames,
      colNames,
      warnings: [...this.warnings.values()],
    };
  }
}
