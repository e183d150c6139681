// Conjugate gradients meet negative curvature in a few steps if a matrix is plainly indefinite. With a positive diagonal,
// a Cholesky factorization would find that out only near its end.

import { compiled, type real, realScratch } from '@taskfront/loops';
import type { Steps } from '@taskfront/runtime';
import type { Scalable } from '@taskfront/sparse';
import { passMilliseconds } from './ordering';
import { type Placement, withLoops } from './pooled-loops';

/** The steps take at most this share of a factorization's flops, with each priced for an entry and for a column. */
const SHARE = 0.04;
const ENTRY_FLOPS = 60;
const COLUMN_FLOPS = 400;
const LEAST_STEPS = 3;
const MOST_STEPS = 12;
/** Beside pᵀDp. Round-off cannot make a curvature this negative. */
const MARGIN = 1e-6;

/** q = A p, for a lower triangle whose diagonal is stored. Returns pᵀq. */
function curvatureAlong({ cols, colPtr, rowIdx, values }: Scalable, p: Float64Array, q: Float64Array): real {
  let curvature: real = 0;
  q.fill(0);
  for (let j = 0; j < cols; j++) {
    const pj = p[j];
    let sum: real = q[j] + values[colPtr[j]] * pj;
    for (let e = colPtr[j] + 1, end = colPtr[j + 1]; e < end; e++) {
      sum += values[e] * p[rowIdx[e]];
      q[rowIdx[e]] += values[e] * pj;
    }
    q[j] = sum;
    curvature += sum * pj;
  }
  return curvature;
}

/** It is preconditioned by the diagonal, and so depends on no units. */
function meetsNegativeCurvature(A: Scalable, steps: number): boolean {
  const { cols: n, colPtr, values } = A;
  const r = realScratch(n);
  const p = new Float64Array(n);
  const q = realScratch(n);
  let before: real = 1;
  for (let j = 0; j < n; j++) r[j] = Math.sqrt(values[colPtr[j]]);
  for (let step = 0; step < steps; step++) {
    let size: real = 0;
    let length: real = 0;
    for (let j = 0; j < n; j++) size += (r[j] * r[j]) / values[colPtr[j]];
    for (let j = 0; j < n; j++) {
      p[j] = r[j] / values[colPtr[j]] + (size / before) * p[j];
      length += p[j] * p[j] * values[colPtr[j]];
    }
    const curvature = curvatureAlong(A, p, q);
    if (!(curvature > 0)) return curvature < -MARGIN * length;
    for (let j = 0; j < n; j++) r[j] -= (size / curvature) * q[j];
    before = size;
  }
  return false;
}

const LOOPS = compiled({ meetsNegativeCurvature });

/** For a lower triangle with a positive diagonal, whose factorization takes these flops. False proves nothing. */
export function* isPlainlyIndefinite(
  A: Scalable,
  flops: number,
  call: Placement & { threads: number },
): Steps<boolean> {
  const [n, entries] = [A.cols, A.values.length];
  const affordable = (SHARE * flops) / call.threads / (ENTRY_FLOPS * entries + COLUMN_FLOPS * n);
  const steps = Math.min(MOST_STEPS, Math.floor(affordable));
  if (!(steps >= LEAST_STEPS)) return false;
  return yield* withLoops(n + entries, function* (loops) {
    const held = yield* loops.holdInSlices(LOOPS.meetsNegativeCurvature, A, call);
    return yield* loops.run(
      (steps * passMilliseconds(n, entries)) / 4,
      call,
      LOOPS.meetsNegativeCurvature,
      held,
      steps,
    );
  });
}
