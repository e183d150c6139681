import { stamping, type Timeline } from '../protocol/timeline.js';
import { type Control, Own, Tally, Word, wordOf } from '../schedule/control.js';
import type { Receiver } from '../schedule/nodes.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { RUN_STOPPED } from '../schedule/spin-lock.js';
import { NONE } from '../schedule/worker-set.js';
import type { Nesting } from './nesting.js';
import type { TaskRunner } from './task-runner.js';
import { setRunningCodelets } from './thread-state.js';

/** Tasks shorter than this on average cost more to hand from one core to another than to run. */
const TINY_TASK_MS = 0.002;
/** Stints of tiny tasks in a row that show a pattern. Fewer would mistake the odd quick task for one. */
const TINY_STINTS = 4;

/** What a node turned out to be. */
export enum Outcome {
  Join,
  Task,
  /** A task that may not end yet: it has submitted others, or is a call that failed. */
  OpenTask,
}

/** The code of a run's nodes. */
export interface Executor {
  /** Nodes that finish between two updates of the shared count. */
  readonly countBatch: number;
  /** Runs a node. What it throws is the error of the run. */
  execute(node: number): Outcome;
  /** Only a run of a user's codelets has these. */
  readonly user?: UserTasks;
}

export interface UserTasks {
  runner: TaskRunner;
  nesting: Nesting;
  priority: Float64Array;
  /** Is told when nothing runs for an open task any more. True if the submitter will finish the node. */
  holds(node: number): boolean;
}

/** What a thread asks before each task, to learn whether something else needs it. */
export interface Interruption {
  isDue(): boolean;
}

/** One worker's part in one run. */
export class Drain {
  failure?: Error;
  private finished = 0;
  private tasks = 0;
  private busySince = 0;
  private tinyStints = 0;
  private readonly clockOffset: number;
  /** Takes the successors of the nodes that finish. */
  private readonly receiver: Receiver;

  constructor(
    readonly control: Control,
    readonly worker: number,
    private readonly scheduler: Scheduler,
    private readonly executor: Executor,
    private readonly timeline?: Timeline,
  ) {
    this.clockOffset = timeline ? performance.timeOrigin - timeline.origin : 0;
    this.receiver = timeline ? stamping(scheduler, timeline) : scheduler;
  }

  /** Whether the worker keeps running out of tiny tasks. It then does better to let some pile up than to look at once. */
  get isStarvedOnTinyTasks(): boolean {
    return this.tinyStints >= TINY_STINTS;
  }

  /** Runs tasks until none is ready, the run stops, or the thread is wanted elsewhere. */
  work(interruption: Interruption): void {
    const { control } = this;
    const runner = this.executor.user?.runner;
    Atomics.store(control.words, wordOf(this.worker, Own.Inside), 1);
    try {
      if (control.stopped) return;
      if (runner) {
        runner.user.context = runner.context;
        setRunningCodelets(true);
      }
      this.busySince = performance.now();
      this.scheduler.emptyInbox();
      this.runTasks(this.executor, interruption);
      this.count();
    } catch (error) {
      if (error !== RUN_STOPPED) this.failure = error as Error;
      control.stop();
    } finally {
      if (runner) setRunningCodelets(false);
      Atomics.store(control.words, wordOf(this.worker, Own.Inside), 0);
    }
  }

  private runTasks(executor: Executor, interruption: Interruption): void {
    const { scheduler, timeline } = this;
    const { words } = this.control;
    for (;;) {
      if (words[Word.Parents] !== 0) while (this.runNested(executor.user as UserTasks, interruption));
      const node = scheduler.next();
      if (node === NONE || words[Word.Stopped] !== 0) return;
      // Asked after the node is taken: the message that brings a task's views was posted before the task.
      if (interruption.isDue()) {
        scheduler.putBack(node);
        return;
      }
      const outcome = timeline ? this.executeTimed(executor, node, timeline) : executor.execute(node);
      if (outcome !== Outcome.Join) this.tasks++;
      if (outcome === Outcome.OpenTask) this.keepOpen(executor.user as UserTasks, node);
      else this.complete(node);
    }
  }

  private complete(node: number): void {
    this.scheduler.complete(node, this.receiver);
    if (++this.finished === this.executor.countBatch) this.count();
  }

  private keepOpen({ nesting, priority, holds }: UserTasks, node: number): void {
    const waits = nesting.adopt(node, priority[node]);
    this.tally();
    if (!waits && !holds(node)) this.complete(node);
  }

  /** False if there is none to run, or something else should go first. */
  private runNested({ nesting, holds }: UserTasks, interruption: Interruption): boolean {
    const task = nesting.scheduler.next();
    if (task === NONE || this.control.words[Word.Stopped] !== 0) return false;
    if (this.scheduler.urgency() > nesting.priority[task] || interruption.isDue()) {
      nesting.scheduler.putBack(task);
      return false;
    }
    const hasEnded = nesting.run(task);
    this.tally();
    const ancestor = hasEnded ? nesting.finish(task) : NONE;
    if (ancestor !== NONE && !holds(ancestor)) this.complete(ancestor);
    return true;
  }

  private executeTimed(executor: Executor, node: number, timeline: Timeline): Outcome {
    const start = performance.now() + this.clockOffset;
    const outcome = executor.execute(node);
    if (outcome === Outcome.Join) return outcome;
    const { repeats, end } = timeline;
    let row = node;
    if (repeats && end[node] > 0) {
      const repeat = Atomics.add(repeats, 0, 1) + 1;
      if (repeat >= repeats.length) return outcome;
      repeats[repeat] = node;
      row = end.length - repeats.length + repeat;
    }
    end[row] = performance.now() + this.clockOffset;
    timeline.start[row] = start;
    // Two threads' clocks may differ by a microsecond.
    timeline.waited[row] = Math.max(0, start - timeline.ready[node]);
    timeline.worker[row] = this.worker;
    return outcome;
  }

  /** Adds to the worker's figures, and returns the time since it last did. That must precede the end of a round. */
  private tally(): number {
    const { control, worker } = this;
    const now = performance.now();
    const busy = now - this.busySince;
    control.addToTally(worker, Tally.Busy, busy);
    control.addToTally(worker, Tally.Tasks, this.tasks);
    this.busySince = now;
    this.tasks = 0;
    return busy;
  }

  private count(): void {
    const { finished } = this;
    this.tinyStints = finished > 0 && this.tally() < finished * TINY_TASK_MS ? this.tinyStints + 1 : 0;
    this.scheduler.ignoresInbox = this.isStarvedOnTinyTasks;
    this.finished = 0;
    if (finished > 0) this.control.countDone(finished);
  }
}
