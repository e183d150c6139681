// With the chosen indices as block 2: S = A₂₂ − A₂₁ A₁₁⁻¹ A₁₂.

import type { Steps } from '@taskfront/runtime';
import { BACKWARD, DIAGONAL, FORWARD } from '../numeric/engine';
import { warnIfPastLimit } from '../plan/limits';
import type { Factorization } from '../solve/factorization';
import { overflowed } from '../solve/sides';

/** S, dense and row after row. */
export function schurComplementOf({ engine, exempt, figures, setup }: Factorization): Float64Array<ArrayBuffer> {
  warnIfPastLimit('The Schur complement', figures.peakBytes + 8 * exempt.length ** 2, setup);
  return engine.contribution();
}

/** b₂ − A₂₁ A₁₁⁻¹ b₁. It overwrites b. */
export function* reduce(
  factor: Factorization,
  b: Float64Array,
  signal?: AbortSignal,
): Steps<Float64Array<ArrayBuffer>> {
  const { engine, exempt, scaling } = factor;
  yield* engine.substitute([b], FORWARD, { signal });
  const reduced = Float64Array.from(exempt, (i) => b[i] / (scaling?.rows[i] ?? 1));
  if (!reduced.every(Number.isFinite)) throw overflowed();
  return reduced;
}

/** Replaces b by x, with x₂ = y and x₁ = A₁₁⁻¹ (b₁ − A₁₂ y). */
export function* expand(
  { engine, exempt, scaling }: Factorization,
  b: Float64Array<ArrayBuffer>,
  y: Float64Array,
  signal?: AbortSignal,
): Steps<Float64Array<ArrayBuffer>> {
  yield* engine.substitute([b], FORWARD | DIAGONAL, { signal });
  for (const [r, i] of exempt.entries()) b[i] = y[r] / (scaling?.rows[i] ?? 1);
  if (!(yield* engine.substitute([b], BACKWARD, { signal }))) throw overflowed();
  return b;
}
