import { type Iterate, Variables } from './iterate';

/** Bounds that would stop only a longer step than this are of no interest. */
const FARTHEST = 2;

/** A solution of Newton's equations, how far it can go in s and in z, and the bounds that stop it there (or -1). */
export class Direction extends Variables {
  /** The change of the products s · z that it was solved for. */
  readonly target = this.s.slice();
  primalStep = 0;
  dualStep = 0;
  primalBlock = -1;
  dualBlock = -1;

  /** Finds Δs, Δz and the steps from Δx, in one pass. */
  complete({ s, z, boundResidual, form: { column, side } }: Iterate): void {
    const { x: dx, s: ds, z: dz, target } = this;
    let primalStep = FARTHEST;
    let dualStep = FARTHEST;
    let primalBlock = -1;
    let dualBlock = -1;
    for (let k = 0; k < s.length; k++) {
      const slack = s[k];
      const dual = z[k];
      const slackChange = side[k] * dx[column[k]] + boundResidual[k];
      const dualChange = (target[k] - dual * slackChange) / slack;
      ds[k] = slackChange;
      dz[k] = dualChange;
      if (slack + primalStep * slackChange < 0) {
        primalStep = -slack / slackChange;
        primalBlock = k;
      }
      if (dual + dualStep * dualChange < 0) {
        dualStep = -dual / dualChange;
        dualBlock = k;
      }
    }
    this.primalStep = Math.min(1, primalStep);
    this.dualStep = Math.min(1, dualStep);
    this.primalBlock = primalBlock;
    this.dualBlock = dualBlock;
  }
}
