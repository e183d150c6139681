import { checkFields, invalid, numberRule, OBJECT, oneOf, type Rule, STRING } from '@taskfront/errors';
import { SparseMatrix } from '@taskfront/sparse';
import { type Columns, checkedColumns } from '../columns';
import type { LpModel } from './model';

/** One bound for all, or one each. ±Infinity, or a size of 1e20 or more, means none. */
export type Bounds = number | ArrayLike<number>;

/** Minimize or maximize c·x + offset, with rowLower ≤ A x ≤ rowUpper and colLower ≤ x ≤ colUpper. */
export interface LpProblem {
  /** A sparse matrix, or an array of rows. */
  A: SparseMatrix | ArrayLike<number>[];
  c: ArrayLike<number>;
  /** Default 'min'. */
  sense?: 'min' | 'max';
  offset?: number;
  /** Default -Infinity. */
  rowLower?: Bounds;
  /** Default Infinity. */
  rowUpper?: Bounds;
  /** Default 0. */
  colLower?: Bounds;
  /** Default Infinity. */
  colUpper?: Bounds;
  /** The fields from here on are for the caller; the solver does not read them. */
  name?: string;
  rowNames?: string[];
  colNames?: string[];
  warnings?: string[];
}

/** Modelling tools write 1e20 or 1e30 for "no bound". */
const INFINITE_BOUND = 1e20;

export function widenBound(bound: number): number {
  return Math.abs(bound) >= INFINITE_BOUND ? bound * Infinity : bound;
}

const isList = (value: unknown): boolean => typeof value === 'object' && value !== null && 'length' in value;
const BOUNDS: Rule = ['a number or an array of numbers', (value) => typeof value === 'number' || isList(value)];
const LIST: Rule = ['an array', isList];

/** Checks a problem and copies it, as one of minimizing. */
export function toModel(problem: LpProblem): LpModel {
  if (problem instanceof Promise) throw invalid('The problem is a promise. Write solveLp(await readMps(…)).');
  if ((problem as { Q?: unknown } | null)?.Q)
    throw invalid('The problem has a quadratic term Q. Solve it with solveQp.');
  checkFields('The problem', problem, {
    A: OBJECT,
    c: LIST,
    sense: oneOf('min', 'max'),
    offset: numberRule('a finite number', Number.isFinite),
    rowLower: BOUNDS,
    rowUpper: BOUNDS,
    colLower: BOUNDS,
    colUpper: BOUNDS,
    name: STRING,
    rowNames: LIST,
    colNames: LIST,
    warnings: LIST,
  });
  if (!problem.A || !problem.c) throw invalid("The problem needs the matrix 'A' and the costs 'c'.");
  const A = copyMatrix('A', problem.A, problem.c.length);
  const sign = problem.sense === 'max' ? -1 : 1;
  const cost = copyNumbers('c', problem.c, A.cols, 'column');
  for (let j = 0; j < cost.length; j++) {
    if (!Number.isFinite(cost[j])) throw invalid(`c[${j}] is ${cost[j]}. Every cost must be finite.`, j);
    cost[j] *= sign;
  }
  return {
    A,
    cost,
    offset: sign * (problem.offset ?? 0),
    colLower: copyBounds('colLower', problem.colLower ?? 0, A.cols, -Infinity),
    colUpper: copyBounds('colUpper', problem.colUpper ?? Infinity, A.cols, Infinity),
    rowLower: copyBounds('rowLower', problem.rowLower ?? -Infinity, A.rows, -Infinity),
    rowUpper: copyBounds('rowUpper', problem.rowUpper ?? Infinity, A.rows, Infinity),
  };
}

export function copyMatrix(name: string, rows: LpProblem['A'], cols: number): Columns {
  if (!Array.isArray(rows)) return checkedColumns(rows);
  const i: number[] = [];
  const j: number[] = [];
  const values: number[] = [];
  for (let row = 0; row < rows.length; row++) {
    copyNumbers(`${name}[${row}]`, rows[row], cols, 'cost').forEach((value, col) => {
      if (value === 0) return;
      i.push(row);
      j.push(col);
      values.push(value);
    });
  }
  return checkedColumns(SparseMatrix.fromTriplets({ rows: rows.length, cols, i, j, values }));
}

function copyBounds(name: string, source: Bounds, length: number, none: number): Float64Array {
  const each = typeof source === 'number' ? new Float64Array(length).fill(source) : source;
  const bounds = copyNumbers(name, each, length, name.startsWith('row') ? 'row' : 'column');
  for (let k = 0; k < length; k++) {
    bounds[k] = widenBound(bounds[k]);
    if (bounds[k] === -none)
      throw invalid(`${name}[${k}] is ${each[k]}, which nothing meets. For no bound, give ${none}.`, k);
  }
  return bounds;
}

function copyNumbers(name: string, source: ArrayLike<number>, length: number, per: string): Float64Array {
  if (!isList(source) || source.length !== length) {
    const got = isList(source) ? `has ${source.length}` : 'is not an array';
    throw invalid(`${name} needs ${length} numbers, one for each ${per}, but ${got}.`);
  }
  const copy = new Float64Array(length);
  for (let k = 0; k < length; k++) {
    const value: unknown = source[k];
    if (typeof value !== 'number' || Number.isNaN(value)) {
      const got = typeof value === 'string' ? `the text '${value}'` : String(value);
      throw invalid(`${name}[${k}] must be a number, not ${got}.`, k);
    }
    copy[k] = value;
  }
  return copy;
}
