// Iterative refinement. The backward error is taken both of A and of A equilibrated, so that rows with small entries
// count too.
import type { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import { residual, rowNorms } from './residual';

/** Refinement stops here, or when a step gains less than this factor, or after this many steps. */
const GOAL = 1e-15;
const LEAST_GAIN = 0.7;
const MOST_STEPS = 30;

export interface Refined {
  /** The worst of the right-hand sides, as `backwardError` defines it. */
  backwardError: number;
  /** The worse of that and the equilibrated one. */
  error: number;
  steps: number;
}

class System {
  readonly b: Float64Array;
  readonly r: Float64Array;
  x!: Float64Array;
  backwardError = 0;
  error = 0;

  constructor(n: number) {
    this.b = new Float64Array(n);
    this.r = new Float64Array(n);
  }
}

export class Refinement {
  /** Kept, so that solving for one vector allocates none. */
  private readonly first: System;
  private norms: number[] | undefined;

  constructor(private readonly solver: Solver) {
    this.first = new System(solver.matrix.cols);
  }

  /** Call when A's values change. */
  forget(): void {
    this.norms = undefined;
  }

  /** Replaces each right-hand side by its solution. */
  *solve(vectors: Float64Array[], signal?: AbortSignal): Steps<Refined> {
    const { solver, first } = this;
    const worst = { backwardError: 0, error: 0, steps: 0 };
    const scale = solver.equilibration();
    this.norms ??= rowNorms(solver.matrix, scale, first.b, first.r);
    const pool = [first];
    for (let done = 0; done < vectors.length; done += solver.storage.batch) {
      const batch = vectors.slice(done, done + solver.storage.batch);
      const systems = batch.map((x, c) => {
        pool[c] ??= new System(x.length);
        pool[c].b.set(x);
        pool[c].x = x;
        pool[c].error = Number.POSITIVE_INFINITY;
        return pool[c];
      });
      yield* solver.applyInverse(batch, signal);
      for (let open = systems, steps = 0; ; steps++) {
        open = open.filter((system) => this.worthAStep(system, scale));
        worst.steps = Math.max(worst.steps, steps);
        if (open.length === 0 || steps === MOST_STEPS) break;
        yield* solver.applyInverse(
          open.map(({ r }) => r),
          signal,
        );
        for (const { x, r } of open) for (let i = 0; i < x.length; i++) x[i] += r[i];
      }
      for (const system of systems) {
        worst.backwardError = Math.max(worst.backwardError, system.backwardError);
        worst.error = Math.max(worst.error, system.error);
        system.x = system.r;
      }
    }
    return worst;
  }

  private worthAStep(system: System, scale: Float64Array): boolean {
    const { x, b, r, error: before } = system;
    const [norm, scaledNorm] = this.norms as number[];
    residual(this.solver.matrix, x, b, r);
    let [sizeR, sizeX, sizeB, scaledR, scaledX, scaledB, poison] = [0, 0, 0, 0, 0, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const ri = Math.abs(r[i]);
      const xi = Math.abs(x[i]);
      const bi = Math.abs(b[i]);
      const s = scale[i];
      poison += 0 * (ri + xi);
      if (ri > sizeR) sizeR = ri;
      if (xi > sizeX) sizeX = xi;
      if (bi > sizeB) sizeB = bi;
      if (ri * s > scaledR) scaledR = ri * s;
      if (xi > scaledX * s) scaledX = xi / s;
      if (bi * s > scaledB) scaledB = bi * s;
    }
    system.backwardError = poison + (sizeR && sizeR / (norm * sizeX + sizeB));
    system.error = Math.max(system.backwardError, scaledR && scaledR / (scaledNorm * scaledX + scaledB));
    return system.error > GOAL && system.error < LEAST_GAIN * before;
  }
}
