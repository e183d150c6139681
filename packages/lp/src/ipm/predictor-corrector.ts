import type { Kkt } from '../kkt/kkt';
import { Direction } from './direction';
import type { Iterate } from './iterate';
import type { Newton } from './newton';
import type { StandardForm } from './standard-form';

/** A step goes at least this share of the way to the boundary, and at most the second. */
const LEAST_SHARE = 0.9;
const MOST_SHARE = 0.99999;
/** A centrality corrector aims at a step this much longer, and stays if it gains this share of that. */
const AMBITION = 0.2;
const LEAST_GAIN = 0.1;
/** It pulls the products s · z to within this factor of their target. */
const BAND = 10;
/** None is tried when both steps are this long. */
const LONG_STEP = 0.9;
const MOST_CORRECTORS = 5;
/** The target is μ times this power of the share of μ that the predictor would leave. */
const CENTRING_POWER = 3;
/** After a predictor that is shorter than this, its second-order term misleads, and is damped. */
const TRUSTED_STEP = 0.1;
/** Under this relative gap, a run is in its last few iterations. */
const LATE_GAP = 1e-4;

/** One more for each doubling of a factorization's cost over a solve's. */
function affordableCorrectors({ cost }: Kkt, { A }: StandardForm): number {
  const solve = cost.solve + 2 * A.colPtr[A.cols] + 10 * A.cols + 1;
  return Math.min(MOST_CORRECTORS, Math.floor(Math.log2(1 + cost.factorization / solve)));
}

/** Mehrotra's predictor and corrector, then Gondzio's centrality correctors where a factorization is dear. */
export class PredictorCorrector {
  /** Of the last step. */
  direction: Direction;
  private trial: Direction;

  constructor(
    private readonly point: Iterate,
    private readonly newton: Newton,
  ) {
    const { form } = point;
    this.direction = new Direction(form);
    this.trial = new Direction(form);
  }

  /** Finds the next direction. Returns whether it is accurate enough. */
  async aim(signal: AbortSignal | undefined): Promise<boolean> {
    const { point, newton } = this;
    await newton.factorize(signal);
    this.aimAtZero();
    await newton.solve(this.direction);
    const ratio = point.mu > 0 ? Math.min(1, this.muAtBoundary() / point.mu) : 0;
    const centre = point.mu * ratio ** CENTRING_POWER;
    this.aimAtCentre(centre);
    await newton.solve(this.direction);
    for (let left = affordableCorrectors(newton.kkt, point.form); left > 0; left--) {
      const { direction, trial } = this;
      if (Math.min(direction.primalStep, direction.dualStep) > LONG_STEP) break;
      this.aimAtBand(centre);
      await newton.solve(trial);
      const gain = trial.primalStep + trial.dualStep - direction.primalStep - direction.dualStep;
      if (gain > 0) [this.direction, this.trial] = [trial, direction];
      if (!(gain > LEAST_GAIN * AMBITION)) break;
    }
    return await newton.refine(this.direction);
  }

  private aimAtZero(): void {
    const { target } = this.direction;
    const { s, z } = this.point;
    for (let k = 0; k < s.length; k++) target[k] = -s[k] * z[k];
  }

  private aimAtCentre(centre: number): void {
    const { target, s: ds, z: dz, primalStep, dualStep } = this.direction;
    const weight = Math.min(1, Math.sqrt(primalStep * dualStep) / TRUSTED_STEP);
    for (let k = 0; k < ds.length; k++) target[k] += centre - weight * ds[k] * dz[k];
  }

  private aimAtBand(centre: number): void {
    const { direction } = this;
    const { target } = this.trial;
    const { s, z } = this.point;
    const { s: ds, z: dz } = direction;
    const primal = Math.min(1, direction.primalStep + AMBITION);
    const dual = Math.min(1, direction.dualStep + AMBITION);
    const low = centre / BAND;
    const high = centre * BAND;
    target.set(direction.target);
    for (let k = 0; k < s.length; k++) {
      const product = (s[k] + primal * ds[k]) * (z[k] + dual * dz[k]);
      if (product < low) target[k] += low - product;
      else if (product > high) target[k] += Math.max(high - product, -high);
    }
  }

  private muAtBoundary(): number {
    const { s, z } = this.point;
    const { s: ds, z: dz, primalStep, dualStep } = this.direction;
    let sum = 0;
    for (let k = 0; k < s.length; k++) sum += (s[k] + primalStep * ds[k]) * (z[k] + dualStep * dz[k]);
    return sum / Math.max(1, s.length);
  }

  /** Mehrotra's rule: stop where the blocking product is still a fair share of the mean. */
  advance(): void {
    const { point, direction } = this;
    const { primalBlock: p, dualBlock: d, primalStep, dualStep } = direction;
    const least = (1 - LEAST_SHARE) * this.muAtBoundary();
    const shorten = (value: number, change: number, partner: number): number => {
      const share = partner > 0 ? 1 - least / (partner * value) : 0;
      return Math.min(1, (-value / change) * Math.min(MOST_SHARE, Math.max(LEAST_SHARE, share)));
    };
    const primal = p < 0 ? 1 : shorten(point.s[p], direction.s[p], point.z[p] + dualStep * direction.z[p]);
    const dual = d < 0 ? 1 : shorten(point.z[d], direction.z[d], point.s[d] + primalStep * direction.s[d]);
    const both = this.needsEqualSteps() ? Math.min(primal, dual) : 1;
    point.move(direction, Math.min(primal, both), Math.min(dual, both));
  }

  /** With a Q, unequal steps leave a part of Q Δx in the dual residual. They are still faster, until that is what remains. */
  private needsEqualSteps(): boolean {
    const { form, mu, s, objective, dualInfeasibility, primalSize } = this.point;
    const enough = Math.min(LATE_GAP * (1 + Math.abs(objective)), dualInfeasibility * primalSize);
    return form.curvature !== undefined && mu * s.length < enough;
  }
}
