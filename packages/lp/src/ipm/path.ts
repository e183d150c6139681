import { TaskfrontError, warn } from '@taskfront/errors';
import { maxAbs } from '../columns';
import { Systems } from '../kkt/choice';
import type { LpProgress } from '../method/lp-options';
import type { MethodContext } from '../method/method';
import type { Monitor } from '../method/monitor';
import type { Guards } from '../normal/guarded-factor';
import type { NormalSettings } from '../normal/options';
import { type LpModel, type Outcome, withoutPoint } from '../problem/model';
import { Iterate, type Variables } from './iterate';
import { Newton } from './newton';
import { Polish, type Polished } from './polish';
import { PredictorCorrector } from './predictor-corrector';
import { StandardForm } from './standard-form';
import { start } from './start';

/** A run has stalled after this many iterations in which no measure fell to `PROGRESS` of its least value. */
const IDLE_ITERATIONS = 12;
const PROGRESS = 0.9;
/** A relative measure under this has no digit left to gain. */
const EXHAUSTED = 1e-15;
const MOST_ITERATIONS = 300;
/** In predicted nanoseconds for a factorization. */
const CHEAP = 1e4;

export interface Tuning extends Guards {
  /** See Newton. */
  proximal: number;
  settings: NormalSettings;
}

/** A point on the way, for a judge. */
export interface Station {
  point: Iterate;
  /** The step that led here. */
  direction: Variables;
  /** The worst of the relative gap and infeasibilities, on the model that is being solved. */
  distance: number;
  /** Yields ever better solutions on the active set that the point suggests. */
  polish(): AsyncIterable<Polished>;
  /** Whether an iteration takes so little time that a few more do not matter. */
  isCheap: boolean;
}

/** An outcome ends a run, and 'stop' ends it as if it had stalled. */
export type Verdict = Outcome | 'stop' | undefined;

export interface Run {
  model: LpModel;
  phase: LpProgress['phase'];
  tuning: Tuning;
  judge(station: Station): Verdict | Promise<Verdict>;
}

/** Follows the central path until the judge or a limit ends it. A stall gives 'numerical-failure' and the last point. */
export async function followPath(run: Run, context: MethodContext): Promise<Outcome> {
  const { monitor, options } = context;
  const { settings, proximal } = run.tuning;
  if (monitor.shouldPause) await monitor.pause();
  if (monitor.isLate) return withoutPoint(run.model, 'time-limit');
  const form = new StandardForm(run.model);
  const point = new Iterate(form);
  const systems = new Systems(form, { ...settings, signal: monitor.signal }, run.tuning);
  const system = options.system ?? (options.normal?.denseMethod ? 'normal' : 'auto');
  if (form.coupling && (system === 'normal' || system === 'dual-normal')) {
    const name = options.system ? 'system' : 'normal.denseMethod';
    warn(`The option ${name} is ignored: only the augmented system can hold a Q that is not diagonal.`);
  }
  let newton: Newton | undefined;
  const ending = await monitor
    .inTime(async () => {
      const kkt = await systems.choose(system);
      newton = new Newton(point, systems, kkt, proximal);
      return await iterate(run, monitor, point, newton);
    })
    .finally(() => newton?.kkt.dispose());
  return typeof ending === 'string' ? { status: ending, ...form.point(point.x, point.y) } : ending;
}

async function iterate(
  { judge, phase }: Run,
  monitor: Monitor,
  point: Iterate,
  newton: Newton,
): Promise<Outcome | Outcome['status']> {
  const { signal } = monitor;
  const { b, cost } = point.form;
  const [primalScale, dualScale] = [1 + maxAbs(b), 1 + maxAbs(cost)];
  const stepper = new PredictorCorrector(point, newton);
  const isCheap = newton.kkt.cost.factorization < CHEAP;
  async function* polish(): AsyncIterable<Polished> {
    try {
      yield* new Polish(point, stepper.direction, newton, isCheap).run(signal);
    } catch (error) {
      throwUnlessOverflow(error, signal);
    }
  }
  const least = [Infinity, Infinity, Infinity];
  if ((await unlessOverflow(start(point, newton.kkt, signal), signal)) === 'overflow') return 'numerical-failure';
  for (let count = 0, idle = 0; count < MOST_ITERATIONS && idle < IDLE_ITERATIONS; count++, idle++) {
    const { objective, dualObjective, primalInfeasibility, dualInfeasibility, mu } = point;
    const size = 1 + Math.abs(objective);
    const dual = dualInfeasibility / dualScale;
    const gap = Math.abs(objective - dualObjective) / size;
    const distance = Math.max(primalInfeasibility / Math.max(primalScale, point.primalSize), dual, gap);
    if (!(distance < Infinity)) break;
    const verdict = await judge({ point, direction: stepper.direction, distance, polish, isCheap });
    if (verdict === 'stop') break;
    if (verdict) return verdict;
    for (const [k, measure] of [primalInfeasibility / primalScale, dual, mu].entries()) {
      if (measure > PROGRESS * least[k] || least[k] < EXHAUSTED * (k < 2 ? 1 : size)) continue;
      least[k] = measure;
      idle = 0;
    }
    if (monitor.shouldPause) await monitor.pause();
    const limit = monitor.limitReached();
    if (limit) return limit;
    let isAccurate = await unlessOverflow(stepper.aim(signal), signal);
    while (isAccurate !== true && (await newton.escalate()))
      isAccurate = await unlessOverflow(stepper.aim(signal), signal);
    if (isAccurate === 'overflow') break;
    stepper.advance();
    monitor.countIteration(() => ({
      phase,
      system: newton.kkt.name,
      objective: point.objective,
      dualObjective: point.dualObjective,
      primalInfeasibility: point.primalInfeasibility,
      dualInfeasibility: point.dualInfeasibility,
    }));
  }
  return 'numerical-failure';
}

async function unlessOverflow<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result | 'overflow'> {
  try {
    return await work;
  } catch (error) {
    throwUnlessOverflow(error, signal);
    return 'overflow';
  }
}

/** The solver refuses numbers that have left the range of a double. Its options passed in the analysis. */
function throwUnlessOverflow(error: unknown, signal: AbortSignal | undefined): void {
  signal?.throwIfAborted();
  if (!(error instanceof TaskfrontError && ['SINGULAR', 'INACCURATE', 'INVALID_INPUT'].includes(error.code)))
    throw error;
}
