// With the chosen indices as block 2: S = A₂₂ − A₂₁ A₁₁⁻¹ A₁₂, which the last front holds once it is assembled.

import type { Steps } from '@taskfront/runtime';
import { allocate } from '@taskfront/sparse';
import { warnIfPastLimit } from '../fronts/setup';
import type { Storage } from '../fronts/storage';
import { putVectors, rightHandSides, solutions, takeVectors } from '../fronts/vectors';
import type { Solver } from '../methods/solver';
import { placementOf, substitute } from '../solve/inverse';
import { overflowed } from '../solve/solve';
import { BACKWARD, DIAGONAL, FORWARD } from '../solve/sweeps';

function scaleOf({ scaling, analysis }: Solver, k: number): number {
  return scaling ? scaling.rows[analysis.tree.perm[k]] : 1;
}

/** S, dense and row after row. */
export function schurComplementOf(solver: Solver): Float64Array<ArrayBuffer> {
  const storage = solver.storage as Storage;
  const front = storage.createFront().open(storage.fronts.schur);
  const { first, pivots: size } = front;
  warnIfPastLimit('The Schur complement', solver.outcome().peakBytes + 8 * size * size, solver.setup);
  const S = allocate(Float64Array, size * size);
  front.forEachEntry(0, (label, col, address) => {
    const value = storage.view.doubles[address] / scaleOf(solver, label) / scaleOf(solver, first + col);
    S[(label - first) * size + col] = S[col * size + label - first] = value;
  });
  return S;
}

/** b₂ − A₂₁ A₁₁⁻¹ b₁. */
export function* reduce(solver: Solver, b: Float64Array, signal?: AbortSignal): Steps<Float64Array<ArrayBuffer>> {
  const { factorized } = solver;
  const storage = solver.storage as Storage;
  yield* putVectors(storage, [b], rightHandSides(storage, 1), placementOf(solver));
  yield* substitute(solver, 1, FORWARD, { signal });
  const at = storage.arena.work;
  const rows = storage.view.doubles.subarray(at + factorized, at + b.length);
  const reduced = Float64Array.from(rows, (value, r) => value / scaleOf(solver, factorized + r));
  if (!reduced.every(Number.isFinite)) throw overflowed();
  return reduced;
}

/** Replaces b by x, with x₂ = y and x₁ = A₁₁⁻¹ (b₁ − A₁₂ y). */
export function* expand(
  solver: Solver,
  b: Float64Array<ArrayBuffer>,
  y: Float64Array,
  signal?: AbortSignal,
): Steps<Float64Array<ArrayBuffer>> {
  const { factorized } = solver;
  const storage = solver.storage as Storage;
  const placement = placementOf(solver);
  yield* putVectors(storage, [b], rightHandSides(storage, 1), placement);
  yield* substitute(solver, 1, FORWARD | DIAGONAL, { signal });
  const at = storage.arena.work + factorized;
  for (let r = 0; r < y.length; r++) storage.view.doubles[at + r] = y[r] / scaleOf(solver, factorized + r);
  yield* substitute(solver, 1, BACKWARD, { signal });
  if (!(yield* takeVectors(storage, [b], solutions(storage, 1), placement))) throw overflowed();
  return b;
}
