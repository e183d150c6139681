// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import { beginCall } from '@taskfront/runtime';
import { type LpMethodName, type LpOptions, takeLpOptions, warnOfIdleOptions } from '../method/lp-options';
import { Monitor } from '../method/monitor';
import { describeBasis, encodeBasis, type LpBasis } from '../problem/basis';
import { BASIC, type LpModel, type LpStatus, withoutPoint } from '../problem/model';
import { type LpProblem, toModel } from '../problem/problem';
import { checkConvexity, type QpProblem, toQuadraticModel } from '../problem/quadratic';
import { type Job, type Settlement, settle } from './attempts';
import { evaluate, type LpResiduals } from './residuals';

/** Unless the status is 'optimal', the vectors describe the simplex's last vertex, or the interior point's best iterate. */
export interface LpResult {
  status: LpStatus;
  /** c·x + ½ xᵀQx + offset; NaN when infeasible, and ±Infinity when unbounded. */
  objective: number;
  x: Float64Array<ArrayBuffer>;
  /** A x. */
  rowActivity: Float64Array<ArrayBuffer>;
  /** The rate at which the objective changes with each row's binding bound. */
  duals: Float64Array<ArrayBuffer>;
  /** c + Q x − Aᵀ duals. */
  reducedCosts: Float64Array<ArrayBuffer>;
  residuals: LpResiduals;
  /** Simplex only. */
  basis?: LpBasis;
  /** The proof: multipliers of the rows when infeasible, a direction of x when unbounded. */
  ray?: Float64Array<ArrayBuffer>;
  method: LpMethodName;
  iterations: number;
  seconds: number;
}

/** Solves a linear program. 'optimal', 'infeasible' and 'unbounded' are checked on the problem as it was given. */
export async function solveLp(problem: LpProblem, options: LpOptions = {}): Promise<LpResult> {
  warnOfExtraArguments('solveLp', arguments, 2);
  const own = takeLpOptions('solveLp', options);
  return await beginCall(own.normal?.runtime, () => solve(problem, toModel, own.method ?? 'simplex', own));
}

/** Solves a convex quadratic program by the interior-point method, and checks the answer as `solveLp` does. */
export async function solveQp(problem: QpProblem, options: LpOptions = {}): Promise<LpResult> {
  warnOfExtraArguments('solveQp', arguments, 2);
  const own = takeLpOptions('solveQp', options);
  return await beginCall(own.normal?.runtime, () =>
    solve(problem, toQuadraticModel, own.method ?? (own.basis ? 'simplex' : 'ipm'), own),
  );
}

async function solve(
  problem: QpProblem,
  takeIn: typeof toModel,
  method: LpMethodName,
  options: LpOptions,
): Promise<LpResult> {
  options.signal?.throwIfAborted();
  const monitor = new Monitor(options);
  const model = takeIn(problem);
  const { Q } = model;
  if (Q && method !== 'ipm') {
    throw invalid(`The simplex method takes no Q: use method: 'ipm'${options.basis ? ', and give no basis' : ''}.`);
  }
  if (options.basis && method !== 'simplex')
    throw invalid("Only the simplex method starts from a basis: use method: 'simplex'.");
  const start = options.basis && encodeBasis(options.basis, model.A);
  warnOfIdleOptions(options, method);
  const job: Job = { sign: problem.sense === 'max' ? -1 : 1, method, options, monitor };
  const { denseMethod, ...solver } = options.normal ?? {};
  const terms = { sense: problem.sense, colNames: Q && Array.from(problem.colNames ?? []) };
  const limit = Q && (await monitor.inTime(() => checkConvexity(Q, terms, { ...solver, signal: monitor.signal })));
  const settlement =
    limit || hasCrossedBounds(model)
      ? { outcome: withoutPoint(model, limit || 'infeasible') }
      : await settle(model, job, start);
  return { ...present(model, job, settlement), method, iterations: monitor.iterations, seconds: monitor.seconds };
}

function hasCrossedBounds({ colLower, colUpper, rowLower, rowUpper }: LpModel): boolean {
  return colLower.some((lower, j) => lower > colUpper[j]) || rowLower.some((lower, i) => lower > rowUpper[i]);
}

function present(
  model: LpModel,
  { sign }: Job,
  { outcome, evaluation }: Settlement,
): Omit<LpResult, 'method' | 'iterations' | 'seconds'> {
  const { status, x, basis, ray } = outcome;
  const { objective, rowActivity, reducedCosts, residuals } = evaluation ?? evaluate(model, outcome);
  const duals = new Float64Array(outcome.y.length);
  // Adding 0 turns -0 into 0.
  for (let i = 0; i < duals.length; i++) duals[i] = sign * outcome.y[i] + 0;
  for (let j = 0; j < x.length; j++) {
    x[j] += 0;
    reducedCosts[j] = status === 'optimal' && basis?.[j] === BASIC ? 0 : sign * reducedCosts[j] + 0;
  }
  const value = status === 'infeasible' ? NaN : status === 'unbounded' ? -Infinity : objective;
  return {
    status,
    objective: sign * value + 0,
    x: x.slice(),
    rowActivity,
    duals,
    reducedCosts,
    residuals,
    ...(basis && { basis: describeBasis(basis, x.length) }),
    ...(ray && { ray: ray.slice() }),
  };
}
