// Problems that are solved in place of another. Each has an optimum, which says why that has none.
import type { LpModel } from '../problem/model';

/**
 * Minimizes the rows' total violation, through a column for each finite side, after the model's own. At a positive
 * optimum the duals are a Farkas certificate; at zero, x is feasible.
 */
export function leastViolation(model: LpModel): LpModel {
  const { A, rowLower, rowUpper } = model;
  const rows: number[] = [];
  const signs: number[] = [];
  for (let i = 0; i < A.rows; i++) {
    for (const sign of [1, -1]) {
      if (!Number.isFinite(sign > 0 ? rowLower[i] : rowUpper[i])) continue;
      rows.push(i);
      signs.push(sign);
    }
  }
  const nnz = A.colPtr[A.cols];
  const cols = A.cols + rows.length;
  const colPtr = new Int32Array(cols + 1).map((_, j) => (j <= A.cols ? A.colPtr[j] : nnz + j - A.cols));
  const rowIdx = new Int32Array(nnz + rows.length).map((_, p) => (p < nnz ? A.rowIdx[p] : rows[p - nnz]));
  const values = new Float64Array(nnz + rows.length).map((_, p) => (p < nnz ? A.values[p] : signs[p - nnz]));
  const extended = (vector: Float64Array, rest: number): Float64Array =>
    new Float64Array(cols).map((_, j) => (j < A.cols ? vector[j] : rest));
  return {
    A: { rows: A.rows, cols, colPtr, rowIdx, values },
    cost: new Float64Array(cols).fill(1, A.cols),
    offset: 0,
    colLower: extended(model.colLower, 0),
    colUpper: extended(model.colUpper, Infinity),
    rowLower,
    rowUpper,
  };
}

/** Minimizes the cost over the directions in the unit box that meet no bound. A negative optimum is an improving ray. */
export function steepestRay({ A, cost, colLower, colUpper, rowLower, rowUpper }: LpModel): LpModel {
  const cone = (bounds: Float64Array, open: number): Float64Array =>
    bounds.map((bound) => (Number.isFinite(bound) ? 0 : open));
  return {
    A,
    cost,
    offset: 0,
    colLower: cone(colLower, -1),
    colUpper: cone(colUpper, 1),
    rowLower: cone(rowLower, -Infinity),
    rowUpper: cone(rowUpper, Infinity),
  };
}
