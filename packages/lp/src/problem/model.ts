import type { Columns } from '../columns';

/** The form that every stage works on: minimize cost·x + offset, with bounds on x and on A x. Absent bounds are ±∞. */
export interface LpModel {
  readonly A: Columns;
  readonly cost: Float64Array;
  readonly offset: number;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/** Where a column, or a row's activity, stands in a basic solution. FREE is nonbasic at zero, for want of a bound. */
export const BASIC = 0;
export const AT_LOWER = 1;
export const AT_UPPER = 2;
export const FREE = 3;

export function opposite(side: number): number {
  return side === AT_LOWER ? AT_UPPER : AT_LOWER;
}

/** Primal values and row duals. The reduced costs are cost − Aᵀy; a positive dual or reduced cost holds a lower bound. */
export interface Point {
  x: Float64Array;
  y: Float64Array;
  /** BASIC, AT_LOWER, AT_UPPER or FREE for each column and then each row, if the point is a vertex. */
  basis?: Uint8Array;
}

/** How a method ended. Every status comes with the last point. */
export interface Outcome extends Point {
  status: LpStatus;
  /**
   * For 'infeasible', Farkas multipliers of the rows, signed as duals. For 'unbounded', an improving direction of the
   * columns, and x must be feasible.
   */
  ray?: Float64Array;
}

export type LpStatus = 'optimal' | 'infeasible' | 'unbounded' | 'iteration-limit' | 'time-limit' | 'numerical-failure';

/** A model that stands for another, and the way back. */
export interface Reduction {
  readonly model: LpModel;
  /** An outcome of `model` as one of the model that it was made from. Leaves its argument as it was. */
  restore(outcome: Outcome): Outcome;
}
