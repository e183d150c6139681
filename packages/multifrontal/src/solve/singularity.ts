// The one test for singularity. It asks whether a factor F with doubtful pivots can be told from a singular matrix's.
//
// Solving for x with F, and for y with Fᵀ, brings out the directions in which A is nearest to singular. Then
//   yᵀ(b − Ax) / yᵀb     is the eigenvalue of I − A F⁻¹ there. It is 1 if A is singular; while it is small, every matrix
//                        between F and A is nonsingular, so A has F's inertia, and refinement converges;
//   yᵀb / (|y|ᵀ|A||x|)   is the relative change of A's entries that would make it singular.
// Scaling a row or a column changes neither.
import type { Steps } from '@taskfront/runtime';
import { Random } from '@taskfront/sparse';
import type { RefactorizeOptions } from '../analysis/options';
import type { Solver } from '../methods/solver';
import { applyInverse } from './inverse';
import { residual } from './residual';

/** A matrix that rounding its entries could make singular is singular to working precision. */
const LEAST_CHANGE = Number.EPSILON / 2;
/** A residual must shrink by this factor in a step. */
const CONTRACTION = 0.2;
/** A random vector holds this share of 1 / √n of any one direction, but for once in ten thousand times. */
const LEAST_SHARE = 1e-4;

function scaledLength(vector: Float64Array, scale: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += (vector[i] * scale[i]) ** 2;
  return Math.sqrt(sum);
}

function fillRandomly(b: Float64Array, scale: Float64Array): void {
  const random = new Random(1);
  for (let i = 0; i < b.length; i++) b[i] = (random.below(2 ** 30) / 2 ** 29 - 1) / scale[i];
}

function products(y: Float64Array, b: Float64Array, r: Float64Array, terms: Float64Array): number[] {
  let [withB, withR, withTerms] = [0, 0, 0];
  for (let i = 0; i < y.length; i++) {
    withB += y[i] * b[i];
    withR += y[i] * r[i];
    withTerms += Math.abs(y[i]) * terms[i];
  }
  return [Math.abs(withB), Math.abs(withR), withTerms];
}

/** Zero pivots and a Schur complement are left out: the test is of the rest. */
export function* isSound(solver: Solver, signal?: AbortSignal): Steps<boolean> {
  const { rows, cols } = solver.equilibration();
  const [b, x, r, terms] = solver.spareVectors();
  const skipped = [solver.zeros(0), solver.exempt];
  const mask = (vector: Float64Array): void => {
    for (const list of skipped) for (let k = 0; k < list.length; k++) vector[list[k]] = 0;
  };
  function* solveForB(): Steps<boolean> {
    x.set(b);
    const finite = yield* applyInverse(solver, [x], { signal });
    residual(solver.matrix, false, x, b, r, terms);
    mask(r);
    return finite;
  }

  fillRandomly(b, rows);
  mask(b);
  if (!(yield* solveForB())) return false;
  // Most matrices pass at once: no direction that b may hold a little of has grown, or stayed in the residual.
  const share = (LEAST_SHARE * scaledLength(b, rows)) / Math.sqrt(b.length);
  const left = scaledLength(r, rows);
  if (left <= share && LEAST_CHANGE * scaledLength(terms, rows) <= share) return true;

  // The residual holds more of a singular direction than b did. Round-off may also cancel in it, so b stays in part.
  const kept = left > 0 ? left / scaledLength(b, rows) / 16 : 1;
  for (let i = 0; i < b.length; i++) b[i] = r[i] + kept * b[i];
  if (!(yield* solveForB())) return false;
  // With x's own signs, nothing cancels in yᵀb.
  for (let j = 0; j < x.length; j++) x[j] = x[j] / cols[j] / cols[j];
  if (!(yield* applyInverse(solver, [x], { transposed: true, signal }))) return false;
  const [withB, withR, withTerms] = products(x, b, r, terms);
  return withR <= CONTRACTION * withB && withB > LEAST_CHANGE * withTerms;
}

/** Factorizes until the factor is accepted, or the method has no more careful way. */
export function* factorizeChecked(solver: Solver, options: RefactorizeOptions): Steps<void> {
  solver.finished = false;
  for (;;) {
    solver.proven = false;
    solver.factorizations++;
    const verdict = yield* solver.factorize(options);
    if (verdict === 'doubtful') solver.proven = yield* isSound(solver, options.signal);
    if (verdict === 'sound' || (verdict === 'doubtful' && solver.proven)) break;
    if (!solver.tighten(true)) throw solver.refusal();
  }
  solver.finished = true;
}
