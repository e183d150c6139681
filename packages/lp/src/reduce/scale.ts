import { SparseMatrix } from '@taskfront/sparse';
import { type Columns, checkedColumns, magnify, maxAbs, stackRows, weigh } from '../columns';
import type { LpModel, Outcome, Reduction } from '../problem/model';

/** Geometric passes before the final equilibration; later ones change little. */
const GEOMETRIC_PASSES = 4;
/** A matrix whose entries all lie within this factor of 1 is left alone: its structure is worth more than balance. */
const WELL_SCALED = 8;
/** After scaling, no cost is much above this, so that tolerances on reduced costs stay above rounding error. */
const LARGEST_COST = 1e4;

/** Scaling by powers of two changes no digit. */
export function powerOfTwoNear(value: number): number {
  return 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(value))));
}

/** Multiplies row i by rowScale[i] and column j by colScale[j]. */
export function scaleMatrix(A: Columns, rowScale: Float64Array, colScale: Float64Array): Columns {
  const { rows, cols, colPtr, rowIdx } = A;
  const values = new Float64Array(colPtr[cols]);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) values[p] = A.values[p] * rowScale[rowIdx[p]] * colScale[j];
  }
  return { rows, cols, colPtr, rowIdx, values };
}

/** Factors for the rows of A, for its columns, and for the objective. */
export interface Units {
  rowScale: Float64Array;
  colScale: Float64Array;
  costScale: number;
}

/** Scales rows, columns and the objective so that entries and costs are near 1. */
export function scale(model: LpModel): Reduction & { objectiveScale: number } {
  const { A } = model;
  const curvature = model.Q && SparseMatrix.wrap(model.Q).diagonal();
  // As one more row, the roots of Q's diagonal keep a column's scale from ruining Q.
  const balanced = curvature ? stackRows(A, checkedColumns(SparseMatrix.fromDense([curvature.map(Math.sqrt)]))) : A;
  const allRowScale = new Float64Array(balanced.rows).fill(1);
  const rowScale = allRowScale.subarray(0, A.rows);
  const colScale = new Float64Array(A.cols).fill(1);
  if (!isWellScaled(balanced.values)) balance(balanced, allRowScale, colScale);
  normalizeRows(A, rowScale, colScale);
  magnifyTinyBounds(model, rowScale, colScale);
  const cost = times(model.cost, colScale);
  const sizes = curvature ? cost.map((slope, j) => Math.max(Math.abs(slope), curvature[j] * colScale[j] ** 2)) : cost;
  return inUnits(model, { rowScale, colScale, costScale: chooseCostScale(sizes) });
}

export function inUnits(
  model: LpModel,
  { rowScale, colScale, costScale }: Units,
): Reduction & { objectiveScale: number } {
  const cost = times(model.cost, colScale);
  const Q = model.Q && scaleMatrix(model.Q, colScale, colScale);
  if (Q) magnify(Q.values, costScale);
  magnify(cost, costScale);
  const inverseColScale = inverses(colScale);
  const dualScale = rowScale.slice();
  magnify(dualScale, 1 / costScale);
  return {
    model: {
      A: scaleMatrix(model.A, rowScale, colScale),
      Q,
      cost,
      offset: model.offset * costScale,
      colLower: times(model.colLower, inverseColScale),
      colUpper: times(model.colUpper, inverseColScale),
      rowLower: times(model.rowLower, rowScale),
      rowUpper: times(model.rowUpper, rowScale),
    },
    objectiveScale: costScale,
    restore: (outcome: Outcome): Outcome => ({
      ...outcome,
      x: times(outcome.x, colScale),
      y: times(outcome.y, dualScale),
      ray: outcome.ray && times(outcome.ray, outcome.status === 'infeasible' ? rowScale : colScale),
    }),
  };
}

function times(vector: Float64Array, factors: Float64Array): Float64Array {
  return weigh(vector, factors, new Float64Array(vector.length));
}

function inverses(factors: Float64Array): Float64Array {
  const result = new Float64Array(factors.length);
  for (let k = 0; k < factors.length; k++) result[k] = 1 / factors[k];
  return result;
}

