// A solve as the caller asks for it: with A or a part of the factor, refined or not. One that fails may factorize again.

import { invalid, TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import { firstNotFinite } from '@taskfront/sparse';
import type { SolveOptions } from '../analysis/options';
import { BACKWARD, DIAGONAL, FORWARD } from '../numeric/engine';
import { applyInverse } from '../solve/factorization';
import { type Refined, SUSPECT } from '../solve/measures';
import { solveRefined } from '../solve/refined-solve';
import { listRightHandSides, overflowed, WORST_ERROR } from '../solve/sides';
import { isSound } from '../solve/singularity';
import { factorizeUntilAccepted } from './loop';
import type { Solver } from './methods/solver';

/** Past this error in a row, a more careful factorization is tried first. */
const POOR_ROW = 1e-10;

function inaccurate(solver: Solver, error: number): TaskfrontError {
  const reached = `Refinement stopped at a backward error of ${error.toExponential(1)}`;
  if (solver.zeros(0).length === 0) return new TaskfrontError('INACCURATE', `${reached}. ${solver.advice}`);
  const cause = 'the matrix is singular, and the right-hand side is not in its range, so there is no solution';
  return new TaskfrontError('SINGULAR', `${reached}: ${cause}.`);
}

export function needsOwner(): TaskfrontError {
  const cause =
    'This right-hand side needs a more careful factorization, which a reader of a shared factor cannot make';
  return new TaskfrontError('INACCURATE', `${cause}. Solve for it with the factor's owner, and share that again.`);
}

/** Throws unless the solutions are right, or a more careful factorization has been made for another try. */
function* accept(solver: Solver, found: Refined, signal: AbortSignal | undefined): Steps<boolean> {
  const error = Math.max(found.backwardError, found.byRowNorms);
  const suspect = found.amplification > SUSPECT && !solver.proven;
  if (suspect) solver.proven = yield* isSound(solver, signal);
  const singular = suspect && !solver.proven;
  if (!singular && error <= WORST_ERROR && found.byRows <= POOR_ROW) return true;
  if (Number.isNaN(error)) throw overflowed();
  const mayHelp = singular || solver.zeros(0).length === 0;
  if (mayHelp && solver.isReader && solver.mayIncreaseQuality(singular)) throw needsOwner();
  if (mayHelp && !solver.isReader && solver.increaseQuality(singular)) {
    yield* factorizeUntilAccepted(solver, { signal });
    return false;
  }
  if (singular) throw solver.refusal();
  if (error <= WORST_ERROR) return true;
  throw inaccurate(solver, error);
}

/** As an LDLᵀ, a diagonal matrix is all D. Returns whether the results are finite. */
function divideByDiagonal({ matrix, engine, scaling }: Solver, vectors: Float64Array[]): boolean {
  for (const [k, i] of engine.order(0).entries()) {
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
  const passes = system === 'L' ? FORWARD : system === 'D' ? DIAGONAL : BACKWARD;
  return yield* solver.engine.substitute(vectors, passes, { inFactorOrder: true, signal });
}

/** Whether `solveDirectly` can serve. */
export const isDirect = ({ engine, refines, matrix }: Solver, b: unknown, options: SolveOptions): b is Float64Array =>
  b instanceof Float64Array &&
  b.length === matrix.cols &&
  Boolean(engine.stages) &&
  (options.system ?? 'A') === 'A' &&
  !(options.refine ?? refines);

/** Without the passes that check b and copy it to x, which would keep many threads waiting. It reads b at once. */
export function* solveDirectly(
  solver: Solver,
  b: Float64Array,
  x: Float64Array,
  options: SolveOptions,
): Steps<undefined> {
  if (yield* applyInverse(solver, [x], { transposed: options.transpose, signal: options.signal, from: b })) return;
  listRightHandSides(b, b.length);
  throw overflowed();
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
