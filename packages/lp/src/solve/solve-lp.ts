// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { invalid, warnOfExtraArguments } from '@taskfront/errors';
import { beginCall } from '@taskfront/runtime';
import { ipm } from '../ipm/ipm';
import { describeBasis, encodeBasis, type LpBasis } from '../problem/basis';
import {
  BASIC,
  isSettled,
  type LpModel,
  type LpStatus,
  type Outcome,
  type Reduction,
  withoutPoint,
} from '../problem/model';
import { type LpProblem, toModel } from '../problem/problem';
import { checkConvexity, type QpProblem, toQuadraticModel } from '../problem/quadratic';
import { reduce } from '../reduce/reduce';
import { scale } from '../reduce/scale';
import { simplex } from '../simplex/simplex';
import { certifyInfeasible, certifyUnbounded } from './certificates';
import { type LpMethodName, type LpOptions, takeLpOptions, warnOfIdleOptions } from './lp-options';
import type { LpMethod } from './method';
import { Monitor } from './monitor';
import { evaluate, type LpResiduals, worstResidual } from './residuals';

const METHODS: Record<LpMethodName, LpMethod> = { simplex, ipm };
/** A round of presolve costs about one iteration of the interior point, which is a larger share of that method's time. */
const LEAST_GAIN: Record<LpMethodName, number> = { simplex: 0.01, ipm: 0.04 };
const DEFAULT_TOLERANCE = 1e-7;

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
  const job: Job = { model, sign: problem.sense === 'max' ? -1 : 1, method, options, monitor };
  const { denseMethod, ...solver } = options.normal ?? {};
  const terms = { sense: problem.sense, colNames: Q && Array.from(problem.colNames ?? []) };
  const limit = Q && (await monitor.inTime(() => checkConvexity(Q, terms, { ...solver, signal: monitor.signal })));
  const outcome =
    limit || hasCrossedBounds(model) ? withoutPoint(model, limit || 'infeasible') : await settle(job, start);
  return { ...present(job, outcome), method, iterations: monitor.iterations, seconds: monitor.seconds };
}

async function settle(job: Job, start: Uint8Array | undefined): Promise<Outcome> {
  const usePresolve = job.options.presolve !== false && !start;
  const first = await attempt(job, usePresolve, start);
  if (first.status !== 'numerical-failure' || !usePresolve) return first;
  // Postsolve can magnify residuals, so a failure gets a second try on the whole problem.
  const second = await attempt(job, false, first.basis);
  if (isSettled(second.status) || second.basis) return second;
  const [before, after] = [first, second].map((point) => worstResidual(evaluate(job.model, point).residuals));
  return before < after ? { ...first, status: second.status } : second;
}

interface Job {
  model: LpModel;
  /** -1 when the caller maximizes. */
  sign: number;
  method: LpMethodName;
  options: LpOptions;
  monitor: Monitor;
}

async function attempt(job: Job, usePresolve: boolean, start: Uint8Array | undefined): Promise<Outcome> {
  const { model, options, monitor } = job;
  const presolved =
    usePresolve && !monitor.isLate ? await reduce(model, LEAST_GAIN[job.method], monitor) : unchanged(model);
  if (monitor.shouldPause) await monitor.pause();
  const scaled =
    options.scale === false || monitor.isLate
      ? { ...unchanged(presolved.model), objectiveScale: 1 }
      : scale(presolved.model);
  monitor.objectiveFactor = job.sign / scaled.objectiveScale;
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  const restore = (outcome: Outcome): Outcome => presolved.restore(scaled.restore(outcome));
  const error = (claim: Outcome): number => check(model, restore(claim)).error;

  const outcome = restore(await METHODS[job.method](scaled.model, { options, monitor, tolerance, start, error }));
  if (outcome.status === 'iteration-limit' || outcome.status === 'time-limit') return outcome;
  const verdict = check(model, outcome);
  if (verdict.error <= tolerance) return { ...outcome, ray: verdict.ray };
  return { ...outcome, status: 'numerical-failure', ray: undefined };
}

function check(model: LpModel, claim: Outcome): { error: number; ray?: Float64Array } {
  if (claim.status === 'optimal') return { error: worstResidual(evaluate(model, claim).residuals) };
  if (claim.status === 'infeasible' && claim.ray) {
    const ray = certifyInfeasible(model, claim.ray);
    if (ray) return { error: 0, ray };
  }
  if (claim.status === 'unbounded' && claim.ray) {
    const ray = certifyUnbounded(model, claim.ray);
    if (ray) return { error: evaluate(model, claim).residuals.primal, ray };
  }
  return { error: Infinity };
}

function unchanged(model: LpModel): Reduction {
  return { model, restore: (outcome) => outcome };
}

function hasCrossedBounds({ colLower, colUpper, rowLower, rowUpper }: LpModel): boolean {
  return colLower.some((lower, j) => lower > colUpper[j]) || rowLower.some((lower, i) => lower > rowUpper[i]);
}

function present({ model, sign }: Job, outcome: Outcome): Omit<LpResult, 'method' | 'iterations' | 'seconds'> {
  const { status, x, basis, ray } = outcome;
  const { objective, rowActivity, reducedCosts, residuals } = evaluate(model, outcome);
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
