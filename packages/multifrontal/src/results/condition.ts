// Hager's estimate of ‖A⁻¹‖₁ from a few solves, with Higham's alternating vector as a second opinion.

import type { Steps } from '@taskfront/runtime';
import { normInf } from '@taskfront/sparse';
import { applyInverse, type Factorization } from '../solve/factorization';

const MOST_ROUNDS = 5;

const norm1 = (x: Float64Array): number => x.reduce((sum, value) => sum + Math.abs(value), 0);

/** A lower bound on ‖A‖₁ ‖A⁻¹‖₁, seldom less than a third of it. */
export function* estimateCondition(factor: Factorization, signal?: AbortSignal): Steps<number> {
  const n = factor.matrix.cols;
  if (n === 0) return 1;
  if (factor.zeros(0).length > 0) return Number.POSITIVE_INFINITY;
  const x = new Float64Array(n).fill(1 / n);
  const alternating = x.map((_, i) => (i % 2 ? -1 : 1) * (1 + i / Math.max(1, n - 1)));
  const length = norm1(alternating);
  if (!(yield* applyInverse(factor, [x, alternating], { signal }))) return Number.POSITIVE_INFINITY;
  let estimate = norm1(x);
  for (let round = 0, previous = -1; round < MOST_ROUNDS; round++) {
    // The gradient of ‖A⁻¹x‖₁ points to the column to try next.
    for (let i = 0; i < n; i++) x[i] = x[i] < 0 ? -1 : 1;
    yield* applyInverse(factor, [x], { transposed: true, signal });
    let column = 0;
    for (let i = 1; i < n; i++) if (Math.abs(x[i]) > Math.abs(x[column])) column = i;
    if (column === previous) break;
    previous = column;
    x.fill(0)[column] = 1;
    if (!(yield* applyInverse(factor, [x], { signal }))) return Number.POSITIVE_INFINITY;
    if (norm1(x) <= estimate) break;
    estimate = norm1(x);
  }
  const { matrix } = factor;
  return normInf(matrix.symmetric ? matrix : matrix.transpose()) * Math.max(estimate, norm1(alternating) / length);
}
