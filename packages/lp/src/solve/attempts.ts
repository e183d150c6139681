// Runs a method on the model in one guise after another, until an answer passes its check on the model itself.
import { ipm } from '../ipm/ipm';
import type { LpMethodName, LpOptions } from '../method/lp-options';
import { isClearlyLess, type LpMethod } from '../method/method';
import type { Monitor } from '../method/monitor';
import { isSettled, type LpModel, type Outcome, type Reduction, withoutPoint } from '../problem/model';
import { withBoundsMet, withoutDistantBounds } from '../reduce/distant-bounds';
import { withoutDust } from '../reduce/dust';
import { recentred } from '../reduce/origin';
import { reduce } from '../reduce/reduce';
import { inUnits, scale } from '../reduce/scale';
import { naturalUnits, STAND_IN, spreadOf } from '../reduce/units';
import { simplex } from '../simplex/simplex';
import { certifyInfeasible } from './certificates';
import { type Checked, check } from './check';
import { independentParts } from './parts';
import { evaluate, worstResidual } from './residuals';

const METHODS: Record<LpMethodName, LpMethod> = { simplex, ipm };
/** A round of presolve costs about one iteration of the interior point, which is a larger share of that method's time. */
const LEAST_GAIN: Record<LpMethodName, number> = { simplex: 0.01, ipm: 0.04 };
const DEFAULT_TOLERANCE = 1e-7;
const ALMOST = 1e-4;
/** A bound this many times the typical size of its line is left out until an answer breaks it. */
const DISTANT = 1e7;
/** After this many answers that broke such bounds, all come back. */
const MOST_RELAXATIONS = 4;
/** Data that spread wider than this are put in natural units first. Others keep the caller's, which presolve does better in. */
const WILD = 1e13;

export interface Job {
  /** -1 when the caller maximizes. */
  sign: number;
  method: LpMethodName;
  options: LpOptions;
  monitor: Monitor;
  /** A model that stands for the caller's, and the error that an optimum of it has there. */
  standIn?: { model: LpModel; error(outcome: Outcome): number };
}

export type Settlement = Omit<Checked, 'error'>;

interface Plan {
  isWild: boolean;
  isNatural: boolean;
  presolves: boolean;
  scales: boolean;
}

/** Moving the origin lays bare the rounding in the rows' sides, which may contradict each other. So only an optimum counts. */
export async function settle(model: LpModel, job: Job, start: Uint8Array | undefined): Promise<Settlement> {
  const centred = recentred(model);
  if (centred) {
    const standIn = { model: centred.model, error: (found: Outcome) => check(model, centred.restore(found)).error };
    const outcome = centred.restore((await tryRelaxations(centred.model, { ...job, standIn }, start)).outcome);
    if (outcome.status === 'iteration-limit' || outcome.status === 'time-limit') return { outcome };
    const verdict = outcome.status === 'optimal' ? check(model, outcome) : undefined;
    if (verdict && verdict.error <= (job.options.tolerance ?? DEFAULT_TOLERANCE)) return verdict;
  }
  const first = await tryRelaxations(model, job, start);
  const { status, ray } = first.outcome;
  const swept = status === 'infeasible' || status === 'numerical-failure' ? withoutDust(model) : undefined;
  if (!swept || (ray && certifyInfeasible(swept, ray))) return first;
  const second = await tryRelaxations(swept, job, start);
  return isSettled(second.outcome.status) ? second : first;
}

/** A distant bound comes back only when an answer breaks it, or when there is no answer without it. */
async function tryRelaxations(model: LpModel, job: Job, start: Uint8Array | undefined): Promise<Settlement> {
  let relaxed = job.monitor.isLate ? undefined : relax(model);
  for (let round = 0; relaxed && round < MOST_RELAXATIONS; round++) {
    const settlement = await tryPlans(relaxed, job, start);
    const { outcome } = settlement;
    if (outcome.status === 'numerical-failure') {
      const unrelaxed = await tryPlans(model, job, start);
      // Nothing has shown that those bounds bind, so a huge point may only have drifted towards them.
      return blurOf(unrelaxed) > 1 ? settlement : unrelaxed;
    }
    const tighter: LpModel | undefined = isFeasible(outcome) ? withBoundsMet(model, relaxed, outcome) : undefined;
    if (!tighter) return settlement;
    relaxed = tighter;
  }
  return await tryPlans(model, job, start);
}

function isFeasible({ status }: Outcome): boolean {
  return status === 'optimal' || status === 'unbounded';
}

function relax(model: LpModel): LpModel | undefined {
  const { colLower, colUpper, rowLower, rowUpper } = model;
  const spread = spreadOf(colLower, colUpper, rowLower, rowUpper, Float64Array.of(1));
  if (spread < DISTANT && spreadOf(model.A.values) < WILD) return undefined;
  const { sizes } = naturalUnits(model);
  return withoutDistantBounds(model, (line) => Math.min(DISTANT * sizes[line], STAND_IN));
}

function hasWildData({ A, Q, cost, colLower, colUpper, rowLower, rowUpper }: LpModel): boolean {
  const kinds = [[A.values], [cost, Q?.values ?? cost], [colLower, colUpper, rowLower, rowUpper]];
  return kinds.some((vectors) => spreadOf(...vectors) > WILD);
}

