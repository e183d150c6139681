import { addMultiple, dot } from '@taskfront/sparse';
import type { NormalSystem } from './system';

/** Steps without a new least residual before the search ends. */
const PATIENCE = 3;

/**
 * Conjugate gradients on the true A Θ Aᵀ, preconditioned by its factor. Each pivot that round-off or a guard has spoilt
 * costs about one step, where plain refinement would stall.
 */
export class ConjugateGradients {
  /** The correction with the least residual. */
  readonly correction: Float64Array;
  private readonly trial: Float64Array;
  private readonly direction: Float64Array;
  private readonly work: Float64Array;

  constructor(private readonly system: NormalSystem) {
    const vector = (): Float64Array => new Float64Array(system.split.A.rows);
    this.correction = vector();
    this.trial = vector();
    this.direction = vector();
    this.work = vector();
  }

  /** Solves for `residual`, which it overwrites, until what is left has a `size` under `goal`. Returns the steps taken. */
  async run(residual: Float64Array, size: (r: Float64Array) => number, goal: number, most: number): Promise<number> {
    const { system, correction, trial, direction, work } = this;
    for (const vector of [correction, trial, direction]) vector.fill(0);
    let least = size(residual);
    let steps = 0;
    for (let idle = 0, previous = Infinity; least > goal && steps < most && idle < PATIENCE; steps++) {
      await system.solve(residual, work);
      const energy = dot(residual, work);
      for (let i = 0; i < work.length; i++) direction[i] = work[i] + (energy / previous) * direction[i];
      previous = energy;
      system.multiply(direction, work);
      const length = energy / dot(direction, work);
      if (!(length > 0 && length < Infinity)) break;
      addMultiple(trial, length, direction);
      addMultiple(residual, -length, work);
      const left = size(residual);
      if (!(left < Infinity)) break;
      idle = left < least ? 0 : idle + 1;
      if (idle > 0) continue;
      least = left;
      correction.set(trial);
    }
    return steps;
  }
}
