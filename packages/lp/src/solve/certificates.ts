import { identity } from '@taskfront/sparse';
import { type Columns, maxAbs, rowsOf } from '../columns';
import { isStraight, type LpModel, withoutCurvature } from '../problem/model';

/** A sum this small beside its own terms may be zero. Nothing else is excused, and no size is assumed of any point. */
const ROUNDING = 1e-12;
/** What a ray proves must be this many times any sum that passed for zero, or that sum could be its whole cause. */
const CLEARANCE = 1e4;
/** A ray is tried as it is, and then without the entries below these shares of its largest. */
const CLEANING = [0, 1e-12, 1e-9, 1e-6];

/** The signs that the entries of a ray, or its products with some lines, may have. */
interface Signs {
  mayRise(k: number): boolean;
  mayFall(k: number): boolean;
}

/**
 * The Farkas certificate in y, if it is one: with z = −Aᵀy, every feasible point has y·(Ax) + z·x = 0, yet the bounds
 * that the signs of y and z select make that sum positive.
 */
export function certifyInfeasible(model: LpModel, ray: Float64Array): Float64Array | undefined {
  const { A, rowLower, rowUpper, colLower, colUpper } = model;
  const entries: Signs = { mayRise: (i) => rowLower[i] > -Infinity, mayFall: (i) => rowUpper[i] < Infinity };
  const products: Signs = { mayRise: (j) => colUpper[j] < Infinity, mayFall: (j) => colLower[j] > -Infinity };
  return firstProof(ray, entries, A, products, (y) => contradiction(model, y));
}

/** The improving direction in `ray`, if it is one: the cost falls along it, Q does not bend it, and it meets no bound. */
export function certifyUnbounded(model: LpModel, ray: Float64Array): Float64Array | undefined {
  const { A, rowLower, rowUpper, colLower, colUpper } = withoutCurvature(model);
  const entries: Signs = { mayRise: (j) => colUpper[j] === Infinity, mayFall: (j) => colLower[j] === -Infinity };
  const products: Signs = { mayRise: (i) => rowUpper[i] === Infinity, mayFall: (i) => rowLower[i] === -Infinity };
  return firstProof(ray, entries, rowsOf(A), products, (d) => (isStraight(model.Q, d) ? descent(model, d) : 0));
}

/** Normalizes the ray, and drops what has a forbidden sign. `marginOf` gives what it proves, as a share of its terms. */
function firstProof(
  ray: Float64Array,
  entries: Signs,
  lines: Columns,
  products: Signs,
  marginOf: (ray: Float64Array) => number,
): Float64Array | undefined {
  const allowed = ray.map((entry, k) => ((entry > 0 ? entries.mayRise(k) : entries.mayFall(k)) ? entry : 0));
  const largest = maxAbs(allowed);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  let tried = -1;
  for (const least of CLEANING) {
    const cleaned = new Float64Array(ray.length);
    let count = 0;
    for (let k = 0; k < ray.length; k++) {
      if (!(Math.abs(allowed[k]) > least * largest)) continue;
      cleaned[k] = allowed[k] / largest;
      count++;
    }
    if (count === tried) continue;
    tried = count;
    stopLeaks(cleaned, lines, products);
    const margin = marginOf(cleaned);
    if (!(margin > ROUNDING && margin > CLEARANCE * largestExcused(lines, cleaned))) continue;
    const size = maxAbs(cleaned);
    return cleaned.map((entry) => entry / size);
  }
  return undefined;
}

/**
 * Drops entries of the ray until every product with a line has a sign that is allowed, or is round-off beside its own
 * terms. If they were noise, a proof is left. If not, the loss spreads until nothing is.
 */
function stopLeaks(ray: Float64Array, lines: Columns, products: Signs): void {
  const { cols, colPtr, rowIdx, values } = lines;
  const crossing = rowsOf(lines);
  const isQueued = new Uint8Array(cols).fill(1);
  // A ring, which holds each line at most once.
  const queue = identity(cols);
  for (let head = 0, tail = cols; head < tail; head++) {
    const k = queue[head % cols];
    const [sum, terms] = productWith(lines, k, ray);
    isQueued[k] = 0;
    if (Math.abs(sum) <= ROUNDING * terms || (sum > 0 ? products.mayRise(k) : products.mayFall(k))) continue;
    // Terms no larger than the leak may be its whole cause. Without any, those of its sign go.
    let limit = Infinity;
    for (let p = colPtr[k]; p < colPtr[k + 1]; p++) {
      const share = (values[p] * ray[rowIdx[p]]) / sum;
      if (share > 0 && share <= 2) limit = 2;
    }
    for (let p = colPtr[k]; p < colPtr[k + 1]; p++) {
      const entry = rowIdx[p];
      const share = (values[p] * ray[entry]) / sum;
      if (ray[entry] === 0 || share <= 0 || share > limit) continue;
      ray[entry] = 0;
      for (let q = crossing.colPtr[entry]; q < crossing.colPtr[entry + 1]; q++) {
        if (!isQueued[crossing.rowIdx[q]]) queue[tail++ % cols] = crossing.rowIdx[q];
        isQueued[crossing.rowIdx[q]] = 1;
      }
    }
  }
}

/** The largest product with a line that passes for zero, as a share of its terms. */
function largestExcused(lines: Columns, ray: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < lines.cols; k++) {
    const [sum, terms] = productWith(lines, k, ray);
    if (sum !== 0 && Math.abs(sum) <= ROUNDING * terms) largest = Math.max(largest, Math.abs(sum) / terms);
  }
  return largest;
}

function productWith({ colPtr, rowIdx, values }: Columns, k: number, v: Float64Array): [sum: number, terms: number] {
  let sum = 0;
  let terms = 0;
  for (let p = colPtr[k]; p < colPtr[k + 1]; p++) {
    const term = values[p] * v[rowIdx[p]];
    sum += term;
    terms += Math.abs(term);
  }
  return [sum, terms];
}

function contradiction(model: LpModel, y: Float64Array): number {
  const { A } = model;
  let sum = 0;
  let terms = 0;
  for (let i = 0; i < A.rows; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * (y[i] > 0 ? model.rowLower[i] : model.rowUpper[i]);
    sum += term;
    terms += Math.abs(term);
  }
  for (let j = 0; j < A.cols; j++) {
    const [product, size] = productWith(A, j, y);
    if (Math.abs(product) <= ROUNDING * size) continue;
    const bound = product < 0 ? model.colLower[j] : model.colUpper[j];
    sum -= product * bound;
    terms += size * Math.abs(bound);
  }
  return sum / terms;
}

function descent({ cost }: LpModel, direction: Float64Array): number {
  let gain = 0;
  let terms = 0;
  for (let j = 0; j < cost.length; j++) {
    gain -= cost[j] * direction[j];
    terms += Math.abs(cost[j] * direction[j]);
  }
  return gain / terms;
}
