import { TaskfrontError } from '@taskfront/errors';
import { maxAbs } from '../columns';
import type { NormalSettings } from '../normal/options';
import { NormalSystem } from '../normal/system';
import type { LpModel, Outcome } from '../problem/model';
import type { LpProgress } from '../solve/lp-options';
import type { MethodContext } from '../solve/method';
import { Iterate, type Variables } from './iterate';
import { PredictorCorrector } from './predictor-corrector';
import { StandardForm } from './standard-form';
import { start } from './start';

/** A run ends after this many iterations in which neither infeasibility nor μ fell to `PROGRESS` of its least value. */
const PATIENCE = 12;
const PROGRESS = 0.9;
const MOST_ITERATIONS = 300;
/** A point this close to optimal has no digit left to gain. */
const EXHAUSTED = 1e-15;

/** A point on the way, for a judge. */
export interface Station {
  point: Iterate;
  /** The step that led here. */
  direction: Variables;
  /** The worst of the relative infeasibilities and the relative gap, on the model that is being solved. */
  distance: number;
}

export interface Run {
  model: LpModel;
  phase: LpProgress['phase'];
  settings: NormalSettings;
  /** Ends the run with an outcome, or with 'stop' as if it had stalled. */
  judge(station: Station): Outcome | 'stop' | undefined;
}

/** Follows the central path until the judge or a limit ends it. A stall gives 'numerical-failure' and the last point. */
export async function followPath(run: Run, context: MethodContext): Promise<Outcome> {
  const form = new StandardForm(run.model);
  const system = await NormalSystem.analyze(form.A, { ...run.settings, signal: context.options.signal });
  const point = new Iterate(form, system.split.byRows);
  let ending: Outcome | Outcome['status'] = 'numerical-failure';
  try {
    ending = await iterate(run, context, point, system);
  } catch (error) {
    if (!isOverflow(error) || error === context.options.signal?.reason) throw error;
  } finally {
    system.dispose();
  }
  return typeof ending === 'string' ? { status: ending, ...form.point(point.x, point.y) } : ending;
}

/** How the solver refuses numbers that have left the range of a double. */
function isOverflow(error: unknown): boolean {
  return error instanceof TaskfrontError && ['SINGULAR', 'INACCURATE', 'INVALID_INPUT'].includes(error.code);
}

async function iterate(
  { judge, phase }: Run,
  { monitor, options }: MethodContext,
  point: Iterate,
  system: NormalSystem,
): Promise<Outcome | Outcome['status']> {
  const { b, cost } = point.form;
  const [primalScale, dualScale] = [1 + maxAbs(b), 1 + maxAbs(cost)];
  const stepper = new PredictorCorrector(point, system);
  const least = [Infinity, Infinity, Infinity];
  await start(point, system, options.signal);
  for (let count = 0, idle = 0; count < MOST_ITERATIONS && idle < PATIENCE; count++, idle++) {
    const { objective, dualObjective, primalInfeasibility, dualInfeasibility, mu } = point;
    const size = 1 + Math.abs(objective);
    const primal = primalInfeasibility / Math.max(primalScale, maxAbs(point.x));
    const dual = dualInfeasibility / dualScale;
    const distance = Math.max(primal, dual, Math.abs(objective - dualObjective) / size);
    if (!(distance < Infinity)) break;
    const verdict = judge({ point, direction: stepper.direction, distance });
    if (verdict === 'stop') break;
    if (verdict) return verdict;
    for (const [k, measure] of [primalInfeasibility / primalScale, dual, mu].entries()) {
      if (measure > PROGRESS * least[k] || least[k] < (k < 2 ? 1e-12 : EXHAUSTED * 1e-5)) continue;
      least[k] = measure;
      idle = 0;
    }
    if (monitor.shouldPause) await monitor.pause();
    const limit = monitor.limitReached();
    if (limit) return limit;
    await stepper.step(options.signal);
    monitor.countIteration(() => ({
      phase,
      objective: point.objective,
      dualObjective: point.dualObjective,
      primalInfeasibility: point.primalInfeasibility,
      dualInfeasibility: point.dualInfeasibility,
    }));
  }
  return 'numerical-failure';
}
