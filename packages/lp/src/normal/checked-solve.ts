import { TaskfrontError } from '@taskfront/errors';
import { refineAsync } from '@taskfront/multifrontal';
import { maxAbs } from '../columns';
import { ConjugateResiduals, type Weighted } from './conjugate-residuals';
import type { NormalSystem } from './system';

/** Refinement aims at the first backward error, and a solution above the second is refused. */
const AIM = 2e-16;
const WORST_ERROR = 1e-12;
/** A residual above this share of b means that y is all round-off, however small its backward error. */
const WORST_RESIDUAL = 1e-3;
/** Each round starts from the true residual, from which that of conjugate residuals drifts. */
const ROUNDS = { most: 5, gain: 0.7, patience: 1 };
const STEPS_A_ROUND = 50;
/** A product under this share of its terms may be all round-off. */
const NOISE = 4e-15;

/** Refines solutions with one factorization. Norms are those of the system scaled to a unit diagonal. */
export class CheckedSolve {
  /** The inverse roots of the diagonal, and 0 for an empty row. */
  private readonly scale: Float64Array;
  /** Of |A| Θ |A|ᵀ, which bounds the round-off in a product. */
  private readonly norm: number;

  constructor(private readonly system: NormalSystem) {
    const { rows, cols, colPtr, rowIdx, values } = system.split.A;
    const scale = system.guarded.product.diagonal.map((entry) => (entry > 0 ? 1 / Math.sqrt(entry) : 0));
    const rowSums = new Float64Array(rows);
    for (let j = 0; j < cols; j++) {
      let sum = 0;
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) sum += Math.abs(values[p]) * scale[rowIdx[p]];
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) rowSums[rowIdx[p]] += Math.abs(values[p]) * system.theta[j] * sum;
    }
    this.scale = scale;
    this.norm = this.size(rowSums);
  }

  /** Improves y in place. Throws unless it then solves the system. */
  async refine(
    b: Float64Array,
    y: Float64Array,
    signal?: AbortSignal,
  ): Promise<{ backwardError: number; steps: number }> {
    const { system, scale, size } = this;
    const index = b.findIndex((entry, i) => entry !== 0 && scale[i] === 0);
    if (index >= 0) {
      const message = `Row ${index} of A, counting from 0, has no entry with a positive weight, but b[${index}] is not 0.`;
      throw new TaskfrontError('SINGULAR', message, { index });
    }
    const residual = new Float64Array(b.length);
    const measure = (): [left: number, terms: number] => {
      system.multiply(y, residual);
      for (let i = 0; i < b.length; i++) residual[i] = b[i] - residual[i];
      return [size(residual), this.terms(y) + size(b)];
    };
    let [left, terms] = measure();
    let steps = 0;
    const search = new ConjugateResiduals(STEPS_A_ROUND);
    if (left > AIM * terms) {
      await refineAsync(async () => {
        const goal = AIM * terms;
        const weighted = residual.map((entry, i) => (entry * scale[i]) / goal);
        steps += await search.run(this.weighted(goal, signal), y, weighted);
        [left, terms] = measure();
        return [{ error: left, goal: AIM * terms }];
      }, ROUNDS);
    }
    const backwardError = left === 0 ? 0 : left / terms;
    if (backwardError <= WORST_ERROR && left <= WORST_RESIDUAL * size(b)) return { backwardError, steps };
    throw this.failure(left / size(b), backwardError);
  }

  /** A bound on those of a product with y. */
  private terms(y: Float64Array): number {
    const { scale } = this;
    return this.norm * maxAbs(y.map((entry, i) => (scale[i] > 0 ? entry / scale[i] : 0)));
  }

  private weighted(goal: number, signal: AbortSignal | undefined): Weighted {
    const { system } = this;
    const weights = this.scale.map((unit) => unit / goal);
    return {
      noise: (vector) => (NOISE * this.terms(vector)) / goal,
      solve(residual, out) {
        signal?.throwIfAborted();
        for (let i = 0; i < out.length; i++) out[i] = weights[i] > 0 ? residual[i] / weights[i] : 0;
        return system.solve(out, out);
      },
      multiply(vector, out) {
        system.multiply(vector, out);
        for (let i = 0; i < out.length; i++) out[i] *= weights[i];
      },
    };
  }

  private readonly size = (vector: Float64Array): number => {
    let largest = 0;
    for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]) * this.scale[i]);
    return largest;
  };

  private failure(residual: number, backwardError: number): TaskfrontError {
    const reached = `The residual stays at ${residual.toExponential(1)} of b`;
    if (backwardError <= WORST_ERROR || this.system.guarded.factor.stats.regularized > 0) {
      const cause = 'A Θ Aᵀ is singular to working precision, and b is not in its range';
      return new TaskfrontError(
        'SINGULAR',
        `${reached}: ${cause}. Remove dependent rows, or append columns of I to A.`,
      );
    }
    return new TaskfrontError('INACCURATE', `${reached}. Narrow the range of theta, or use denseMethod: 'none'.`);
  }
}
