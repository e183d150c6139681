import { addTransposed } from '@taskfront/sparse';
import { type Columns, stackRows } from '../columns';

/**
 * The form that every stage works on: minimize cost·x + ½ xᵀQx + offset, with bounds on x and on A x. Absent bounds
 * are ±∞.
 */
export interface LpModel {
  readonly A: Columns;
  /** Positive semidefinite, with both triangles and ascending rows. A linear program has none. */
  readonly Q?: Columns;
  readonly cost: Float64Array;
  readonly offset: number;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
}

/** cost + Q x. Without a Q it is the model's own array. */
export function gradient({ Q, cost }: LpModel, x: Float64Array): Float64Array {
  if (!Q) return cost;
  const sum = new Float64Array(cost.length);
  addTransposed(Q, x, 1, cost, sum);
  return sum;
}

/** The linear program that has the same improving rays: the objective is linear along d just when Q d = 0. */
export function withoutCurvature(model: LpModel): LpModel {
  const { A, Q, rowLower, rowUpper } = model;
  if (!Q) return model;
  const stacked = stackRows(A, Q);
  const [lower, upper] = [new Float64Array(stacked.rows), new Float64Array(stacked.rows)];
  lower.set(rowLower);
  upper.set(rowUpper);
  return { ...model, A: stacked, Q: undefined, rowLower: lower, rowUpper: upper };
}

export function largestBound({ colLower, colUpper, rowLower, rowUpper }: LpModel): number {
  let largest = 0;
  for (const bounds of [colLower, colUpper, rowLower, rowUpper]) {
    for (let k = 0; k < bounds.length; k++) {
      const size = Math.abs(bounds[k]);
      if (size > largest && size < Infinity) largest = size;
    }
  }
  return largest;
}

/** Any curvature ends a ray. An error in a direction counts only by its square, so round-off alone is excused. */
const STRAIGHT = 1e-14;

/** Whether dᵀQd is round-off, which goes with the 2-norm of its terms. */
export function isStraight(Q: Columns | undefined, d: Float64Array): boolean {
  let sum = 0;
  let squares = 0;
  for (let j = 0; Q && j < Q.cols; j++) {
    let column = 0;
    for (let p = Q.colPtr[j]; p < Q.colPtr[j + 1]; p++) {
      const term = d[Q.rowIdx[p]] * Q.values[p] * d[j];
      column += term;
      squares += term * term;
    }
    sum += column;
  }
  return sum <= STRAIGHT * Math.sqrt(squares) && squares < Infinity;
}

export function isQuadratic({ Q }: LpModel, j: number): boolean {
  return Q !== undefined && Q.colPtr[j + 1] > Q.colPtr[j];
}

/** A change this many times smaller than a cost loses as many digits in the sum. */
const DROWNING = 1e4;

/** Whether column j's cost would drown a change. Under a heavy weight Q x cancels that cost, and the lost digits decide x. */
export function drowns(model: LpModel, j: number, change: number): boolean {
  return change !== 0 && isQuadratic(model, j) && Math.abs(model.cost[j]) > DROWNING * Math.abs(change);
}

/** Where a column, or a row's activity, stands in a basic solution. FREE is nonbasic at zero, for want of a bound. */
export const BASIC = 0;
export const AT_LOWER = 1;
export const AT_UPPER = 2;
export const FREE = 3;

export function opposite(side: number): number {
  return side === AT_LOWER ? AT_UPPER : AT_LOWER;
}

/** Primal values and row duals. The reduced costs are gradient − Aᵀy; a positive dual or reduced cost holds a lower bound. */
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
  /** For an answer that passes its check, though its x could not be settled to the last digits. */
  isRough?: boolean;
}

export type LpStatus = 'optimal' | 'infeasible' | 'unbounded' | 'iteration-limit' | 'time-limit' | 'numerical-failure';

/** Whether the status is an answer, which comes with its proof. */
export function isSettled(status: LpStatus): boolean {
  return status === 'optimal' || status === 'infeasible' || status === 'unbounded';
}

/** A model that stands for another, and the way back. */
export interface Reduction {
  readonly model: LpModel;
  /** An outcome of `model` as one of the model that it was made from. Leaves its argument as it was. */
  restore(outcome: Outcome): Outcome;
}

/** An ending before any point was reached. */
export function withoutPoint({ A }: LpModel, status: LpStatus): Outcome {
  return { status, x: new Float64Array(A.cols), y: new Float64Array(A.rows) };
}
