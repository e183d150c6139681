import { addMultiple, addTransposed } from '@taskfront/sparse';
import { maxAbs } from '../columns';
import { ConjugateGradients } from '../normal/conjugate-gradients';
import type { NormalSystem } from '../normal/system';
import type { Direction } from './direction';
import type { Iterate } from './iterate';

/** A solve is refined until its error is this share of the infeasibility that the step is to remove, or negligible. */
const ERROR_SHARE = 1e-2;
const NEGLIGIBLE_ERROR = 1e-10;
const MOST_STEPS = 10;
/** ρ moves by this factor an iteration, within these limits, when one side's error is this many times the other's. */
const ADAPTATION = 30;
const LEAST_PROXIMAL = 1e-16;
const MOST_PROXIMAL = 1e-3;
const IMBALANCE = 10;
/** A free column's ρ, beside z / s of a centred column at a typical slack. More holds it back; less swamps the factor. */
const FREE_WEIGHT = 1e-2;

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
  private readonly refinement: ConjugateGradients;
  /** −Θ h for t = 0, and what it gains from each entry of t. */
  private readonly base: Float64Array;
  private readonly gain: Float64Array;
  private readonly residual: Float64Array;

  constructor(
    private readonly point: Iterate,
    private readonly system: NormalSystem,
    /** ρ of a column near zero. It bounds Θ, and falls as x grows so that a distant optimum stays within reach. */
    private proximal: number,
  ) {
    this.refinement = new ConjugateGradients(system);
    this.base = point.x.slice();
    this.gain = point.s.slice();
    this.residual = point.y.slice();
  }

  factorize(signal: AbortSignal | undefined): Promise<void> {
    const { base, gain, proximal } = this;
    const { x, s, z, mu, boundResidual, dualResidual, form } = this.point;
    const { column, side, free } = form;
    const { theta } = this.system;
    theta.fill(0);
    base.set(dualResidual);
    let slacks = 0;
    for (let k = 0; k < s.length; k++) {
      const j = column[k];
      const weight = z[k] / s[k];
      theta[j] += weight;
      base[j] += side[k] * weight * boundResidual[k];
      slacks += s[k];
    }
    const typical = Math.max(1, slacks / Math.max(1, s.length));
    for (const j of free) theta[j] = (FREE_WEIGHT * mu) / Math.max(typical, Math.abs(x[j])) ** 2;
    for (let j = 0; j < theta.length; j++) {
      const weight = 1 / (theta[j] + proximal / (1 + Math.abs(x[j])));
      theta[j] = weight;
      base[j] *= -weight;
    }
    for (let k = 0; k < s.length; k++) gain[k] = (side[k] * theta[column[k]]) / s[k];
    return this.system.factorize(signal);
  }

  /** Solves for the direction's target with the factor as it is, which is enough for choosing among directions. */
  async solve(direction: Direction): Promise<void> {
    this.reduce(direction);
    await this.system.solve(this.residual, direction.y);
    this.addPrimal(direction.y, direction.x);
    direction.complete(this.point);
  }

  /** Refines the direction that is about to be taken. */
  async refine(direction: Direction): Promise<void> {
    const { point, residual, refinement } = this;
    const goal = goalFor(point.primalInfeasibility);
    let error = this.findResidual(direction);
    if (error > goal) {
      await refinement.run(residual, maxAbs, goal, MOST_STEPS);
      addMultiple(direction.y, 1, refinement.correction);
      this.addPrimal(refinement.correction, direction.x);
      direction.complete(point);
      error = this.findResidual(direction);
    }
    this.adapt(direction, error);
  }

  /** A small ρ lets Θ swamp the factor, which spoils the primal equations; a large one leaves ρ Δx in the dual ones. */
  private adapt({ x: dx }: Direction, primalError: number): void {
    const { x, primalInfeasibility, dualInfeasibility } = this.point;
    let dualError = 0;
    for (let j = 0; j < x.length; j++) {
      const share = Math.abs(dx[j]) / (1 + Math.abs(x[j]));
      if (share > dualError) dualError = share;
    }
    dualError *= this.proximal;
    if (primalError > goalFor(primalInfeasibility) && primalError > IMBALANCE * dualError) {
      this.proximal = Math.min(MOST_PROXIMAL, this.proximal * ADAPTATION);
    } else if (dualError > goalFor(dualInfeasibility) && dualError > IMBALANCE * primalError) {
      this.proximal = Math.max(LEAST_PROXIMAL, this.proximal / ADAPTATION);
    }
  }

  /** Starts Δx at −Θ h, so that its residual is the right-hand side. */
  private reduce(direction: Direction): void {
    const { gain } = this;
    const { column } = this.point.form;
    const { x: dx, target } = direction;
    dx.set(this.base);
    for (let k = 0; k < gain.length; k++) dx[column[k]] += gain[k] * target[k];
    this.findResidual(direction);
  }

  private findResidual({ x: dx }: Direction): number {
    return addTransposed(this.system.split.byRows, dx, -1, this.point.rowResidual, this.residual);
  }

  /** dx += Θ Aᵀ dy. */
  private addPrimal(dy: Float64Array, dx: Float64Array): void {
    const { theta, split } = this.system;
    const { cols, colPtr, rowIdx, values } = split.A;
    for (let j = 0, p = 0; j < cols; j++) {
      const end = colPtr[j + 1];
      let sum = 0;
      for (; p + 1 < end; p += 2) sum += values[p] * dy[rowIdx[p]] + values[p + 1] * dy[rowIdx[p + 1]];
      if (p < end) sum += values[p] * dy[rowIdx[p++]];
      dx[j] += theta[j] * sum;
    }
  }
}
