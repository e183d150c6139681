import { isClearlyLess, type MethodContext } from '../method/method';
import { isSettled, type LpModel, type Outcome, type Point, withoutCurvature, withoutPoint } from '../problem/model';
import { withBoundsMet, withoutDistantBounds } from '../reduce/distant-bounds';
import { leastViolation, steepestRay } from './auxiliary';
import { Finish } from './finish';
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
/** On the scaled model, a bound this far out draws the path along the directions that cost nothing. */
const DISTANT = 1e5;
/** Sizes that differ by under this share agree. */
const AGREEMENT = 0.01;
/** Once the objectives have crossed, a vector this large may be a ray. It is checked again when it has grown. */
const DIVERGING = 1e4;
const GROWTH = 2;
/** Past this, a run whose rays still fail their check gives way to the auxiliary problems. */
const DIVERGED = 1e30;
/** An auxiliary problem this close to its optimum has shown all that it can. */
const SETTLED = 1e-14;
/** From here on its points are polished, since a proof must hold to the last digits. */
const NEARLY_SETTLED = 1e-7;
/** A point of an unbounded problem is final once its violation is this share of the tolerance. */
const FEASIBLE = 1e-3;
/** One that only passes, with a blur above this, has drifted along the ray. Another run may find a nearer one. */
const FAR_OUT = 1e-2;

/** The primal-dual interior-point method. When its path leads nowhere, two auxiliary problems find out why. */
export async function ipm(model: LpModel, context: MethodContext): Promise<Outcome> {
  const nearest = new Nearest();
  let outcome = withoutPoint(model, 'numerical-failure');
  let rough: Outcome | undefined;
  const blurs: number[] = [];
  for (const search of searches(model, context, nearest)) {
    outcome = await search.run();
    if (outcome.status === 'numerical-failure') continue;
    if (!isSettled(outcome.status)) break;
    const blur = context.blur(outcome);
    // A huge point stands if runs with different regularization agree on its size. Otherwise it has merely drifted.
    if (blur > 1 ? blurs.some((other) => Math.abs(other - blur) < AGREEMENT * blur) : !outcome.isRough) return outcome;
    if (blur > 1) blurs.push(blur);
    else if (!rough || isClearlyLess(context.error(outcome), context.error(rough))) rough = outcome;
    outcome = withoutPoint(model, 'numerical-failure');
  }
  return rough ?? nearest.orSettled(outcome);
}

function* searches(model: LpModel, context: MethodContext, nearest: Nearest): Iterable<Search> {
  const given = context.options.normal ?? {};
  const cautious = model.A.rows > MOST_DENSE_ROWS ? given : { denseMethod: 'none' as const, ...given };
  const first = { ...FIRST_TUNING, settings: given };
  const relaxed = (): Search[] => {
    const near = withoutDistantBounds(model, () => DISTANT);
    return near ? [new Search(near, context, new Nearest(), first, model)] : [];
  };
  // It comes first with a Q, whose products lose all digits far out.
  if (model.Q) yield* relaxed();
  yield new Search(model, context, nearest, first);
  for (const tuning of OTHER_TUNINGS) yield new Search(model, context, nearest, { ...tuning, settings: cautious });
  if (!model.Q) yield* relaxed();
}

/** The point of an auxiliary problem, and near the end its polished forms. */
async function* candidates({ point, distance, polish }: Station): AsyncIterable<Point> {
  yield point.form.point(point.x, point.y);
  if (distance < NEARLY_SETTLED) yield* polish();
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
  private blurred: Outcome | undefined;
  private nextPrimalCheck = DIVERGING;
  private nextDualCheck = DIVERGING;

  constructor(
    private readonly model: LpModel,
    private readonly context: MethodContext,
    private readonly nearest: Nearest,
    private readonly tuning: Tuning,
    /** The model with its distant bounds, if `model` lacks them. */
    private readonly unrelaxed?: LpModel,
  ) {}

  async run(): Promise<Outcome> {
    const last = await this.optimize();
    if (this.unrelaxed) return this.onUnrelaxed(this.unrelaxed, last);
    if (last.status !== 'numerical-failure') return last;
    const feasible = await this.findFeasible();
    if (feasible.status !== 'numerical-failure') return feasible;
    const search = this.ray ? last : await this.findRay();
    if (search.status !== 'numerical-failure') return { ...last, status: search.status };
    const claim: Outcome = { ...feasible, status: 'unbounded', ray: this.ray };
    if (this.holds(claim)) return { ...claim, isRough: this.context.blur(claim) > FAR_OUT };
    return this.ray ? last : (this.blurred ?? last);
  }

  /** An earlier point may pass although the optimum breaks a bound that was left out, so the nearest one is asked too. */
  private onUnrelaxed(unrelaxed: LpModel, outcome: Outcome): Outcome {
    const failure = this.nearest.orSettled({ ...outcome, status: 'numerical-failure' });
    if (outcome.status !== 'optimal') return this.nearest.orSettled(outcome);
    return [outcome, failure].some((point) => withBoundsMet(unrelaxed, this.model, point)) ? failure : outcome;
  }

  /** A relaxation is given up once it is solved, if the caller's problem is not. */
  private async optimize(): Promise<Outcome> {
    const { model, context, tuning } = this;
    const finish = new Finish(context);
    const judge = async (station: Station): Promise<Verdict> => {
      this.nearest.see(station);
      await finish.see(station);
      const diverged = finish.isAmple ? undefined : this.divergence(station);
      if (diverged) return diverged;
      const isSolved = finish.best || finish.blurred || (this.unrelaxed && station.distance < SETTLED);
      return isSolved && finish.isOver(station) ? (finish.best ?? 'stop') : undefined;
    };
    const outcome = await followPath({ model, phase: 'ipm', tuning, judge }, context);
    finish.close();
    this.blurred = finish.blurred;
    // A ray is proof, where a point has only passed to within the tolerance.
    if (this.ray || outcome.status === 'infeasible' || !finish.best) return outcome;
    return finish.isRough ? { ...finish.best, isRough: true } : finish.best;
  }

  /** 'infeasible', or 'unbounded' if a ray is known, or else the point of least violation. */
  private async findFeasible(): Promise<Outcome> {
    const { model, context, tuning } = this;
    const { rows, cols } = model.A;
    const judge = async (station: Station): Promise<Verdict> => {
      const { point, distance } = station;
      for await (const { x, y } of candidates(station)) {
        const claim: Outcome = { status: 'infeasible', x: x.slice(0, cols), y, ray: y };
        if (point.dualObjective > 0 && this.holds(claim)) return claim;
        const feasible: Outcome = { status: 'unbounded', x: claim.x, y: new Float64Array(rows), ray: this.ray };
        if (
          this.ray &&
          distance < NEARLY_SETTLED &&
          context.error(feasible) <= FEASIBLE * context.tolerance &&
          context.blur(feasible) <= 1
        )
          return feasible;
      }
      return distance < SETTLED ? 'stop' : undefined;
    };
    const outcome = await followPath(
      { model: leastViolation(model), phase: 'ipm-feasibility', tuning, judge },
      context,
    );
    return { ...outcome, x: outcome.x.slice(0, cols) };
  }

  private findRay(): Promise<Outcome> {
    const { model, context, tuning } = this;
    const judge = async (station: Station): Promise<Verdict> => {
      if (station.point.objective < 0)
        for await (const { x } of candidates(station)) if (this.keepIfRay(x)) return 'stop';
      return station.distance < SETTLED ? 'stop' : undefined;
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
