// A large null space, such as a gauge's, is too much for dense vectors. But what is orthogonal to it is a combination of the
// matrix's rows, and a sparse least-squares fit finds that.
import type { Steps } from '@taskfront/runtime';
import { largestMagnitude, unitFor } from '@taskfront/sparse';
import type { Inverse } from './inverse';
import type { Part } from './pieces';
import { solveOne } from './projectors';

const MOST_MISFIT = 1e-8;

/** Factorizes the balanced transpose, with its rows times these weights. Gives nothing if that fails. */
export type Fitter = (weights: Float64Array, signal: AbortSignal | undefined) => Steps<Inverse | undefined>;

export class RowSpace {
  private constructor(
    private readonly parts: Part[],
    private readonly inverse: Inverse,
  ) {}

  /** Gives nothing if the new factor sees another rank. */
  static *of(parts: Part[], order: number, fit: Fitter, signal: AbortSignal | undefined): Steps<RowSpace | undefined> {
    const weights = new Float64Array(order);
    for (const { indices, scale } of parts) for (const [k, j] of indices.entries()) weights[j] = scale[0] / scale[k];
    const inverse = yield* fit(weights, signal);
    const rank = parts.reduce((sum, { indices, nullity }) => sum + indices.length - nullity, 0);
    return inverse?.rank === rank ? new RowSpace(parts, inverse) : undefined;
  }

  /** Projects the parts of c, each in a unit of its own. Returns whether what is left is a combination of the rows. */
  *project(c: Float64Array, signal: AbortSignal | undefined): Steps<boolean> {
    const { parts, inverse } = this;
    const units = parts.map(({ indices }) => unitFor(largestMagnitude(Float64Array.from(indices, (j) => c[j]))));
    const side = new Float64Array(c.length);
    for (const [k, { indices }] of parts.entries()) for (const j of indices) side[j] = c[j] * units[k];
    const { solution, work } = yield* solveOne(inverse, side, false, signal);
    for (const [k, { indices }] of parts.entries()) for (const j of indices) c[j] -= solution.r[j] / units[k];
    return largestMagnitude(work.r) <= MOST_MISFIT;
  }
}
