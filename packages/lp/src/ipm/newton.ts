import { Systems } from '../kkt/choice';
import type { Kkt } from '../kkt/kkt';
import { Refinement } from '../kkt/refinement';
import type { Direction } from './direction';
import type { Iterate } from './iterate';
import { Regularization } from './regularization';

/** A free column's ρ, beside z / s of a centred column at a typical slack. More holds it back; less swamps the factor. */
const FREE_WEIGHT = 1e-2;

/**
 * Newton's equations at a point, for a wanted change t of the products s · z:
 *
 *     A Δx = rowResidual      Aᵀ Δy + Σ side · Δz − (Q + ρ) Δx = dualResidual
 *     Δs = side · Δx + boundResidual      z · Δs + s · Δz = t
 *
 * Without Δs and Δz they are those of `Kkt`, with D = ρ + Σ z / s.
 */
export class Newton {
  private readonly refinement: Refinement;
  private readonly D: Float64Array;
  private readonly shift: Float64Array;
  /** The right-hand side for t = 0. */
  private readonly base: Float64Array;
  private readonly rhs: Float64Array;
  private regularization: Regularization;

  constructor(
    private readonly point: Iterate,
    private readonly systems: Systems,
    public kkt: Kkt,
    private readonly firstProximal: number,
  ) {
    this.regularization = new Regularization(point, firstProximal);
    this.D = point.x.slice();
    this.shift = point.y.slice();
    this.base = point.xy.slice();
    this.rhs = point.xy.slice();
    this.refinement = new Refinement(point.form, this.D);
  }

  /** Moves to a sturdier system, if there is one. */
  async escalate(): Promise<boolean> {
    const name = Systems.sturdier(this.kkt);
    if (!name) return false;
    this.kkt.dispose();
    this.kkt = await this.systems.choose(name);
    this.shift.fill(0);
    this.regularization = new Regularization(this.point, this.firstProximal);
    return true;
  }

  factorize(signal: AbortSignal | undefined): Promise<void> {
    const { D, shift, base, kkt } = this;
    const { proximal, shift: delta } = this.regularization;
    const { x, y, s, z, mu, rowResidual, boundResidual, dualResidual, form } = this.point;
    const { column, side, free, curvature } = form;
    for (let j = 0; j < D.length; j++) {
      D[j] = proximal / (1 + Math.abs(x[j]));
      base[j] = -dualResidual[j];
    }
    base.set(rowResidual, D.length);
    let slacks = 0;
    for (let k = 0; k < s.length; k++) {
      const j = column[k];
      const weight = z[k] / s[k];
      D[j] += weight;
      base[j] -= side[k] * weight * boundResidual[k];
      slacks += s[k];
    }
    const typical = Math.max(1, slacks / Math.max(1, s.length));
    for (const j of free) if (!curvature?.[j]) D[j] += (FREE_WEIGHT * mu) / Math.max(typical, Math.abs(x[j])) ** 2;
    if (curvature) for (let j = 0; j < D.length; j++) D[j] += curvature[j];
    for (const i of kkt.earlyRows) shift[i] = delta / (1 + Math.abs(y[i]));
    return kkt.factorize(D, shift, signal);
  }

  /** Solves for the direction's target with the factor as it is, which is enough for choosing among directions. */
  async solve(direction: Direction): Promise<void> {
    await this.kkt.solve(this.rightHandSide(direction), direction.xy);
    direction.complete(this.point);
  }

  /** Refines the direction that is about to be taken. Returns whether it is accurate enough. */
  async refine(direction: Direction): Promise<boolean> {
    const { kkt, regularization } = this;
    const [before, after] = await this.refinement.run(
      kkt,
      this.rightHandSide(direction),
      direction.xy,
      regularization.goals(),
    );
    if (after !== before) direction.complete(this.point);
    const isShifted = kkt.earlyRows.length > 0;
    if (isShifted) regularization.adaptShift(direction, kkt.earlyRows, before.dual);
    regularization.adaptProximal(direction, isShifted ? 0 : after.primal);
    return regularization.accepts(after);
  }

  private rightHandSide({ target }: Direction): Float64Array {
    const { rhs } = this;
    const {
      s,
      form: { column, side },
    } = this.point;
    rhs.set(this.base);
    for (let k = 0; k < s.length; k++) rhs[column[k]] += (side[k] * target[k]) / s[k];
    return rhs;
  }
}
