import { SLICE_MILLISECONDS } from '@taskfront/errors';
import { nextTurn } from '#host';
import type { Kernel } from '../graph/program.js';
import type { ReplayJob } from '../protocol/jobs.js';
import type { Control } from '../schedule/control.js';
import { replayDrain } from '../worker/replay-drain.js';
import { LONGEST_STALL } from './placement.js';
import type { Pool } from './pool.js';
import type { Run } from './run.js';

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
 * Whether worker 0 is the calling thread for now. It is until its own thread is ready; and to the end of a brief graph
 * of short tasks, which saves it the wait for a thread.
 */
export function standsIn(pool: Pool, run: Run, { milliseconds, longestTask }: StandIn): boolean {
  if (pool.borrowedSince) return true;
  if (run.joined.has(0)) return false;
  if (!pool.isReady(run.threads[0])) return true;
  return longestTask <= LONGEST_STALL && milliseconds <= run.threads.length * SLICE_MILLISECONDS;
}

/** Long tasks would stall the event loop, so they wait to see whether the thread comes. Returns false if they are to run here. */
async function waitsForThread(pool: Pool, run: Run, { longestTask }: StandIn): Promise<boolean> {
  const [first] = run.threads;
  if (pool.borrowedSince || longestTask <= LONGEST_STALL) return false;
  pool.expect(Number.POSITIVE_INFINITY, [first]);
  let isReady: boolean | undefined;
  void pool.readiness(first)?.then((outcome) => (isReady = outcome));
  const { control } = run;
  while (isReady === undefined && !isOver(control)) await control.nextEvent(control.events, SPIN_MILLISECONDS);
  return isReady !== false;
}

/**
 * Works as worker 0 on the calling thread, in slices, and hands over to its thread when that should go on. The two are
 * never inside together, so they can share a queue and a stack.
 */
export async function standIn(pool: Pool, run: Run, local: StandIn): Promise<void> {
  // The caller has its promise before any task runs here.
  const hasWaited = await waitsForThread(pool, run, local);
  if (hasWaited && isOver(run.control)) return;
  if (hasWaited) return run.join(0);
  const drain = replayDrain(run.job as ReplayJob, pool.parking, local.kernels);
  const { control } = drain;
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
