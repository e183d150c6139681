import { TaskfrontError } from '@taskfront/errors';
import type { WorkerStats } from '../graph/run-stats.js';
import { BUSY, type Control, INSIDE, SEAT, STEALS, TASKS, wordOf } from '../schedule/control.js';
import type { Job } from './jobs.js';
import type { Pool } from './pool.js';

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined || typeof signal?.addEventListener === 'function') return;
  throw new TaskfrontError('INVALID_INPUT', "signal must be an AbortSignal, such as an AbortController's signal.");
}

/** The caller's side of a run: it starts one job on each of the run's threads, and sees them out. */
export class Run {
  /** Settles once the run has finished or failed, and no worker can touch its data any more. */
  readonly ended: Promise<void>;
  /** Resolves once even the latest worker has let go of the control words, which may then be used again. */
  readonly vacated: Promise<unknown>;
  private readonly began = performance.now();
  private failure?: { reason: unknown };
  private settle = (): void => {};

  constructor(
    pool: Pool,
    readonly control: Control,
    jobOf: (worker: number) => Job,
    private readonly isComplete: () => boolean,
    /** Where a worker joins late: resolves to whether it still should. */
    delay?: (worker: number, seat: number) => Promise<boolean> | undefined,
  ) {
    const seats = pool.choose(control.workers);
    this.ended = new Promise((resolve, reject) => {
      this.settle = () => (this.failure ? reject(this.failure.reason) : resolve());
    });
    if (delay) pool.keepOpenFor(this.ended);
    for (const [worker, seat] of seats.entries()) control.words[wordOf(worker, SEAT)] = seat;
    const join = async (seat: number, worker: number): Promise<void> => {
      const later = delay?.(worker, seat);
      if (!later || ((await later) && !control.stopped)) await pool.post(seat, jobOf(worker));
    };
    const jobs = seats.map((seat, worker) =>
      join(seat, worker).then(
        () => this.check(),
        (reason) => {
          Atomics.store(control.words, wordOf(worker, INSIDE), 0);
          this.fail(reason);
        },
      ),
    );
    this.vacated = Promise.all(jobs);
  }

  /** Stops the run. The first reason given is the one reported. */
  fail(reason: unknown): void {
    this.failure ??= { reason };
    this.control.stop();
    this.check();
  }

  stats(): { elapsed: number; workers: WorkerStats[] } {
    const { control } = this;
    const elapsed = performance.now() - this.began;
    const workers = Array.from({ length: control.workers }, (_, worker) => {
      const busy = control.tally(worker, BUSY);
      const idle = Math.max(0, elapsed - busy);
      return { busy, idle, steals: control.tally(worker, STEALS), tasks: control.tally(worker, TASKS) };
    });
    return { elapsed, workers };
  }

  /** A worker that is still inside will reply when it leaves, and this is asked again. */
  private check(): void {
    if ((this.failure || this.isComplete()) && !this.control.isAnyoneInside()) this.settle();
  }
}
