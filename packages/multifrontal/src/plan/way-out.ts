// Says of a factor that is too large whether it would fit out-of-core.

import { formatBytes, TaskfrontError } from '@taskfront/errors';
import type { Steps } from '@taskfront/runtime';
import type { Symbolic } from '../analysis/symbolic';
import { planFor } from './cache';
import type { Shape } from './layout';
import type { Setup } from './setup';

/** Past this many entries, a plan is too slow to be made for a message. */
const MOST_PLANNED = 2 ** 35;

/** The same error, with that advice if it holds. */
export function* offerOutOfCore(error: unknown, analysis: Symbolic, shape: Shape, setup: Setup): Steps<unknown> {
  const { request, offersOutOfCore } = setup;
  if (!(error instanceof TaskfrontError && error.code === 'TOO_LARGE') || !offersOutOfCore) return error;
  if (analysis.tree.nnzL > MOST_PLANNED) return error;
  const { peakBytes } = yield* planFor(analysis, shape, { ...setup, request: { ...request, isPaged: true } });
  if (peakBytes > request.memoryLimit) return error;
  const advice = `With outOfCore: true, L goes to a file, and ${formatBytes(peakBytes)} (${peakBytes} bytes) will do`;
  const message = `${error.message} ${advice}${shape.dynamic ? ' unless many pivots are delayed' : ''}.`;
  return new TaskfrontError('TOO_LARGE', message, { bytes: error.bytes, cause: error.cause });
}

export function* withWayOut<Result>(
  analysis: Symbolic,
  shape: Shape,
  setup: Setup,
  steps: Steps<Result>,
): Steps<Result> {
  try {
    return yield* steps;
  } catch (error) {
    throw yield* offerOutOfCore(error, analysis, shape, setup);
  }
}
