import { nextTurn } from '#host';
import type { Kernel } from '../graph/program.js';
import type { Control } from '../schedule/control.js';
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

/** How long the calling thread looks for a task before it sleeps. A timer's shortest sleep is about as long. */
const SPIN_MILLISECONDS = 1;

/** Whether the calling thread takes part to the end, even if all threads are ready: that saves it the wait for their replies. */
export const isBrief = ({ milliseconds }: StandIn, workers: number): boolean =>
  milliseconds <= workers * SLICE_MILLISECONDS;

/**
 * Works as the job's worker on the calling thread, in slices, until the run stops or the seat's own thread is ready.
 * Returns whether that thread should take over. The two are never inside together, so they can share a queue and a stack.
 */
export async function standIn(pool: Pool, seat: number, job: ReplayJob, local: StandIn): Promise<boolean> {
  const drain = replayDrain(job, pool.bells, local.kernels);
  const { control } = drain;
  const stays = isBrief(local, control.workers);
  while (stays || !pool.isReady(seat)) {
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    const isDue = (): boolean => performance.now() > sliceEnd;
    do drain.work({ isDue });
    while (!isDue() && findsWork(control));
    if (drain.failure) throw drain.failure;
    if (control.stopped) break;
    // Without work, it is waiting for a task that another thread runs.
    await (control.hasWork() ? nextTurn() : new Promise((resolve) => setTimeout(resolve, 1)));
  }
  return !control.stopped;
}

function findsWork(control: Control): boolean {
  const until = performance.now() + SPIN_MILLISECONDS;
  while (!control.stopped && performance.now() < until) if (control.hasWork()) return true;
  return false;
}
