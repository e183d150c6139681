import { nextTurn } from '#host';
import type { Kernel } from '../graph/program.js';
import { replayDrain } from '../worker/replay-drain.js';
import type { ReplayJob } from './jobs.js';
import type { Pool } from './pool.js';
import { SLICE_MILLISECONDS } from './steps.js';

/** How the calling thread can run a graph itself. */
export interface StandIn {
  /** The program, as worker 0. */
  kernels(): Record<string, Kernel>;
  /** About how long the graph takes one thread, and its longest task. Infinity starts the threads whatever the work. */
  milliseconds: number;
  longestTask: number;
}

/**
 * Works as the job's worker on the calling thread, in slices, until the run stops or the seat's own thread is ready.
 * Returns whether that thread should take over. The two are never inside together, so they can share a queue and a stack.
 */
export async function standIn(pool: Pool, seat: number, job: ReplayJob, { kernels }: StandIn): Promise<boolean> {
  const drain = replayDrain(job, pool.bells, kernels);
  const { control } = drain;
  while (!pool.isReady(seat)) {
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    drain.work({ isDue: () => performance.now() > sliceEnd });
    if (drain.failure) throw drain.failure;
    if (control.stopped) break;
    // Without work, it is waiting for a task that another thread runs.
    await (control.hasWork() ? nextTurn() : new Promise((resolve) => setTimeout(resolve, 1)));
  }
  return !control.stopped;
}
