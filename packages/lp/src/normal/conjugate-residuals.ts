import { type Gap, refineAsync } from '@taskfront/multifrontal';
import { addMultiple, dot } from '@taskfront/sparse';
import { magnify, maxAbs } from '../columns';

/** Equations that are weighted so that a residual is small enough once no entry is above 1. */
export interface Weighted {
  /** A correction for a weighted residual, from a factor. */
  solve(residual: Float64Array, out: Float64Array): Promise<unknown>;
  /** The weighted product with the true matrix. */
  multiply(vector: Float64Array, out: Float64Array): void;
  /** The round-off in that product. A direction whose product is no more would add a huge null vector to the solution. */
  noise?(vector: Float64Array): number;
}

const GAIN = 0.9;
const PATIENCE = 3;

/**
 * Refinement whose corrections are generalized conjugate residuals, with a factor as the preconditioner. Each pivot that
 * round-off, a guard or a shift has spoilt costs about one step, where plain corrections would stall.
 */
export class ConjugateResiduals {
  private readonly directions: Float64Array[] = [];
  /** The directions' products with the matrix, which are orthonormal. */
  private readonly images: Float64Array[] = [];

  /** `depth` is the most directions, of which each takes two vectors. */
  constructor(private readonly depth: number) {}

  /** Improves the solution, and updates its weighted residual to match. Returns the steps taken. */
  run(equations: Weighted, solution: Float64Array, residual: Float64Array): Promise<number> {
    const persistence = { most: this.depth, gain: GAIN, patience: PATIENCE };
    return refineAsync((k) => this.correct(equations, solution, residual, k), persistence);
  }

  private async correct(
    equations: Weighted,
    solution: Float64Array,
    residual: Float64Array,
    k: number,
  ): Promise<Gap[]> {
    const { directions, images } = this;
    directions[k] ??= solution.slice();
    images[k] ??= solution.slice();
    const [direction, image] = [directions[k], images[k]];
    await equations.solve(residual, direction);
    equations.multiply(direction, image);
    for (let earlier = 0; earlier < k; earlier++) {
      const share = dot(images[earlier], image);
      addMultiple(image, -share, images[earlier]);
      addMultiple(direction, -share, directions[earlier]);
    }
    const scale = 1 / Math.sqrt(dot(image, image));
    if (!(scale > 0 && scale < Infinity) || scale * (equations.noise?.(direction) ?? 0) >= 1) return [];
    magnify(image, scale);
    magnify(direction, scale);
    const length = dot(image, residual);
    addMultiple(solution, length, direction);
    addMultiple(residual, -length, image);
    // Only the length is sure to fall.
    return maxAbs(residual) <= 1 ? [] : [{ error: Math.sqrt(dot(residual, residual)), goal: 0 }];
  }
}
