import { type Columns, dotColumn } from '../columns';
import { SparseVector } from '../lu/sparse-vector';
import {
  AT_LOWER,
  AT_UPPER,
  BASIC,
  drowns,
  isQuadratic,
  type LpModel,
  type Outcome,
  opposite,
  type Reduction,
} from '../problem/model';
import { ImpliedBounds } from './implied-bounds';

/** A pivot is at least this share of the largest entry in its row: less removes more, and magnifies errors. */
const LEAST_PIVOT_SHARE = 1e-2;
/** The entries that one substitution may add to the matrix, net of those that it removes. */
const MAX_FILL = 20;
/** A sum this small beside its terms is zero. */
const CANCELLATION = 1e-13;

/** Row `row`, at its bound `rhs`, is solved for column `col`. */
interface Pivot {
  row: number;
  col: number;
  entry: number;
  rhs: number;
  /** Whether the column's bounds can never bind. */
  isFree: boolean;
}

/**
 * Solves equations for columns that are free in effect, and equations of two entries for either, and substitutes. No
 * such column is in another one's equation, so all go at once. The shape stays: the column is left empty and fixed, and
 * its row takes over its bounds, for `presolve` to remove. Undefined if fewer than `least` columns would go.
 */
export function substitute(model: LpModel, byRows: Columns, least: number): Reduction | undefined {
  const pivots = choosePivots(model, byRows);
  if (pivots.length < Math.max(1, least)) return undefined;
  return { model: eliminate(model, pivots), restore: (outcome) => restore(model, byRows, pivots, outcome) };
}

function choosePivots(model: LpModel, byRows: Columns): Pivot[] {
  const { A, cost, colLower, colUpper, rowLower, rowUpper } = model;
  const implied = new ImpliedBounds(model);
  const inPivotRow = new Uint8Array(A.cols);
  const inPivotColumn = new Uint8Array(A.rows);
  const pivots: Pivot[] = [];
  for (let row = 0; row < A.rows; row++) {
    if (inPivotColumn[row]) continue;
    const start = byRows.colPtr[row];
    const width = byRows.colPtr[row + 1] - start;
    const isEquation = rowLower[row] === rowUpper[row];
    let best: Pivot | undefined;
    let bestHeight = Infinity;
    for (let p = start; p < start + width; p++) {
      const col = byRows.rowIdx[p];
      const entry = byRows.values[p];
      const height = A.colPtr[col + 1] - A.colPtr[col];
      if (inPivotRow[col] || height >= bestHeight || Math.abs(entry) < LEAST_PIVOT_SHARE * implied.largest[row])
        continue;
      if ((width - 1) * (height - 1) - (width + height - 1) > MAX_FILL || isQuadratic(model, col)) continue;
      // A fixed column must stay out of the basis.
      if (colLower[col] === colUpper[col]) continue;
      // A free column with no other entry fixes the row's dual, and so the side of an inequality.
      const rhs = cost[col] * entry > 0 ? rowLower[row] : rowUpper[row];
      if (!isEquation && (height > 1 || !Number.isFinite(rhs))) continue;
      const isFree = implied.isFree(col);
      if (!isFree && !(isEquation && width === 2)) continue;
      best = { row, col, entry, rhs, isFree };
      bestHeight = height;
    }
    if (!best || (model.Q && losesCost(model, byRows, best))) continue;
    pivots.push(best);
    if (best.isFree) implied.release(best.col);
    for (let p = start; p < start + width; p++) inPivotRow[byRows.rowIdx[p]] = 1;
    for (let p = A.colPtr[best.col]; p < A.colPtr[best.col + 1]; p++) inPivotColumn[A.rowIdx[p]] = 1;
  }
  return pivots;
}

function losesCost(model: LpModel, { colPtr, rowIdx, values }: Columns, { row, col, entry }: Pivot): boolean {
  for (let p = colPtr[row]; p < colPtr[row + 1]; p++) {
    if (drowns(model, rowIdx[p], (model.cost[col] / entry) * values[p])) return true;
  }
  return false;
}

