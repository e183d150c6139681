import type { Timeline } from '../protocol/jobs.js';
import { type Control, Own, Tally, Word, wordOf } from '../schedule/control.js';
import type { Scheduler } from '../schedule/scheduler.js';
import { RUN_STOPPED } from '../schedule/spin-lock.js';
import { NONE } from '../schedule/worker-set.js';

/** Tasks shorter than this on average cost more to hand from one core to another than to run. */
const TINY_TASK_MS = 0.002;
/** Stints of tiny tasks in a row that show a pattern. Fewer would mistake the odd quick task for one. */
const TINY_STINTS = 4;

/** The code of a run's nodes. */
export interface Executor {
  /** Nodes that finish between two updates of the shared count. */
  readonly countBatch: number;
  /** Runs a node, and says whether it was a task rather than a join. */
  execute(node: number): boolean;
  /** The error to report when a node throws. */
  explain(node: number, thrown: unknown): Error;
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

  constructor(
    readonly control: Control,
    readonly worker: number,
    private readonly scheduler: Scheduler,
    private readonly executor: Executor,
    private readonly timeline?: Timeline,
  ) {
    this.clockOffset = timeline ? performance.timeOrigin - timeline.origin : 0;
  }

  /** Whether the worker keeps running out of tiny tasks. It then does better to let some pile up than to look at once. */
  get isStarvedOnTinyTasks(): boolean {
    return this.tinyStints >= TINY_STINTS;
  }

  /** Runs tasks until none is ready, the run stops, or the thread is wanted elsewhere. */
  work(interruption: Interruption): void {
    const { control } = this;
    Atomics.store(control.words, wordOf(this.worker, Own.Inside), 1);
    try {
      if (control.stopped) return;
      this.busySince = performance.now();
      this.runTasks(this.executor, interruption);
      this.count();
    } catch (error) {
      if (error !== RUN_STOPPED) this.failure = error as Error;
      control.stop();
    } finally {
      Atomics.store(control.words, wordOf(this.worker, Own.Inside), 0);
    }
  }

  private runTasks(executor: Executor, interruption: Interruption): void {
    const { scheduler, timeline } = this;
    const { words } = this.control;
    for (let node = scheduler.next(); node !== NONE && words[Word.Stopped] === 0; node = scheduler.next()) {
      // Asked after the node is taken: the message that brings a task's views was posted before the task.
      if (interruption.isDue()) {
        scheduler.putBack(node);
        scheduler.publish();
        return;
      }
      try {
        if (timeline ? this.executeTimed(executor, node, timeline) : executor.execute(node)) this.tasks++;
      } catch (thrown) {
        throw executor.explain(node, thrown);
      }
      scheduler.complete(node);
      if (++this.finished === executor.countBatch) this.count();
    }
  }

  private executeTimed(executor: Executor, node: number, timeline: Timeline): boolean {
    const start = performance.now();
    if (!executor.execute(node)) return false;
    const { repeats, end } = timeline;
    let row = node;
    if (repeats && end[node] > 0) {
      const repeat = Atomics.add(repeats, 0, 1) + 1;
      if (repeat >= repeats.length) return true;
      repeats[repeat] = node;
      row = end.length - repeats.length + repeat;
    }
    end[row] = performance.now() + this.clockOffset;
    timeline.start[row] = start + this.clockOffset;
    timeline.worker[row] = this.worker;
    return true;
  }

  private count(): void {
    const { control, worker, finished } = this;
    if (finished === 0) {
      this.tinyStints = 0;
      return;
    }
    const now = performance.now();
    this.tinyStints = now - this.busySince < finished * TINY_TASK_MS ? this.tinyStints + 1 : 0;
    control.addToTally(worker, Tally.Busy, now - this.busySince);
    control.addToTally(worker, Tally.Tasks, this.tasks);
    this.busySince = now;
    this.finished = 0;
    this.tasks = 0;
    const before = Atomics.add(control.words, Word.Done, finished);
    const lacking = (Atomics.load(control.words, Word.Target) - before) | 0;
    if (lacking > 0 && lacking <= finished) control.tellCaller();
  }
}
