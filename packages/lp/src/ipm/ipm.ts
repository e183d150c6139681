import { isSettled, type LpModel, type Outcome, withoutCurvature, withoutPoint } from '../problem/model';
import type { MethodContext } from '../solve/method';
import { leastViolation, steepestRay, withoutDistantBounds } from './auxiliary';
import type { Iterate } from './iterate';
import { followPath, type Station, type Tuning, type Verdict } from './path';
import type { StandardForm } from './standard-form';

/** More regularization steadies the factor, and less keeps the step true. A problem that defeats one gets the next. */
const FIRST_TUNING = { proximal: 1e-11, lift: 1e-15, dependent: 1e-15 };
const OTHER_TUNINGS = [
  { proximal: 1e-8, lift: 1e-13, dependent: 1e-15 },
  { proximal: 1e-16, lift: 0, dependent: 1e-14 },
];
/** The later runs leave dense columns untreated, which is more stable, up to this many rows. */
const MOST_DENSE_ROWS = 4000;
/** A point is checked on the caller's problem once it is within this multiple of the tolerance on the model. */
const NEAR = 10;
/** A point whose error is this share of the tolerance is final. One that only passes gets a few more iterations. */
const AMPLE_MARGIN = 0.1;
const POLISHING_ITERATIONS = 3;
/** A quadratic program's objective counts as tiny down to this, and its run goes on while μ falls to this share each step. */
const LEAST_OBJECTIVE = 1e-10;
const SHARPENING = 0.7;
/** Once the objectives have crossed, a vector this large may be a ray. It is checked again when it has grown. */
const DIVERGING = 1e4;
const GROWTH = 2;
/** Past this, a run whose rays still fail their check gives way to the auxiliary problems. */
const DIVERGED = 1e30;
/** An auxiliary problem this close to its optimum has shown all that it can. */
const SETTLED = 1e-14;
/** A total violation of this share of the tolerance is small enough on the caller's problem too. */
const FEASIBLE = 1e-4;

/** The primal-dual interior-point method. When its path leads nowhere, two auxiliary problems find out why. */
export async function ipm(model: LpModel, context: MethodContext): Promise<Outcome> {
  const given = context.options.normal ?? {};
  const cautious = model.A.rows > MOST_DENSE_ROWS ? given : { denseMethod: 'none' as const, ...given };
  const first = { ...FIRST_TUNING, settings: given };
  const nearest = new Nearest();
  const runs = [first, ...OTHER_TUNINGS.map((tuning) => ({ ...tuning, settings: cautious }))].map(
    (tuning) => () => new Search(model, context, nearest, tuning).run(),
  );
  // Its answer is checked on the caller's problem. It comes first with a Q, whose products lose all digits far out.
  const relaxed = async (): Promise<Outcome | undefined> => {
    const near = withoutDistantBounds(model);
    const own = new Nearest();
    return near && own.orSettled(await new Search(near, context, own, first).optimize(true));
  };
  let outcome = withoutPoint(model, 'numerical-failure');
  for (const run of model.Q ? [relaxed, ...runs] : [...runs, relaxed]) {
    outcome = (await run()) ?? outcome;
    if (outcome.status !== 'numerical-failure') break;
  }
  return nearest.orSettled(outcome);
}

/** Whether the gap is wide beside the objective itself. Under an objective of 1 the tolerance alone would leave x rough. */
function isBlunt({ mu, s, objective, form }: Iterate, tolerance: number): boolean {
  return (
    mu * s.length > tolerance * (LEAST_OBJECTIVE + Math.min(Math.abs(objective), Math.abs(objective - form.offset)))
  );
}

/** The point of the problem itself that has come nearest to optimal, in any run. */
class Nearest {
  private distance = Infinity;
  private form: StandardForm | undefined;
  private xy: Float64Array | undefined;

  see({ point, distance }: Station): void {
    if (distance > this.distance) return;
    this.distance = distance;
    this.form = point.form;
    this.xy ??= point.xy.slice();
    this.xy.set(point.xy);
  }

  /** The outcome, with this point unless it is an answer. */
  orSettled(outcome: Outcome): Outcome {
    const { form, xy } = this;
    return form && xy && !isSettled(outcome.status)
      ? { ...outcome, ...form.point(xy, xy.subarray(form.A.cols)) }
      : outcome;
  }
}

class Search {
  /** An improving ray. It proves the problem unbounded only together with a feasible point. */
  private ray: Float64Array | undefined;
  private nextPrimalCheck = DIVERGING;
  private nextDualCheck = DIVERGING;

  constructor(
    private readonly model: LpModel,
    private readonly context: MethodContext,
    private readonly nearest: Nearest,
    private readonly tuning: Tuning,
  ) {}