function eliminate(model: LpModel, pivots: Pivot[]): LpModel {
  const { colPtr, rowIdx, values } = model.A;
  const cost = model.cost.slice();
  const [colLower, colUpper] = [model.colLower.slice(), model.colUpper.slice()];
  const [rowLower, rowUpper] = [model.rowLower.slice(), model.rowUpper.slice()];
  let { offset } = model;
  for (const { row, col, entry, rhs, isFree } of pivots) {
    offset += (cost[col] * rhs) / entry;
    for (let p = colPtr[col]; p < colPtr[col + 1]; p++) {
      const term = (values[p] * rhs) / entry;
      rowLower[rowIdx[p]] = difference(rowLower[rowIdx[p]], term);
      rowUpper[rowIdx[p]] = difference(rowUpper[rowIdx[p]], term);
    }
    rowLower[row] = isFree ? -Infinity : difference(rhs, entry * (entry > 0 ? colUpper[col] : colLower[col]));
    rowUpper[row] = isFree ? Infinity : difference(rhs, entry * (entry > 0 ? colLower[col] : colUpper[col]));
    colLower[col] = 0;
    colUpper[col] = 0;
  }
  const A = eliminateEntries(model, pivots, cost);
  return { A, Q: model.Q, cost, offset, colLower, colUpper, rowLower, rowUpper };
}

/** Subtracts from each column, and from its cost, the multiples of the pivot columns that its entries call for. */
function eliminateEntries(model: LpModel, pivots: Pivot[], cost: Float64Array): Columns {
  const { rows, cols, colPtr, rowIdx, values } = model.A;
  const pivotOfRow = new Int32Array(rows).fill(-1);
  pivots.forEach(({ row }, k) => {
    pivotOfRow[row] = k;
  });
  let room = values.length;
  for (let p = 0; p < values.length; p++) {
    const k = pivotOfRow[rowIdx[p]];
    if (k >= 0) room += colPtr[pivots[k].col + 1] - colPtr[pivots[k].col] - 1;
  }
  const newPtr = new Int32Array(cols + 1);
  const newIdx = new Int32Array(room);
  const newValues = new Float64Array(room);
  const sum = new SparseVector(rows);
  let nnz = 0;
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) sum.accumulate(rowIdx[p], values[p]);
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      if (pivotOfRow[rowIdx[p]] < 0) continue;
      const { row, col, entry } = pivots[pivotOfRow[rowIdx[p]]];
      const multiple = values[p] / entry;
      cost[j] = difference(cost[j], multiple * model.cost[col]);
      for (let q = colPtr[col]; q < colPtr[col + 1]; q++) {
        const i = rowIdx[q];
        if (i === row && j !== col) continue;
        const cancels = difference(sum.values[i], multiple * values[q]) === 0;
        sum.accumulate(i, cancels ? -sum.values[i] : -multiple * values[q]);
      }
    }
    nnz = sum.drain(newIdx, newValues, nnz);
    newPtr[j + 1] = nnz;
  }
  return { rows, cols, colPtr: newPtr, rowIdx: newIdx.subarray(0, nnz), values: newValues.subarray(0, nnz) };
}

function difference(a: number, b: number): number {
  return Math.abs(a - b) < CANCELLATION * Math.abs(b) ? 0 : a - b;
}

/** A ray is a solution of the problem without costs and right-hand sides, which `weight` 0 removes. */
function restorePrimal(byRows: Columns, pivots: Pivot[], reduced: Float64Array, weight: number): Float64Array {
  const x = reduced.slice();
  for (const { row, col, entry, rhs } of pivots) x[col] += (weight * rhs - dotColumn(byRows, row, x)) / entry;
  return x;
}

function restoreDual({ A, cost }: LpModel, pivots: Pivot[], reduced: Float64Array, weight: number): Float64Array {
  const y = reduced.slice();
  for (const { row, col, entry } of pivots) {
    y[row] = 0;
    y[row] = reduced[row] + (weight * cost[col] - dotColumn(A, col, y)) / entry;
  }
  return y;
}

function restore(model: LpModel, byRows: Columns, pivots: Pivot[], outcome: Outcome): Outcome {
  const { status, ray } = outcome;
  const y = restoreDual(model, pivots, outcome.y, 1);
  const basis = outcome.basis?.slice();
  if (basis) {
    for (const { row, col, entry, rhs } of pivots) {
      const side = basis[model.A.cols + row];
      const isLow = model.rowLower[row] === model.rowUpper[row] ? y[row] >= 0 : rhs === model.rowLower[row];
      basis[col] = side === BASIC || entry < 0 ? side : opposite(side);
      basis[model.A.cols + row] = isLow ? AT_LOWER : AT_UPPER;
    }
  }
  const restoredRay =
    ray && (status === 'infeasible' ? restoreDual(model, pivots, ray, 0) : restorePrimal(byRows, pivots, ray, 0));
  return { status, x: restorePrimal(byRows, pivots, outcome.x, 1), y, basis, ray: restoredRay };
}