function plansFor(model: LpModel, options: LpOptions, isWarm: boolean): Plan[] {
  const isWild = hasWildData(model);
  const scales = options.scale !== false;
  const presolving = options.presolve !== false && !isWarm ? [true, false] : [false];
  // Postsolve can magnify residuals, so a failure gets a second try on the whole problem.
  const given = presolving.map((presolves) => ({ isWild, isNatural: false, presolves, scales }));
  if (!scales) return given;
  const natural = [
    { isWild, isNatural: true, presolves: presolving[0], scales: true },
    { isWild, isNatural: true, presolves: false, scales: false },
  ];
  return isWild ? [...natural, ...given] : [...given, ...natural];
}

/** An answer that is rough or blurred stands only if no plan gives a better one. */
async function tryPlans(model: LpModel, job: Job, start: Uint8Array | undefined): Promise<Settlement> {
  const errorOf = (outcome: Outcome): number => worstResidual(evaluate(model, outcome).residuals);
  const doubtOf = (answer: Settlement): number => (blurOf(answer) > 1 ? blurOf(answer) : errorOf(answer.outcome));
  let doubtful: Settlement | undefined;
  let nearest: Outcome | undefined;
  for (const [k, plan] of plansFor(model, job.options, start !== undefined).entries()) {
    const byParts = k === 1 && job.method === 'ipm' ? await tryParts(model, job) : undefined;
    if (byParts) return byParts;
    const settlement = await attempt(model, job, plan, plan.presolves ? undefined : (nearest?.basis ?? start));
    const { outcome } = settlement;
    if (isSettled(outcome.status)) {
      if (!outcome.isRough && (outcome.basis || blurOf(settlement) <= 1)) return settlement;
      if (!doubtful || isClearlyLess(doubtOf(settlement), doubtOf(doubtful))) doubtful = settlement;
      continue;
    }
    const isNearer = !nearest || outcome.basis || !(errorOf(nearest) < errorOf(outcome));
    nearest = { ...(isNearer ? outcome : (nearest as Outcome)), status: outcome.status };
    if (outcome.status !== 'numerical-failure') break;
  }
  if (!doubtful || !nearest) return doubtful ?? { outcome: nearest as Outcome };
  // A modest point that all but passes shows that the optimum is not far out.
  const { residuals, blur } = evaluate(model, nearest);
  return blurOf(doubtful) > 1 && blur <= 1 && worstResidual(residuals) < ALMOST ? { outcome: nearest } : doubtful;
}

/** The optimum, if the model falls into parts and each has one. */
async function tryParts(model: LpModel, job: Job): Promise<Settlement | undefined> {
  const parts = independentParts(model);
  if (parts.length === 0) return undefined;
  const claim = withoutPoint(model, 'optimal');
  for (const { model: part, cols, rows } of parts) {
    const { status, x, y } = (await tryPlans(part, job, undefined)).outcome;
    if (status !== 'optimal') return undefined;
    for (const [k, j] of cols.entries()) claim.x[j] = x[k];
    for (const [k, i] of rows.entries()) claim.y[i] = y[k];
  }
  const verdict = check(model, claim);
  return verdict.error <= (job.options.tolerance ?? DEFAULT_TOLERANCE) ? verdict : undefined;
}

function blurOf({ evaluation }: Settlement): number {
  return evaluation?.blur ?? 0;
}

async function attempt(model: LpModel, job: Job, plan: Plan, start: Uint8Array | undefined): Promise<Settlement> {
  const { options, monitor } = job;
  const unchanged = (of: LpModel) => ({ model: of, restore: (outcome: Outcome) => outcome, objectiveScale: 1 });
  const natural =
    plan.isNatural && !monitor.isLate ? inUnits(model, naturalUnits(model, !plan.scales)) : unchanged(model);
  const presolved: Reduction =
    plan.presolves && !monitor.isLate
      ? await reduce(natural.model, LEAST_GAIN[job.method], monitor)
      : unchanged(natural.model);
  if (monitor.shouldPause) await monitor.pause();
  const scaled = plan.scales && !monitor.isLate ? scale(presolved.model) : unchanged(presolved.model);
  monitor.objectiveFactor = job.sign / (scaled.objectiveScale * natural.objectiveScale);
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE;
  const restore = (outcome: Outcome): Outcome => natural.restore(presolved.restore(scaled.restore(outcome)));
  const verdicts = new WeakMap<Outcome, Checked>();
  const verdictOn = (claim: Outcome): Checked => {
    const verdict = verdicts.get(claim) ?? check(model, { ...restore(claim), isRough: claim.isRough });
    verdicts.set(claim, verdict);
    return verdict;
  };
  // A few more iterations cost less than an answer that the caller's model then refuses.
  const error = (claim: Outcome): number => {
    const { error: own, outcome } = verdictOn(claim);
    const { standIn } = job;
    return standIn?.model === model && outcome.status === 'optimal' && own <= tolerance
      ? Math.max(own, standIn.error(outcome))
      : own;
  };
  const blur = (claim: Outcome): number => blurOf(verdictOn(claim));

  const context = { options, monitor, tolerance, isWild: plan.isWild, start, error, blur };
  const claim = await METHODS[job.method](scaled.model, context);
  const verdict = isSettled(claim.status) ? verdictOn(claim) : undefined;
  if (verdict && verdict.error <= tolerance) return verdict;
  return { outcome: { ...restore(claim), status: verdict ? 'numerical-failure' : claim.status, ray: undefined } };
}
