// The caller's right-hand sides, and the arrays for their solutions.

import { invalid, TaskfrontError } from '@taskfront/errors';
import { allocate, isSeveral, ownVector } from '@taskfront/sparse';
import { checkVector } from '../analysis/input';
import { checkApart } from './overlap';

export type Vector = ArrayLike<number>;

/** A refined solution with a larger backward error is refused. */
export const WORST_ERROR = 1e-12;

/** The right-hand sides as a list, checked and not copied. */
export function listRightHandSides(b: Vector | readonly Vector[], n: number): Vector[] {
  if (!isSeveral(b, n)) return [checkedSide(b, n, 'the right-hand side')];
  return Array.from(b, (given, c) => checkedSide(given, n, `right-hand side ${c}`));
}

function checkedSide(given: Vector, n: number, name: string): Vector {
  const vector = ownVector(given, name);
  checkVector(vector, n, name);
  return vector;
}

/** The arrays for `count` solutions of length n: new ones, or those of the option `out`. */
export function outputsFor(count: number, n: number, several: boolean, out: unknown): Float64Array[] {
  if (out === undefined) return Array.from({ length: count }, () => allocate(Float64Array, n));
  const targets = several ? out : [out];
  const fits = (x: unknown): boolean => x instanceof Float64Array && x.length === n;
  if (Array.isArray(targets) && targets.length === count && targets.every(fits)) return targets.slice();
  throw invalid(`out must be ${several ? `an array of ${count} Float64Arrays` : 'a Float64Array'} of length ${n}.`);
}

/** The right-hand sides, checked and not copied, and the arrays that will hold their solutions. */
export function pairWithOutputs(b: Vector | readonly Vector[], n: number, out?: unknown): [Vector[], Float64Array[]] {
  const given = listRightHandSides(b, n);
  const targets = outputsFor(given.length, n, isSeveral(b, n), out);
  if (out !== undefined) checkApart(given, targets);
  return [given, targets];
}

export function moveSides(given: Vector[], targets: Float64Array[]): Float64Array[] {
  for (let c = 0; c < given.length; c++) if (targets[c] !== given[c]) targets[c].set(given[c]);
  return targets;
}

/** Checked copies of the right-hand sides. */
export const takeRightHandSides = (b: Vector | readonly Vector[], n: number): Float64Array[] =>
  moveSides(...pairWithOutputs(b, n));

export function overflowed(): TaskfrontError {
  return new TaskfrontError('INACCURATE', 'The solution overflows a double. Scale the matrix or the right-hand side.');
}
