// A solve as the caller asks for it: one vector or several, with A or a part of the factor, refined or not.

import { invalid, TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { allocate, firstNotFinite, isSeveral, ownVector } from '@taskfront/sparse';
import { checkVector } from '../analysis/input';
import type { SolveOptions } from '../analysis/options';
import type { FrontFactors } from '../fronts/factors';
import type { Solver } from '../methods/solver';
import { applyInverse, sweep } from './inverse';
import { checkApart } from './overlap';
import { type Refined, solveRefined } from './refined-solve';
import { factorizeChecked, isSound } from './singularity';
import { BACKWARD, DIAGONAL, FORWARD } from './sweeps';

export type Vector = ArrayLike<number>;

/** A refined solution with a larger backward error is refused. */
export const WORST_ERROR = 1e-12;
/** Past this error in a row, a more careful factorization is tried first. */
const POOR_ROW = 1e-10;
/** A solution whose terms are this many times b calls for the test of singularity, if the pivots did not. */
const SUSPECT = 1e10;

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

function inaccurate(solver: Solver, error: number): TaskfrontError {
  const reached = `Refinement stopped at a backward error of ${error.toExponential(1)}`;
  if (solver.zeros(0).length === 0) return new TaskfrontError('INACCURATE', `${reached}. ${solver.advice}`);
  const cause = 'the matrix is singular, and the right-hand side is not in its range, so there is no solution';
  return new TaskfrontError('SINGULAR', `${reached}: ${cause}.`);
}

/** Throws unless the solutions are right, or a more careful factorization has been made for another try. */
function* accept(solver: Solver, found: Refined, signal: AbortSignal | undefined): Steps<boolean> {
  const error = Math.max(found.backwardError, found.byRowNorms);
  const suspect = found.amplification > SUSPECT && !solver.proven;
  if (suspect) solver.proven = yield* isSound(solver, signal);
  const singular = suspect && !solver.proven;
  if (!singular && error <= WORST_ERROR && found.byRows <= POOR_ROW) return true;
  if (Number.isNaN(error)) throw overflowed();
  if ((singular || solver.zeros(0).length === 0) && solver.tighten(singular)) {
    yield* factorizeChecked(solver, { signal });
    return false;
  }
  if (singular) throw solver.refusal();
  if (error <= WORST_ERROR) return true;
  throw inaccurate(solver, error);
}

/** As an LDLᵀ, a diagonal matrix is all D. Returns whether the results are finite. */
function divideByDiagonal({ matrix, factors, scaling }: Solver, vectors: Float64Array[]): boolean {
  for (const [k, i] of factors.order(0).entries()) {
    const scale = scaling?.rows[i] ?? 1;
    const pivot = scale * matrix.get(i, i) * scale;
    for (const vector of vectors) vector[k] = pivot === 0 ? 0 : vector[k] / pivot;
  }
  return vectors.every((vector) => firstNotFinite(vector) < 0);
}

function* solveWithPart(solver: Solver, vectors: Float64Array[], { system, signal }: SolveOptions): Steps<boolean> {
  if (solver.kind === 'diagonal') return system !== 'D' || divideByDiagonal(solver, vectors);
  if (!solver.matrix.symmetric)
    throw invalid(`system '${system}' needs a Cholesky or LDLᵀ factor. parts() gives L and U.`);
  const placement = { rows: (solver.factors as FrontFactors).labels(0), scale: undefined };
  const passes = system === 'L' ? FORWARD : system === 'D' ? DIAGONAL : BACKWARD;
  return yield* sweep(solver, vectors, { passes, from: placement, to: placement, signal });
}

/** Solves in place. Returns what refinement found, if it ran. */
export function* solveInPlace(
  solver: Solver,
  vectors: Float64Array[],
  options: SolveOptions,
): Steps<Refined | undefined> {
  const { system = 'A', signal, transpose } = options;
  const call = { transposed: transpose, signal, isPart: vectors.length > 1 };
  if (system !== 'A' && (options.refine || transpose)) {
    throw invalid(`${transpose ? 'transpose' : 'refine'} applies to system 'A', not '${system}'.`);
  }
  if (system === 'A' && (options.refine ?? solver.refines)) {
    return yield* solveRefined(solver, vectors, call, (found) => accept(solver, found, signal));
  }
  const finite = yield* system === 'A' ? applyInverse(solver, vectors, call) : solveWithPart(solver, vectors, options);
  if (!finite) throw overflowed();
  return undefined;
}
