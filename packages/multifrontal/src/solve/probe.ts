// Asks whether a factor F with doubtful pivots can be told from a singular matrix's, by inverse iteration on the
// equilibrated matrix. While I − A F⁻¹ shrinks vectors, every matrix between F and A is nonsingular: so A is, it has F's
// inertia, and refinement converges. If A is singular, I − A F⁻¹ has the eigenvalue 1.
import type { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import { residual } from './residual';

/** An equilibrated matrix with an eigenvalue this small is singular to working precision. */
const LEAST_EIGENVALUE = 2 * Number.EPSILON;
/** A residual must shrink by this factor in a step. */
const CONTRACTION = 0.2;
/** A random vector holds this share of 1 / √n of any one direction, but for once in ten thousand times. */
const LEAST_SHARE = 1e-4;

function scaledLength(vector: Float64Array, scale: Float64Array, divides: boolean): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) {
    const value = divides ? vector[i] / scale[i] : vector[i] * scale[i];
    sum += value * value;
  }
  return Math.sqrt(sum);
}

/** `skipped` are the indices outside the factorized part: zero pivots, and a Schur complement's. */
export function* isSound(solver: Solver, skipped: ArrayLike<number>, signal?: AbortSignal): Steps<boolean> {
  const { matrix } = solver;
  const n = matrix.cols;
  const scale = solver.equilibration();
  const [b, x, r] = solver.spareVectors();
  const mask = (vector: Float64Array): void => {
    for (let k = 0; k < skipped.length; k++) vector[skipped[k]] = 0;
  };
  /** For the right-hand side in b: ‖x‖ / ‖b‖ and ‖r‖ / ‖b‖. */
  function* step(): Steps<[growth: number, shrinkage: number]> {
    mask(b);
    x.set(b);
    yield* solver.applyInverse([x], signal);
    residual(matrix, x, b, r);
    mask(r);
    const size = scaledLength(b, scale, false) || 1;
    return [scaledLength(x, scale, true) / size, scaledLength(r, scale, false) / size];
  }

  for (let i = 0, state = 1; i < n; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    b[i] = state / 2 ** 31 / scale[i];
  }
  const share = LEAST_SHARE / Math.sqrt(n);
  const [firstGrowth, firstShrinkage] = yield* step();
  const small = firstGrowth * LEAST_EIGENVALUE < share;
  if (small && firstShrinkage < share) return true;

  const iterate = small ? undefined : x.map((value, i) => value / scale[i] / scale[i]);
  b.set(r);
  if (!((yield* step())[1] <= CONTRACTION)) return false;
  if (!iterate) return true;
  b.set(iterate);
  return (yield* step())[0] * LEAST_EIGENVALUE < 1;
}
