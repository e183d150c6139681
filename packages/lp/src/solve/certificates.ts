import { maxAbs } from '../columns';
import { type LpModel, withoutCurvature } from '../problem/model';
import { curvatureAlong, largestBound } from './residuals';

/** A sum this small beside its terms may be zero. */
const ROUNDING = 1e-12;
/**
 * A computed ray is never exact. It passes if it rules out every point (or every dual point) whose terms are within
 * this factor of the problem's data.
 */
const REACH = 1e7;
/** A ray is tried as it is, and then without the entries below these shares of its largest. */
const CLEANING = [0, 1e-12, 1e-9, 1e-6];
/** Any curvature ends a ray. An error in the ray counts only by its square here, so round-off alone is excused. */
const STRAIGHT = 1e-14;

/**
 * The Farkas certificate in y, if it is one: with z = −Aᵀy, every feasible point has y·(Ax) + z·x = 0, yet the bounds
 * that the signs of y and z select make that sum positive.
 */
export function certifyInfeasible(model: LpModel, ray: Float64Array): Float64Array | undefined {
  return firstProof(ray, model.rowUpper, model.rowLower, true, (y) => provesInfeasible(model, y));
}

/** The improving direction in `ray`, if it is one: the cost falls along it, Q does not bend it, and it meets no bound. */
export function certifyUnbounded(model: LpModel, ray: Float64Array): Float64Array | undefined {
  const linear = withoutCurvature(model);
  return firstProof(
    ray,
    model.colLower,
    model.colUpper,
    false,
    (direction) => isStraight(model, direction) && provesUnbounded(linear, direction),
  );
}

/** Normalizes the ray, and keeps an entry only if the bound for its sign is finite (or infinite) as required. */
function firstProof(
  ray: Float64Array,
  whenNegative: Float64Array,
  whenPositive: Float64Array,
  finite: boolean,
  proves: (ray: Float64Array) => boolean,
): Float64Array | undefined {
  const largest = maxAbs(ray);
  if (!(largest > 0 && largest < Infinity)) return undefined;
  for (const least of CLEANING) {
    const cleaned = ray.map((entry, k) => {
      const allowed = Number.isFinite(entry < 0 ? whenNegative[k] : whenPositive[k]) === finite;
      return allowed && Math.abs(entry) > least * largest ? entry / largest : 0;
    });
    if (proves(cleaned)) return cleaned;
  }
  return undefined;
}

function provesInfeasible(model: LpModel, y: Float64Array): boolean {
  const { rows, cols, colPtr, rowIdx, values } = model.A;
  let sum = 0;
  let terms = 0;
  let leak = 0;
  for (let i = 0; i < rows; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * (y[i] > 0 ? model.rowLower[i] : model.rowUpper[i]);
    sum += term;
    terms += Math.abs(term);
  }
  for (let j = 0; j < cols; j++) {
    let z = 0;
    let size = 0;
    let largestEntry = 0;
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      z -= values[p] * y[rowIdx[p]];
      size += Math.abs(values[p] * y[rowIdx[p]]);
      largestEntry = Math.max(largestEntry, Math.abs(values[p]));
    }
    if (Math.abs(z) <= ROUNDING * size) continue;
    const bound = z > 0 ? model.colLower[j] : model.colUpper[j];
    if (Number.isFinite(bound)) {
      sum += z * bound;
      terms += size * Math.abs(bound);
    } else leak += Math.abs(z) / largestEntry;
  }
  return sum > ROUNDING * terms + leak * REACH * (1 + largestBound(model));
}

function provesUnbounded(model: LpModel, direction: Float64Array): boolean {
  const { rows, cols, colPtr, rowIdx, values } = model.A;
  const change = new Float64Array(rows);
  const size = new Float64Array(rows);
  const largestEntry = new Float64Array(rows);
  let gain = 0;
  let terms = 0;
  for (let j = 0; j < cols; j++) {
    gain -= model.cost[j] * direction[j];
    terms += Math.abs(model.cost[j] * direction[j]);
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const i = rowIdx[p];
      change[i] += values[p] * direction[j];
      size[i] += Math.abs(values[p] * direction[j]);
      largestEntry[i] = Math.max(largestEntry[i], Math.abs(values[p]));
    }
  }
  let leak = 0;
  for (let i = 0; i < rows; i++) {
    const meetsBound = Number.isFinite(change[i] > 0 ? model.rowUpper[i] : model.rowLower[i]);
    if (meetsBound && Math.abs(change[i]) > ROUNDING * size[i]) leak += Math.abs(change[i]) / largestEntry[i];
  }
  return gain > ROUNDING * terms + leak * REACH * maxAbs(model.cost);
}

function isStraight({ Q }: LpModel, direction: Float64Array): boolean {
  const [sum, terms] = Q ? curvatureAlong(Q, direction) : [0, 0];
  return sum <= STRAIGHT * terms && terms < Infinity;
}
