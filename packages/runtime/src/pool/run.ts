import { TaskfrontError } from '@taskfront/errors';
import type { RunStats } from '../graph/run-stats.js';
import type { ReplayJob, StreamJob } from '../protocol/jobs.js';
import { snapshot } from '../protocol/message.js';
import { type Control, Own, Tally, Word, wordOf } from '../schedule/control.js';
import type { Pool } from './pool.js';

/**
 * How long the workers stay with a run after a round, so that the next needs no message. Meanwhile they hold its memory.
 * A run of a user's codelets also holds the process, so that what they printed or left to fail gets out. Threads that
 * are lent keep the application's jobs waiting.
 */
const IDLE_MILLISECONDS = { program: 1000, codelets: 50, lent: 5 };
/** A worker looks at each of its runs whenever it wakes. */
const MOST_IDLE_RUNS = 6;

export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal === undefined || typeof signal?.addEventListener === 'function') return;
  throw new TaskfrontError('INVALID_INPUT', "signal must be an AbortSignal, such as an AbortController's signal.");
}

/**
 * The caller's side of a run. A worker joins by one message, and then takes part in every round: each replay of a graph,
 * or each burst of a stream. It replies when the run has stopped, by a failure or by `retire`.
 */
export class Run {
  /** The workers that have joined, or will as soon as their threads are ready. */
  readonly joined = new Set<number>();
  /** A worker may join rounds after the run was made, and must get what the others got. */
  readonly job: ReplayJob | StreamJob;
  /** Called once all workers have let go of the run's words. */
  onVacated = (): void => {};
  private readonly replies: Promise<unknown>[] = [];
  private failure?: { reason: unknown };
  private onReply = (): void => {};
  /** From then on the words may be another run's, and say nothing of this one. */
  private isRetired = false;
  private began = 0;
  private joinAll = (): void => {};
  private leave = (): void => {};
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    readonly pool: Pool,
    readonly control: Control,
    readonly threads: number[],
    job: ReplayJob | StreamJob,
    /** What tells this run from others of its kind. */
    readonly key: unknown[] = [],
  ) {
    // The calling thread joins at once, and works on the arrays themselves, shared or not.
    this.job = pool.borrowedSince ? job : snapshot(job);
    control.reset(threads);
  }

  get isIdle(): boolean {
    return this.pool.idleRuns.has(this) && !this.control.stopped;
  }

  /** See Pool.occupy for `joinAll`. */
  beginRound(joinAll: () => void): void {
    this.pool.idleRuns.delete(this);
    clearTimeout(this.timer);
    this.began = performance.now();
    this.control.beginRound();
    this.joinAll = joinAll;
    this.leave = this.pool.occupy(this.threads, joinAll);
  }

  join(worker: number): void {
    this.joined.add(worker);
    if (this.isRetired || this.control.stopped) return;
    const reply = this.pool.post(this.threads[worker], { ...this.job, worker }).catch((reason) => {
      Atomics.store(this.control.words, wordOf(worker, Own.Inside), 0);
      this.fail(reason);
    });
    this.replies.push(reply.then(() => this.onReply()));
  }

  /** Does nothing for a thread that nothing has asked to get ready. */
  joinWhenReady(worker: number): void {
    const readiness = this.pool.readiness(this.threads[worker]);
    if (readiness) this.joined.add(worker);
    void readiness?.then((isReady) => (isReady ? this.join(worker) : this.joined.delete(worker)));
  }

  /** Stops the run. The first reason given is the one reported. */
  fail(reason: unknown): void {
    this.failure ??= { reason };
    this.control.stop();
    this.onReply();
  }

  /**
   * Asks `isOver` at each event of the round, or after `patience` milliseconds, until it says so. If the run fails first, this ends the round and rejects,
   * once no worker can touch the data any more.
   */
  async watch(isOver: () => boolean, patience?: () => number | undefined): Promise<void> {
    const { control } = this;
    for (let { events } = control; !control.stopped; { events } = control) {
      if (isOver()) return;
      if (control.words[Word.Nests] !== 0) this.joinAll();
      await control.nextEvent(events, patience?.());
    }
    // The reason, and the leaving of each worker that is inside, come with a reply.
    while (!this.failure || control.isAnyoneInside()) {
      await new Promise<void>((resolve) => {
        this.onReply = resolve;
      });
    }
    this.endRound();
    throw this.failure.reason;
  }

  endRound(): RunStats {
    const { control, pool, job } = this;
    const elapsed = performance.now() - this.began;
    const workers = this.threads.map((_, worker) => {
      const busy = control.tally(worker, Tally.Busy);
      const idle = Math.max(0, elapsed - busy);
      return { busy, idle, steals: control.tally(worker, Tally.Steals), tasks: control.tally(worker, Tally.Tasks) };
    });
    // The calling thread cannot sleep in a run.
    if (control.stopped || pool.closed || pool.borrowedSince || pool.lender?.isWanted()) this.retire();
    else {
      pool.idleRuns.add(this);
      const [oldest] = pool.idleRuns;
      if (pool.idleRuns.size > MOST_IDLE_RUNS) oldest.retire();
      const kind = pool.lender ? 'lent' : job.kind === 'replay' && job.program ? 'program' : 'codelets';
      this.timer = setTimeout(() => this.retire(), IDLE_MILLISECONDS[kind]);
      if (kind === 'program') this.timer.unref?.();
    }
    this.leave();
    return { elapsed, workers };
  }

  /** Between rounds: sends the workers away. */
  retire(): void {
    this.isRetired = true;
    this.pool.idleRuns.delete(this);
    clearTimeout(this.timer);
    this.control.stop();
    void Promise.all(this.replies).then(this.onVacated).finally(this.pool.hold());
  }
}
