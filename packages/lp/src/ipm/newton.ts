import { maxAbs } from '../columns';
import { Refinement } from '../normal/refinement';
import type { NormalSystem } from '../normal/system';
import { addMultiple, addTransposed } from '../normal/vectors';
import type { Iterate, Variables } from './iterate';

/** A solve is refined until its error is this share of the infeasibility that the step is to remove, or negligible. */
const ERROR_SHARE = 1e-2;
const NEGLIGIBLE_ERROR = 1e-10;
const MOST_STEPS = 10;
/** ρ moves by this factor an iteration, within these limits, when one side's error is this many times the other's. */
const ADAPTATION = 30;
const LEAST_PROXIMAL = 1e-16;
const MOST_PROXIMAL = 1e-3;
const IMBALANCE = 10;

function goalFor(infeasibility: number): number {
  return Math.max(ERROR_SHARE * infeasibility, NEGLIGIBLE_ERROR);
}

/**
 * Newton's equations at a point, for a wanted change t of the products s · z:
 *
 *     A Δx = rowResidual      Aᵀ Δy + Σ side · Δz − ρ Δx = dualResidual
 *     Δs = side · Δx + boundResidual      z · Δs + s · Δz = t
 *
 * Without Δs and Δz, Δx = Θ (Aᵀ Δy − h) and A Θ Aᵀ Δy = rowResidual + A Θ h. All error of the solve lands in the first.
 */
export class Newton {
  private readonly refinement: Refinement;
  private readonly h: Float64Array;
  private readonly residual: Float64Array;

  constructor(
    private readonly point: Iterate,
    private readonly system: NormalSystem,
    /** ρ of a column near zero, at first. It bounds Θ, and falls as x grows so that a distant optimum stays within reach. */
    private proximal: number,
  ) {
    this.refinement = new Refinement(system);
    this.h = point.x.slice();
    this.residual = point.y.slice();
  }

  factorize(signal: AbortSignal | undefined): Promise<void> {
    const { x, s, z, mu, form } = this.point;
    const { column, free } = form;
    const { proximal } = this;
    const { theta } = this.system;
    theta.fill(0);
    for (let k = 0; k < s.length; k++) theta[column[k]] += z[k] / s[k];
    let spread = 0;
    for (let k = 0; k < s.length; k++) spread += s[k];
    spread = Math.max(1, spread / Math.max(1, s.length));
    // A free column is weighted as a centred one whose bound is at a typical distance.
    for (const j of free) theta[j] = mu / Math.max(spread, Math.abs(x[j])) ** 2;
    for (let j = 0; j < theta.length; j++) theta[j] = 1 / (theta[j] + proximal / (1 + Math.abs(x[j])));
    return this.system.factorize(signal);
  }

  /** Returns the largest error in the first equation. */
  async solve(target: Float64Array, direction: Variables): Promise<number> {
    const { point, system, residual, refinement } = this;
    const { byRows } = system.split;
    this.reduce(target, direction.x);
    addTransposed(byRows, direction.x, -1, point.rowResidual, residual);
    await system.solve(residual, direction.y);
    this.addPrimal(direction.y, direction.x);
    addTransposed(byRows, direction.x, -1, point.rowResidual, residual);
    const goal = goalFor(point.primalInfeasibility);
    let error = maxAbs(residual);
    if (error > goal) {
      await refinement.run(residual, maxAbs, goal, MOST_STEPS);
      addMultiple(direction.y, 1, refinement.correction);
      this.addPrimal(refinement.correction, direction.x);
      addTransposed(byRows, direction.x, -1, point.rowResidual, residual);
      error = maxAbs(residual);
    }
    this.expand(target, direction);
    return error;
  }

  /**
   * Balances the errors of the direction that is about to be taken. A small ρ lets Θ swamp the factor, which spoils the
   * primal equations; a large one leaves ρ Δx in the dual ones.
   */
  adapt({ x: dx }: Variables, primalError: number): void {
    const { x, primalInfeasibility, dualInfeasibility } = this.point;
    let dualError = 0;
    for (let j = 0; j < x.length; j++) dualError = Math.max(dualError, Math.abs(dx[j]) / (1 + Math.abs(x[j])));
    dualError *= this.proximal;
    if (primalError > goalFor(primalInfeasibility) && primalError > IMBALANCE * dualError) {
      this.proximal = Math.min(MOST_PROXIMAL, this.proximal * ADAPTATION);
    } else if (dualError > goalFor(dualInfeasibility) && dualError > IMBALANCE * primalError) {
      this.proximal = Math.max(LEAST_PROXIMAL, this.proximal / ADAPTATION);
    }
  }

  /** dx = −Θ h. */
  private reduce(target: Float64Array, dx: Float64Array): void {
    const { h } = this;
    const { s, z, boundResidual, dualResidual, form } = this.point;
    const { column, side } = form;
    const { theta } = this.system;
    h.set(dualResidual);
    for (let k = 0; k < s.length; k++) h[column[k]] -= (side[k] * (target[k] - z[k] * boundResidual[k])) / s[k];
    for (let j = 0; j < h.length; j++) dx[j] = -theta[j] * h[j];
  }

  /** dx += Θ Aᵀ dy. */
  private addPrimal(dy: Float64Array, dx: Float64Array): void {
    const { theta, split } = this.system;
    const { cols, colPtr, rowIdx, values } = split.A;
    for (let j = 0, p = 0; j < cols; j++) {
      let sum = 0;
      for (const end = colPtr[j + 1]; p < end; p++) sum += values[p] * dy[rowIdx[p]];
      dx[j] += theta[j] * sum;
    }
  }

  private expand(target: Float64Array, { x: dx, s: ds, z: dz }: Variables): void {
    const { s, z, boundResidual, form } = this.point;
    const { column, side } = form;
    for (let k = 0; k < s.length; k++) {
      ds[k] = side[k] * dx[column[k]] + boundResidual[k];
      dz[k] = (target[k] - z[k] * ds[k]) / s[k];
    }
  }
}
