import { maxAbs } from '../columns';
import type { NormalSettings } from '../normal/options';
import type { LpModel, Outcome } from '../problem/model';
import type { MethodContext } from '../solve/method';
import { leastViolation, steepestRay } from './auxiliary';
import { followPath, type Station } from './path';

/** A point is checked on the caller's problem once it is within this multiple of the tolerance on the model. */
const NEAR = 10;
/** A point whose error is this share of the tolerance is final. One that only passes gets a few more iterations. */
const AMPLE_MARGIN = 0.1;
const POLISHING_ITERATIONS = 3;
/** An objective this many times the other side's data suggests a ray, which is then checked. */
const DIVERGING = 1e3;
/** Past this, a run whose rays still fail their check gives way to the auxiliary problems. */
const DIVERGED = 1e30;
/** An auxiliary problem this close to its optimum has shown all that it can. */
const SETTLED = 1e-14;

/** The primal-dual interior-point method. When its path leads nowhere, two auxiliary problems find out why. */
export async function ipm(model: LpModel, context: MethodContext): Promise<Outcome> {
  const search = new Search(model, context);
  const settings = context.options.normal ?? {};
  const first = await search.optimize(settings);
  if (first.status !== 'numerical-failure') return first;
  const feasible = await search.findFeasible(settings);
  if (feasible.status !== 'numerical-failure') return feasible;
  const ray = await search.findRay(settings, feasible);
  return ray.status === 'numerical-failure' ? first : ray;
}

class Search {
  constructor(
    private readonly model: LpModel,
    private readonly context: MethodContext,
  ) {}

  async optimize(settings: NormalSettings): Promise<Outcome> {
    const { model, context } = this;
    let best: Outcome | undefined;
    let bestError = context.tolerance;
    let polished = 0;
    const judge = (station: Station): Outcome | 'stop' | undefined => {
      const { point, distance } = station;
      if (distance <= NEAR * context.tolerance) {
        const claim: Outcome = { status: 'optimal', ...point.form.point(point.x, point.y) };
        const error = Math.max(distance, context.error(claim));
        if (error <= bestError) [best, bestError] = [claim, error];
      }
      if (best)
        return bestError <= AMPLE_MARGIN * context.tolerance || polished++ >= POLISHING_ITERATIONS ? best : undefined;
      return this.divergence(station);
    };
    const outcome = await followPath({ model, phase: 'ipm', settings, judge }, context);
    return best ?? outcome;
  }

  /** 'infeasible', or else the point of least violation. */
  async findFeasible(settings: NormalSettings): Promise<Outcome> {
    const { A } = this.model;
    const judge = ({ point, distance }: Station): Outcome | 'stop' | undefined => {
      const { x, y } = point.form.point(point.x, point.y);
      const claim: Outcome = { status: 'infeasible', x: x.slice(0, A.cols), y, ray: y };
      if (point.dualObjective > 0 && this.holds(claim)) return claim;
      return distance < SETTLED ? 'stop' : undefined;
    };
    const model = leastViolation(this.model);
    const outcome = await followPath({ model, phase: 'ipm-feasibility', settings, judge }, this.context);
    return { ...outcome, x: outcome.x.slice(0, A.cols) };
  }

  /** 'unbounded', if a ray leads down from the feasible point. */
  async findRay(settings: NormalSettings, { x, y }: Outcome): Promise<Outcome> {
    const judge = ({ point, distance }: Station): Outcome | 'stop' | undefined => {
      const claim: Outcome = { status: 'unbounded', x, y, ray: point.form.point(point.x, point.y).x };
      if (point.objective < 0 && this.holds(claim)) return claim;
      return distance < SETTLED ? 'stop' : undefined;
    };
    const model = steepestRay(this.model);
    return { ...(await followPath({ model, phase: 'ipm-ray', settings, judge }, this.context)), x, y };
  }

  /** Without an optimum, the iterates run off along the ray that proves it. */
  private divergence({ point, direction }: Station): Outcome | 'stop' | undefined {
    const { form, x, y } = point;
    const [primalSize, dualSize] = [maxAbs(x), maxAbs(y)];
    const claims: Pick<Outcome, 'status' | 'ray'>[] = [];
    if (point.dualObjective > point.objective && dualSize > DIVERGING) {
      for (const ray of [direction.y, y]) claims.push({ status: 'infeasible', ray: form.rowVector(ray) });
    }
    if (point.dualObjective > point.objective && primalSize > DIVERGING) {
      claims.push({ status: 'unbounded', ray: form.columnVector(direction.x) });
    }
    const proof = claims.map((claim) => ({ ...claim, ...form.point(x, y) })).find((claim) => this.holds(claim));
    return proof ?? (Math.max(primalSize, dualSize) > DIVERGED ? 'stop' : undefined);
  }

  private holds(claim: Outcome): boolean {
    return this.context.error(claim) <= this.context.tolerance;
  }
}
