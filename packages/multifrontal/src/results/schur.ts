// With the chosen indices as block 2: S = A₂₂ − A₂₁ A₁₁⁻¹ A₁₂, which the last front holds once it is assembled.
import { allocate } from '@taskfront/sparse';
import type { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import { overflowed } from '../solve/solve';
import { BACKWARD, DIAGONAL, FORWARD } from '../solve/solve-program';
import { putVectors, takeVectors } from '../solve/vectors';
import { forEachEntry } from './panels';

function scaleOf({ scale, storage }: Solver, k: number): number {
  return scale ? scale[storage.fronts.perm[k]] : 1;
}

/** S, dense and row after row. */
export function schurComplementOf(solver: Solver): Float64Array {
  const { fronts, arena, view } = solver.storage;
  const start = solver.factorized;
  const size = fronts.n - start;
  const S = allocate(Float64Array, size * size);
  forEachEntry(fronts, fronts.schur, arena.factor, (row, col, address) => {
    const value = view.doubles[address] / scaleOf(solver, row) / scaleOf(solver, col);
    S[(row - start) * size + col - start] = S[(col - start) * size + row - start] = value;
  });
  return S;
}

/** b₂ − A₂₁ A₁₁⁻¹ b₁. */
export function* reduce(solver: Solver, b: Float64Array): Steps<Float64Array> {
  const { storage, factorized } = solver;
  putVectors(storage, [b], 1, solver.placement);
  yield* storage.substitute(1, FORWARD);
  const at = storage.arena.work;
  const rows = storage.view.doubles.subarray(at + factorized, at + b.length);
  const reduced = Float64Array.from(rows, (value, r) => value / scaleOf(solver, factorized + r));
  if (!reduced.every(Number.isFinite)) throw overflowed();
  return reduced;
}

/** Replaces b by x, with x₂ = y and x₁ = A₁₁⁻¹ (b₁ − A₁₂ y). */
export function* expand(solver: Solver, b: Float64Array, y: Float64Array): Steps<Float64Array> {
  const { storage, factorized, placement } = solver;
  putVectors(storage, [b], 1, placement);
  yield* storage.substitute(1, FORWARD | DIAGONAL);
  const at = storage.arena.work + factorized;
  for (let r = 0; r < y.length; r++) storage.view.doubles[at + r] = y[r] / scaleOf(solver, factorized + r);
  yield* storage.substitute(1, BACKWARD);
  if (!takeVectors(storage, [b], 1, placement)) throw overflowed();
  return b;
}