function isWellScaled(values: Float64Array): boolean {
  for (let p = 0; p < values.length; p++) {
    const size = Math.abs(values[p]);
    if (size > WELL_SCALED || size * WELL_SCALED < 1) return false;
  }
  return true;
}

/** Brings the geometric mean of each line's extremes to 1, and at last each column's largest entry. */
export function balance(
  { rows, cols, colPtr, rowIdx, values }: Columns,
  rowScale: Float64Array,
  colScale: Float64Array,
): void {
  const rowLeast = new Float64Array(rows);
  const rowMost = new Float64Array(rows);
  for (let pass = 1; pass <= GEOMETRIC_PASSES; pass++) {
    const isLast = pass === GEOMETRIC_PASSES;
    rowLeast.fill(Infinity);
    rowMost.fill(0);
    for (let j = 0; j < cols; j++) {
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        const size = Math.abs(values[p]) * colScale[j];
        const i = rowIdx[p];
        if (size < rowLeast[i]) rowLeast[i] = size;
        if (size > rowMost[i]) rowMost[i] = size;
      }
    }
    for (let i = 0; i < rows; i++) {
      if (rowMost[i] === 0) continue;
      const factor = 1 / (Math.sqrt(rowLeast[i]) * Math.sqrt(rowMost[i]));
      rowScale[i] = isLast ? powerOfTwoNear(factor) : factor;
    }
    for (let j = 0; j < cols; j++) {
      let least = Infinity;
      let most = 0;
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
        const size = Math.abs(values[p]) * rowScale[rowIdx[p]];
        if (size < least) least = size;
        if (size > most) most = size;
      }
      if (most > 0) colScale[j] = isLast ? powerOfTwoNear(1 / most) : 1 / (Math.sqrt(least) * Math.sqrt(most));
    }
  }
}

/** Brings each row's 2-norm near 1. Its violation is then a distance, which is what the dual simplex should compare. */
function normalizeRows(
  { rows, cols, colPtr, rowIdx, values }: Columns,
  rowScale: Float64Array,
  colScale: Float64Array,
): void {
  const squares = new Float64Array(rows);
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const entry = values[p] * colScale[j] * rowScale[rowIdx[p]];
      squares[rowIdx[p]] += entry * entry;
    }
  }
  for (let i = 0; i < rows; i++) if (squares[i] > 0) rowScale[i] *= powerOfTwoNear(1 / Math.sqrt(squares[i]));
}

/** When every bound is far below 1, changes the unit of x, or the whole problem would lie within the tolerances. */
function magnifyTinyBounds(model: LpModel, rowScale: Float64Array, colScale: Float64Array): void {
  let largest = 0;
  const see = (size: number): void => {
    if (size > largest && size < Infinity) largest = size;
  };
  for (let i = 0; i < rowScale.length && largest < 1; i++) {
    see(Math.abs(model.rowLower[i]) * rowScale[i]);
    see(Math.abs(model.rowUpper[i]) * rowScale[i]);
  }
  for (let j = 0; j < colScale.length && largest < 1; j++) {
    see(Math.abs(model.colLower[j]) / colScale[j]);
    see(Math.abs(model.colUpper[j]) / colScale[j]);
  }
  if (largest === 0 || largest >= 1) return;
  const unit = powerOfTwoNear(largest);
  for (let i = 0; i < rowScale.length; i++) rowScale[i] /= unit;
  for (let j = 0; j < colScale.length; j++) colScale[j] *= unit;
}

function chooseCostScale(cost: Float64Array): number {
  return powerOfTwoNear(Math.min(1 / meanSize(cost, Infinity), LARGEST_COST / maxAbs(cost)));
}

/** The size of a cost that is no penalty. */
export function ordinaryCost(cost: Float64Array): number {
  return meanSize(cost, 2 * meanSize(cost, Infinity));
}

/** The geometric mean of the sizes between zero and `most`, or 1 if there are none. */
function meanSize(values: Float64Array, most: number): number {
  let logSum = 0;
  let count = 0;
  for (let j = 0; j < values.length; j++) {
    const size = Math.abs(values[j]);
    if (size === 0 || size > most) continue;
    logSum += Math.log(size);
    count++;
  }
  return count === 0 ? 1 : Math.exp(logSum / count);
}
