import type { Errors } from '../kkt/refinement';
import type { Iterate, Variables } from './iterate';

/** A solve is refined until its error is this share of the infeasibility that the step is to remove, or negligible. */
const ERROR_SHARE = 1e-2;
/** Negligible is that share of the relative gap, within these limits: scaling and postsolve may magnify what is left. */
const NEGLIGIBLE = [1e-14, 1e-10];
/** An error under this share of the point's largest entry is round-off. */
const ROUND_OFF = 1e-15;
/** While the gap is wide, an error under this share of it, relative as well, is one that later steps remove. */
const PASSING = 1e-7;
/** A solve has failed if its error is this many times its goal: the step would remove no infeasibility. */
const FAILURE = 100;
/** ρ and δ move by at most this factor an iteration, and within these limits. */
const ADAPTATION = 30;
const PROXIMAL = [1e-16, 1e-3];
const SHIFT = [1e-20, 1e-4];
const FIRST_SHIFT = 1e-7;
/** ρ moves when one side's error is this many times the other's. */
const IMBALANCE = 10;

const clamp = (value: number, [least, most]: number[]): number => Math.max(least, Math.min(most, value));

/** How accurate Newton's equations must be at a point, and the two small terms that keep their factor stable. */
export class Regularization {
  /** δ of a row whose dual is near zero. It is in the factor alone, and refinement takes it out again. */
  shift = FIRST_SHIFT;

  constructor(
    private readonly point: Iterate,
    /** ρ of a column near zero. It bounds Θ, and falls as x grows so that a distant optimum stays within reach. */
    public proximal: number,
  ) {}

  private get gap(): number {
    const { mu, s, objective } = this.point;
    return (mu * s.length) / (1 + Math.abs(objective));
  }

  goals(): Errors {
    const { primalInfeasibility, dualInfeasibility, primalSize, dualSize } = this.point;
    const negligible = clamp(ERROR_SHARE * this.gap, NEGLIGIBLE);
    return {
      primal: goalFor(primalInfeasibility, Math.max(negligible, Number.EPSILON * primalSize)),
      dual: goalFor(dualInfeasibility, Math.max(negligible, Number.EPSILON * dualSize)),
    };
  }

  accepts({ primal, dual }: Errors): boolean {
    const { primalInfeasibility, dualInfeasibility, primalSize, dualSize } = this.point;
    const passing = Math.max(ROUND_OFF, PASSING * Math.min(1, this.gap));
    return (
      primal <= FAILURE * Math.max(goalFor(primalInfeasibility), passing * primalSize) &&
      dual <= FAILURE * Math.max(goalFor(dualInfeasibility), passing * dualSize)
    );
  }

  /** A small ρ lets Θ swamp the factor, which spoils the primal equations; a large one leaves ρ Δx in the dual ones. */
  adaptProximal({ x: dx }: Variables, primalError: number): void {
    const { x, primalInfeasibility } = this.point;
    let dualError = 0;
    for (let j = 0; j < x.length; j++) {
      const share = Math.abs(dx[j]) / (1 + Math.abs(x[j]));
      if (share > dualError) dualError = share;
    }
    dualError *= this.proximal;
    if (primalError > goalFor(primalInfeasibility) && primalError > IMBALANCE * dualError) {
      this.proximal = clamp(this.proximal * ADAPTATION, PROXIMAL);
    } else if (dualError > this.goals().dual && dualError > IMBALANCE * primalError) {
      this.proximal = clamp(this.proximal / ADAPTATION, PROXIMAL);
    }
  }

  /** A small δ lets 1 / δ swamp D, which spoils the dual equations; a large one leaves δ Δy in the primal ones. */
  adaptShift({ y: dy }: Variables, earlyRows: Int32Array, dualError: number): void {
    const { y } = this.point;
    const goals = this.goals();
    let share = 0;
    for (const i of earlyRows) share = Math.max(share, Math.abs(dy[i]) / (1 + Math.abs(y[i])));
    const [primal, dual] = [(this.shift * share) / goals.primal, dualError / goals.dual];
    if (!(primal > 1 || dual > 1) || Number.isNaN(dual / primal)) return;
    this.shift = clamp(this.shift * clamp(Math.sqrt(dual / primal), [1 / ADAPTATION, ADAPTATION]), SHIFT);
  }
}

function goalFor(infeasibility: number, negligible = NEGLIGIBLE[1]): number {
  return Math.max(ERROR_SHARE * infeasibility, negligible);
}