  async run(): Promise<Outcome> {
    const last = await this.optimize();
    if (last.status !== 'numerical-failure') return last;
    const feasible = await this.findFeasible();
    if (feasible.status !== 'numerical-failure') return feasible;
    const search = this.ray ? last : await this.findRay();
    if (search.status !== 'numerical-failure') return { ...last, status: search.status };
    const claim: Outcome = { ...feasible, status: 'unbounded', ray: this.ray };
    return this.holds(claim) ? claim : last;
  }

  /** A relaxation is given up once it is solved, if the caller's problem is not. */
  async optimize(isRelaxation = false): Promise<Outcome> {
    const { model, context, tuning } = this;
    const { tolerance } = context;
    let best: Outcome | undefined;
    let bestError = tolerance;
    let polished = 0;
    let lastMu = Infinity;
    const judge = (station: Station): Verdict => {
      const { point, gap, distance } = station;
      this.nearest.see(station);
      const isSharpening = model.Q !== undefined && point.mu < SHARPENING * lastMu && isBlunt(point, tolerance);
      lastMu = point.mu;
      const toBeat = model.Q ? Math.max(bestError, AMPLE_MARGIN * tolerance) : bestError;
      if (distance <= NEAR * tolerance && gap <= toBeat) {
        const claim: Outcome = { status: 'optimal', ...point.form.point(point.x, point.y) };
        const error = Math.max(gap, context.error(claim));
        if (error <= toBeat) [best, bestError] = [claim, error];
      }
      const isAmple = bestError <= AMPLE_MARGIN * tolerance;
      const diverged = isAmple ? undefined : this.divergence(station);
      if (diverged) return diverged;
      const isSolved = best || (isRelaxation && distance < AMPLE_MARGIN * tolerance);
      if (!isSolved || isSharpening) return undefined;
      return isAmple || polished++ >= POLISHING_ITERATIONS ? (best ?? 'stop') : undefined;
    };
    const outcome = await followPath({ model, phase: 'ipm', tuning, judge }, context);
    // A ray is proof, where a point has only passed to within the tolerance.
    return this.ray || outcome.status === 'infeasible' ? outcome : (best ?? outcome);
  }

  /** 'infeasible', or else the point of least violation. */
  private async findFeasible(): Promise<Outcome> {
    const { model, context, tuning } = this;
    const judge = ({ point, distance }: Station): Verdict => {
      const { x, y } = point.form.point(point.x, point.y);
      const claim: Outcome = { status: 'infeasible', x: x.slice(0, model.A.cols), y, ray: y };
      if (point.dualObjective > 0 && this.holds(claim)) return claim;
      const isFeasible = Math.max(distance, Math.abs(point.objective)) < FEASIBLE * context.tolerance;
      return distance < SETTLED || (this.ray && isFeasible) ? 'stop' : undefined;
    };
    const outcome = await followPath(
      { model: leastViolation(model), phase: 'ipm-feasibility', tuning, judge },
      context,
    );
    return { ...outcome, x: outcome.x.slice(0, model.A.cols) };
  }

  private findRay(): Promise<Outcome> {
    const { model, context, tuning } = this;
    const judge = ({ point, distance }: Station): Verdict => {
      const found = point.objective < 0 && this.keepIfRay(point.form.point(point.x, point.y).x);
      return found || distance < SETTLED ? 'stop' : undefined;
    };
    return followPath({ model: steepestRay(withoutCurvature(model)), phase: 'ipm-ray', tuning, judge }, context);
  }

  /** Without an optimum, the iterates run off along the ray that proves it. */
  private divergence({ point, direction }: Station): Verdict {
    const { form, x, y, primalSize, dualSize } = point;
    if (point.dualObjective > point.objective) {
      if (dualSize > this.nextDualCheck) {
        this.nextDualCheck = GROWTH * dualSize;
        for (const ray of [direction.y, y]) {
          const claim: Outcome = { status: 'infeasible', ...form.point(x, y), ray: form.rowVector(ray) };
          if (this.holds(claim)) return claim;
        }
      }
      if (primalSize > this.nextPrimalCheck) {
        this.nextPrimalCheck = GROWTH * primalSize;
        // By now x is too large to be feasible in more than a relative sense, so the feasible point is found afresh.
        if (this.keepIfRay(form.columnVector(direction.x))) return 'stop';
      }
    }
    return Math.max(primalSize, dualSize) > DIVERGED ? 'stop' : undefined;
  }

  private keepIfRay(ray: Float64Array): boolean {
    const { rows, cols } = this.model.A;
    const claim: Outcome = { status: 'unbounded', x: new Float64Array(cols), y: new Float64Array(rows), ray };
    if (this.context.error(claim) < Infinity) this.ray = ray;
    return this.ray !== undefined;
  }

  private holds(claim: Outcome): boolean {
    return this.context.error(claim) <= this.context.tolerance;
  }
}
