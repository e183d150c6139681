// Units in which the data are near 1, and which do not depend on the units that the caller chose.
import { SparseMatrix } from '@taskfront/sparse';
import { type Columns, rowsOf } from '../columns';
import type { LpModel } from '../problem/model';
import { balance, powerOfTwoNear, type Units } from './scale';

/** Entries of A within this factor of each other are balanced from the caller's units, which then say something. */
const ORDINARY_SPREAD = 1e6;
/** Bounds and costs more than 2 to this power above the least are stand-ins and penalties, which set no unit. */
const CLUSTER = 17;
/** Nor does a bound that is this large as the caller wrote it. */
export const STAND_IN = 1e15;

/** The largest size over the least, leaving out zeros and infinities. */
export function spreadOf(...vectors: Float64Array[]): number {
  let [least, most] = [Infinity, 0];
  for (const vector of vectors) {
    for (let k = 0; k < vector.length; k++) {
      const size = Math.abs(vector[k]);
      if (size > 0 && size < least) least = size;
      if (size > most && size < Infinity) most = size;
    }
  }
  return Math.max(1, most / least);
}

/** The binary logarithms of the data of one connected part of A. */
class Part {
  /** Bounds that rule out zero, and the others. */
  readonly demands: number[] = [];
  readonly limits: number[] = [];
  readonly costs: number[] = [];
  readonly curvatures: number[] = [];

  seeBounds(lower: number, upper: number, factor: number): void {
    const demand = Math.max(lower, -upper);
    if (demand > 0) this.demands.push(Math.log2(demand * factor));
    for (const limit of [-lower, upper]) if (limit > 0 && limit < STAND_IN) this.limits.push(Math.log2(limit * factor));
  }

  /** The typical sizes of x and of the gradient. Each is NaN if nothing tells it. */
  sizes(): [primal: number, dual: number] {
    const [cost, curvature] = [lowCluster(this.costs), lowCluster(this.curvatures)];
    const primal = [median(this.demands), cost - curvature, lowCluster(this.limits)].find(Number.isFinite) ?? NaN;
    return [primal, Number.isFinite(cost) ? cost : curvature + primal];
  }
}

/**
 * Balances A, which leaves one free factor in each of its connected parts. That factor makes the part's x as large as its
 * costs, so that a part with a small share of the objective is small in neither.
 */
export function naturalUnits(model: LpModel, isFromForest = false): Units & { sizes: Float64Array } {
  const { A, cost } = model;
  const { partOf, count, colScale } = walkParts(A);
  const rowScale = new Float64Array(A.rows).fill(1);
  if (!isFromForest && spreadOf(A.values) < ORDINARY_SPREAD) colScale.fill(1);
  balance(A, rowScale, colScale);
  const parts = Array.from({ length: count }, () => new Part());
  const curvature = model.Q && SparseMatrix.wrap(model.Q).diagonal();
  for (let j = 0; j < A.cols; j++) {
    const part = parts[partOf[j]];
    part.seeBounds(model.colLower[j], model.colUpper[j], 1 / colScale[j]);
    if (cost[j] !== 0) part.costs.push(Math.log2(Math.abs(cost[j]) * colScale[j]));
    if (curvature?.[j]) part.curvatures.push(Math.log2(curvature[j] * colScale[j] ** 2));
  }
  for (let i = 0; i < A.rows; i++)
    parts[partOf[A.cols + i]].seeBounds(model.rowLower[i], model.rowUpper[i], rowScale[i]);
  const typical = parts.map((part) => part.sizes());
  const money = lowCluster(typical.map(([primal, dual]) => primal + dual).filter(Number.isFinite)) || 0;
  const units = typical.map(([primal, dual], k) => {
    const choices = [(primal + money - dual) / 2, primal, money - dual, (money - lowCluster(parts[k].curvatures)) / 2];
    return powerOfTwoNear(2 ** (choices.find(Number.isFinite) ?? 0));
  });
  // The typical size of each column's value and then each row's activity, in the caller's units.
  const sizes = new Float64Array(partOf.length);
  for (let k = 0; k < partOf.length; k++) {
    const unit = units[partOf[k]];
    const size = 2 ** typical[partOf[k]][0] || unit;
    sizes[k] = k < A.cols ? size * colScale[k] : size / rowScale[k - A.cols];
    if (k < A.cols) colScale[k] *= unit;
    else rowScale[k - A.cols] /= unit;
  }
  return { rowScale, colScale, costScale: powerOfTwoNear(2 ** -money), sizes };
}

/** Numbers the parts, for columns and then rows. The scales make each entry of a spanning forest 1, in any units. */
function walkParts(A: Columns): { partOf: Int32Array; count: number; colScale: Float64Array } {
  const byRows = rowsOf(A);
  const partOf = new Int32Array(A.cols + A.rows).fill(-1);
  const exponents = new Float64Array(partOf.length);
  let count = 0;
  for (let root = partOf.indexOf(-1); root >= 0; root = partOf.indexOf(-1, root)) {
    partOf[root] = count++;
    const queue = [root];
    for (const k of queue) {
      const [{ colPtr, rowIdx, values }, line, first] = k < A.cols ? [A, k, A.cols] : [byRows, k - A.cols, 0];
      for (let p = colPtr[line]; p < colPtr[line + 1]; p++) {
        const next = first + rowIdx[p];
        if (partOf[next] >= 0) continue;
        partOf[next] = partOf[root];
        exponents[next] = -exponents[k] - Math.log2(Math.abs(values[p]));
        queue.push(next);
      }
    }
  }
  // Down a long chain the scales could leave the range of a double.
  const colScale = exponents.slice(0, A.cols).map((exponent) => 2 ** Math.max(-250, Math.min(250, exponent)));
  return { partOf, count, colScale };
}

function median(values: number[]): number {
  return Float64Array.from(values).sort()[(values.length - 1) >> 1] ?? NaN;
}

function lowCluster(values: number[]): number {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return median(values.filter((value) => value <= least + CLUSTER));
}
