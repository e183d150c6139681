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
  /** What it gains from each entry of t, and the direction that it was last made for. */
  private readonly gain: Float64Array;
  private readonly rhs: Float64Array;
  private solved: Direction | undefined;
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
    this.gain = point.s.slice();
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
    const { D, base, gain } = this;
    const { proximal } = this.regularization;
    const { x, s, z, mu, rowResidual, boundResidual, dualResidual, form } = this.point;
    const { column, side, free, curvature } = form;
    for (let j = 0; j < D.length; j++) {
      D[j] = proximal / (1 + Math.abs(x[j]));
      base[j] = -dualResidual[j];
    }
    base.set(rowResidual, D.length);
    let slacks = 0;
    for (let k = 0; k < s.length; k++) {
      const j = column[k];
      const inverse = 1 / s[k];
      const signed = side[k] * inverse;
      gain[k] = signed;
      D[j] += z[k] * inverse;
      base[j] -= signed * z[k] * boundResidual[k];
      slacks += s[k];
    }
    const typical = Math.max(1, slacks / Math.max(1, s.length));
    for (const j of free) if (!curvature?.[j]) D[j] += (FREE_WEIGHT * mu) / Math.max(typical, Math.abs(x[j])) ** 2;
    if (curvature) for (let j = 0; j < D.length; j++) D[j] += curvature[j];
    return this.factorizeWith(D, signal);
  }

  /** For any diagonal, with the shifts that have served so far. */
  factorizeWith(D: Float64Array, signal: AbortSignal | undefined): Promise<void> {
    const { shift, kkt, point, regularization } = this;
    for (const i of kkt.earlyRows) shift[i] = regularization.shift / (1 + Math.abs(point.y[i]));
    return kkt.factorize(D, shift, signal);
  }

  /** The least entry of D that has kept the factor stable. */
  floorOf(j: number): number {
    return this.regularization.proximal / (1 + Math.abs(this.point.x[j]));
  }

  /** Solves for the direction's target with the factor as it is, which is enough for choosing among directions. */
  async solve(direction: Direction): Promise<void> {
    await this.kkt.solve(this.rightHandSide(direction), direction.xy);
    direction.complete(this.point);
  }

  /** Refines the direction that is about to be taken. Returns whether it is accurate enough. */
  async refine(direction: Direction): Promise<boolean> {
    const { kkt, regularization } = this;
    const rhs = this.solved === direction ? this.rhs : this.rightHandSide(direction);
    const [before, after] = await this.refinement.run(kkt, rhs, direction.xy, regularization.goals());
    if (after !== before) direction.complete(this.point);
    const isShifted = kkt.earlyRows.length > 0;
    if (isShifted) regularization.adaptShift(direction, kkt.earlyRows, before.dual);
    regularization.adaptProximal(direction, isShifted ? 0 : after.primal);
    return regularization.accepts(after);
  }

  private rightHandSide(direction: Direction): Float64Array {
    this.solved = direction;
    this.rhs.set(this.base);
    scatterProducts(this.gain, direction.target, this.point.form.column, this.rhs);
    return this.rhs;
  }
}

/** out[column[k]] += a[k] · b[k], four a turn, which is twice as fast. */
function scatterProducts(a: Float64Array, b: Float64Array, column: Int32Array, out: Float64Array): void {
  let k = 0;
  for (; k + 3 < a.length; k += 4) {
    out[column[k]] += a[k] * b[k];
    out[column[k + 1]] += a[k + 1] * b[k + 1];
    out[column[k + 2]] += a[k + 2] * b[k + 2];
    out[column[k + 3]] += a[k + 3] * b[k + 3];
  }
  for (; k < a.length; k++) out[column[k]] += a[k] * b[k];
}
