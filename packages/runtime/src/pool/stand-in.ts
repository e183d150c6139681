import { nextTurn } from '#host';
import type { Kernel } from '../graph/program.js';
import { parallelism } from '../memory/shared-array.js';
import type { Control } from '../schedule/control.js';
import { replayDrain } from '../worker/replay-drain.js';
import type { ReplayJob } from './jobs.js';
import { LONGEST_STALL } from './placement.js';
import type { Pool } from './pool.js';
import type { Run } from './run.js';
import { SLICE_MILLISECONDS } from './steps.js';

/** How the calling thread can run a graph itself. */
export interface StandIn {
  /** The program, as worker 0. */
  kernels(): Record<string, Kernel>;
  /** About how long the graph takes one thread, and its longest task. Infinity starts the threads whatever the work. */
  milliseconds: number;
  longestTask: number;
}

/** How long the calling thread looks for a task before it sleeps, and how long it then sleeps. No worker wakes it for a task. */
const SPIN_MILLISECONDS = 1;

/**
 * Whether worker 0 is the calling thread for now. It is until its own thread is ready, unless the tasks are long; and to
 * the end of a brief graph, which saves it the wait for a thread.
 */
export function standsIn(pool: Pool, run: Run, { milliseconds, longestTask }: StandIn): boolean {
  if (!parallelism().available) return true;
  if (run.joined.has(0) || longestTask > LONGEST_STALL) return false;
  return !pool.isReady(run.threads[0]) || milliseconds <= run.threads.length * SLICE_MILLISECONDS;
}

/**
 * Works as worker 0 on the calling thread, in slices, and hands over to its thread when that should go on. The two are
 * never inside together, so they can share a queue and a stack.
 */
export async function standIn(pool: Pool, run: Run, local: StandIn): Promise<void> {
  const drain = replayDrain(run.job as ReplayJob, pool.parking, local.kernels);
  const { control } = drain;
  // The caller has its promise before any task runs here.
  await undefined;
  while (standsIn(pool, run, local)) {
    const sliceEnd = performance.now() + SLICE_MILLISECONDS;
    const isDue = (): boolean => performance.now() > sliceEnd;
    do drain.work({ isDue });
    while (!isDue() && findsWork(control));
    if (drain.failure) run.fail(drain.failure);
    const { events } = control;
    if (isOver(control)) return;
    // Without work, it is waiting for a task that another thread runs.
    if (!control.hasWork()) await control.nextEvent(events, SPIN_MILLISECONDS);
    if (isOver(control)) return;
    await nextTurn();
  }
  run.join(0);
}

const isOver = (control: Control): boolean => control.stopped || control.isAtTarget;

function findsWork(control: Control): boolean {
  const until = performance.now() + SPIN_MILLISECONDS;
  while (!isOver(control) && performance.now() < until) if (control.hasWork()) return true;
  return false;
}
