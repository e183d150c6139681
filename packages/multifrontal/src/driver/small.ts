// The short way for one `solve` of a tiny system. Whatever it cannot vouch for goes the usual way, which also words every error.

import { compiled, realScratch, scratch } from '@taskfront/loops';
import {
  BlockMatrix,
  bothTriangles,
  checkStructure,
  findEntry,
  firstNotFinite,
  type Scalable,
  SparseMatrix,
} from '@taskfront/sparse';
import type { MethodOptions } from '../analysis/options';
import { withLoopsNow } from '../analysis/pooled-loops';
import { isNearlyFull, SmallSystem } from '../solve/small-system';

/** Past these, the usual way takes less than twice as long. */
const LARGEST_ORDER = 400;
const MOST_ENTRIES = 4000;
const LARGEST_FULL = 160;

const isSmall = ({ rows, cols, colPtr }: SparseMatrix): boolean =>
  rows === cols && cols > 0 && (cols <= LARGEST_FULL || (cols <= LARGEST_ORDER && colPtr[cols] <= MOST_ENTRIES));

/** Of a matrix with both triangles: for each entry, where its mirror image is; or -1. */
export function mirrorsOf(A: Scalable): Int32Array {
  const { cols, colPtr, rowIdx } = A;
  const mirrors = scratch(colPtr[cols]);
  for (let j = 0; j < cols; j++)
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) mirrors[p] = findEntry(A, j, rowIdx[p]);
  return mirrors;
}

export function isMirrored(values: Float64Array, mirrors: Int32Array): boolean {
  for (let p = 0; p < mirrors.length; p++) if (mirrors[p] < 0 || values[p] !== values[mirrors[p]]) return false;
  return true;
}

/** Empty if there is any doubt. */
function solveSmallOnce(A: Scalable, b: Float64Array, needsSymmetry: boolean, isDefinite: boolean): Float64Array {
  const none = realScratch(0);
  if (firstNotFinite(A.values) >= 0 || firstNotFinite(b) >= 0) return none;
  if (needsSymmetry && !A.symmetric && !isMirrored(A.values, mirrorsOf(A))) return none;
  const { cols: n } = A;
  const whole = bothTriangles(A);
  const signs = scratch(isDefinite ? n : 0).fill(1);
  // One that fills in too much is tried again as full.
  for (let isFull = +isNearlyFull(n, whole.colPtr[n]); isFull <= +(n <= LARGEST_FULL); isFull++) {
    const system = new SmallSystem(whole, signs, isFull === 1);
    system.solution.b.set(b);
    if (system.factorize()) return system.solve(true) ? system.solution.x : none;
  }
  return none;
}

const LOOPS = compiled({ solveSmallOnce });

export function hasOnly(options: object, name: string): boolean {
  if (typeof options !== 'object' || options === null) return false;
  for (const given in options) if (given !== name) return false;
  return true;
}

export const viewOf = (A: unknown): unknown => (A instanceof BlockMatrix ? A.view() : A);

export const isNumber = (value: unknown): boolean => typeof value === 'number';

/** The solution, if the system is tiny and plainly sound, and the options name at most a kind. */
export function solveIfSmall(
  given: unknown,
  b: unknown,
  options: MethodOptions,
): Float64Array<ArrayBuffer> | undefined {
  const A = viewOf(given);
  if (!(A instanceof SparseMatrix && A.colPtr && isSmall(A) && hasOnly(options, 'kind'))) return undefined;
  const { kind = 'auto' } = options;
  const needsSymmetry = kind === 'cholesky' || kind === 'ldl';
  const vector = Array.isArray(b) && b.every(isNumber) ? new Float64Array(b) : b;
  if (!(needsSymmetry || kind === 'auto' || kind === 'lu')) return undefined;
  if (!(vector instanceof Float64Array && vector.length === A.cols)) return undefined;
  checkStructure(A);
  return withLoopsNow(0, (loops) => {
    const x = loops.call(LOOPS.solveSmallOnce, A, vector, needsSymmetry, kind === 'cholesky');
    return x.length > 0 ? x.slice() : undefined;
  });
}
