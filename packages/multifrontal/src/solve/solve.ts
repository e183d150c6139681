// A solve as the caller asks for it: one vector or several, with A or a part of the factor, refined or not.
import { invalid, TaskfrontError } from '@taskfront/errors';
import { allocate } from '@taskfront/sparse';
import type { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import type { SolveOptions } from '../options';
import { finalOrder, inertiaOf } from '../results/pivots';
import type { Refined, Refinement } from './refinement';
import { BACKWARD, DIAGONAL, FORWARD } from './solve-program';
import { checkVector, sweep } from './vectors';

export type Vector = ArrayLike<number>;

/** A refined solution with a larger backward error is refused. */
const WORST_ERROR = 1e-12;

export function isSeveral(b: Vector | readonly Vector[]): b is readonly Vector[] {
  return Array.isArray(b) && typeof b[0] === 'object' && b[0] !== null;
}

function overlap(a: Vector, b: Float64Array): boolean {
  if (!ArrayBuffer.isView(a) || a.buffer !== b.buffer) return false;
  return a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength;
}

/** Checked copies of the right-hand sides, in the arrays that will hold the solutions. */
export function takeRightHandSides(b: Vector | readonly Vector[], n: number, out?: unknown): Float64Array[] {
  const several = isSeveral(b);
  const given = several ? b : [b];
  for (let c = 0; c < given.length; c++)
    checkVector(given[c], n, several ? `right-hand side ${c}` : 'the right-hand side');
  const targets = out === undefined ? given.map(() => allocate(Float64Array, n)) : several ? out : [out];
  const fits = (x: unknown): boolean => x instanceof Float64Array && x.length === n;
  if (!Array.isArray(targets) || targets.length !== given.length || !targets.every(fits)) {
    throw invalid(
      `out must be ${several ? `an array of ${given.length} Float64Arrays` : 'a Float64Array'} of length ${n}.`,
    );
  }
  for (let c = 0; out !== undefined && c < given.length; c++) {
    for (let other = 0; other < given.length; other++) {
      if (other === c || !(overlap(given[other], targets[c]) || overlap(targets[other], targets[c]))) continue;
      throw invalid(`out[${c}] shares memory with vector ${other}. It may share only with its own right-hand side.`, c);
    }
  }
  for (let c = 0; c < given.length; c++) if (targets[c] !== given[c]) targets[c].set(given[c]);
  return targets.slice();
}

export function overflowed(): TaskfrontError {
  return new TaskfrontError('INACCURATE', 'The solution overflows a double. Scale the matrix or the right-hand side.');
}

function inaccurate(solver: Solver, error: number): TaskfrontError {
  if (Number.isNaN(error)) return overflowed();
  const reached = `Refinement stopped at a backward error of ${error.toExponential(1)}`;
  if (inertiaOf(solver).zero > 0) {
    const cause = 'the matrix is singular, and the right-hand side is not in its range, so there is no solution';
    return new TaskfrontError('SINGULAR', `${reached}: ${cause}.`);
  }
  const advice =
    solver.storage.plan.method === 'signed'
      ? 'The signs may be wrong or the regularization too strong: leave out signs to factorize with pivoting, or ' +
        'pass refine: false for the solution of the regularized system.'
      : 'The matrix is too close to singular: regularize it.';
  return new TaskfrontError('INACCURATE', `${reached}. ${advice}`);
}

function* solveWithPart(
  { storage }: Solver,
  vectors: Float64Array[],
  { system, signal }: SolveOptions,
): Steps<boolean> {
  const planned = { rows: finalOrder(storage), scale: undefined };
  const final = { rows: planned.rows.map((_, k) => k), scale: undefined };
  const passes = system === 'L' ? FORWARD : system === 'D' ? DIAGONAL : BACKWARD;
  const how = { passes, from: system === 'L' ? planned : final, to: system === 'Lt' ? planned : final };
  return yield* sweep(storage, vectors, how, signal);
}

/** Solves in place. Returns what refinement found, if it ran. */
export function* solveInPlace(
  solver: Solver,
  refinement: () => Refinement,
  vectors: Float64Array[],
  options: SolveOptions,
): Steps<Refined | undefined> {
  const { system = 'A', signal } = options;
  if (system !== 'A' && options.refine) throw invalid(`refine applies to system 'A', not '${system}'.`);
  if (system === 'A' && (options.refine ?? solver.storage.plan.method !== 'cholesky')) {
    const refined = yield* refinement().solve(vectors, signal);
    if (!(refined.error <= WORST_ERROR)) throw inaccurate(solver, refined.error);
    return refined;
  }
  const finite = yield* system === 'A' ? solver.applyInverse(vectors, signal) : solveWithPart(solver, vectors, options);
  if (!finite) throw overflowed();
  return undefined;
}
