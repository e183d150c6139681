import { toFailure } from '../protocol/failure.js';
import type { News, StreamJob } from '../protocol/jobs.js';
import { Control, Word } from '../schedule/control.js';
import type { Parking } from '../schedule/parking.js';
import { Scheduler } from '../schedule/scheduler.js';
import { Kind, Window } from '../schedule/window.js';
import type { UserCodelets } from './codelets.js';
import { Drain, type Executor, Outcome, type UserTasks } from './drain.js';
import { type Ancestors, Nesting } from './nesting.js';
import { TaskRunner } from './task-runner.js';

/** Counts that a worker makes for each window of nodes. More frees the window sooner; fewer spares a contended word. */
const COUNTS_PER_WINDOW = 64;

class StreamExecutor implements Executor, Ancestors {
  readonly countBatch: number;
  readonly user: UserTasks;
  private readonly runner: TaskRunner;

  constructor(
    { worker, timeline }: StreamJob,
    private readonly window: Window,
    private readonly control: Control,
    codelets: UserCodelets,
    private readonly tell: (news: News) => void,
  ) {
    this.countBatch = Math.ceil(window.priority.length / COUNTS_PER_WINDOW / control.workers);
    const runner = new TaskRunner(codelets, worker);
    const nesting = new Nesting(runner, this, control, worker, timeline);
    this.runner = runner;
    this.user = { runner, nesting, priority: window.priority, holds: (slot) => this.holds(slot) };
    window.onWatched = (tag) => tell({ kind: 'finished', tag });
  }

  execute(slot: number): Outcome {
    const { window, runner } = this;
    const codelet = window.codeletOf(slot);
    if (codelet < 0) return Outcome.Join;
    if (window.kindOf(slot) === Kind.Plain) runner.run(codelet, window.numbers, window.callOf(slot), false);
    else if (!this.call(codelet, slot)) return Outcome.OpenTask;
    return runner.submitted ? Outcome.OpenTask : Outcome.Task;
  }

  fail(slot: number, error: unknown): void {
    const { window } = this;
    if (window.kindOf(slot) === Kind.Plain) throw error;
    // Of several nested tasks that fail at once, only the first is reported.
    if (window.failCall(slot)) this.tell({ kind: 'failed', tag: window.tagOf(slot), failure: toFailure(error) });
  }

  hasFailed(slot: number): boolean {
    return this.window.kindOf(slot) === Kind.FailedCall;
  }

  /** False if it failed. */
  private call(codelet: number, slot: number): boolean {
    const { window, runner } = this;
    const deliver = (value: unknown): void => this.tell({ kind: 'returned', tag: window.tagOf(slot), value });
    try {
      runner.run(codelet, window.numbers, window.callOf(slot), false, deliver);
      return true;
    } catch (error) {
      this.fail(slot, error);
      return false;
    }
  }

  private holds(slot: number): boolean {
    if (!this.hasFailed(slot)) return false;
    Atomics.add(this.control.words, Word.Held, 1);
    this.tell({ kind: 'held', tag: this.window.tagOf(slot) });
    return true;
  }
}

export function streamDrain(job: StreamJob, parking: Parking, user: UserCodelets, tell: (news: News) => void): Drain {
  const { worker } = job;
  const window = new Window(job.window);
  const control = new Control(job.control, parking);
  const executor = new StreamExecutor(job, window, control, user, tell);
  return new Drain(control, worker, new Scheduler(window, control, worker), executor, job.timeline);
}
