import { numbersOf } from '../protocol/operands.js';
import { logNested, type Timeline, timeOn } from '../protocol/timeline.js';
import { type Control, Lane, Tally, Word } from '../schedule/control.js';
import type { Receiver } from '../schedule/nodes.js';
import { Nursery } from '../schedule/nursery.js';
import { Scheduler } from '../schedule/scheduler.js';
import { NONE } from '../schedule/worker-set.js';
import { BroodBuilder, type NestedTask } from './brood.js';
import type { TaskRunner } from './task-runner.js';

/** What nested tasks ask of the run's node that they descend from. */
export interface Ancestors {
  /** Takes a failure that is to end this node alone, or else throws it. */
  fail(node: number, error: unknown): void;
  hasFailed(node: number): boolean;
}

/**
 * One worker's side of the tasks that tasks submit. They start when their parent's codelet has returned, and the parent
 * stays unfinished, with its commuted handles, until the last of them ends.
 */
export class Nesting implements Receiver {
  readonly scheduler: Scheduler;
  readonly priority: Float64Array;
  private readonly nursery: Nursery;
  private readonly builder = new BroodBuilder();
  private readonly times?: Float64Array;

  constructor(
    private readonly runner: TaskRunner,
    private readonly ancestors: Ancestors,
    private readonly control: Control,
    private readonly worker: number,
    private readonly timeline?: Timeline,
  ) {
    const memory = runner.user.nursery;
    this.nursery = new Nursery(memory, control.words);
    this.scheduler = new Scheduler(this.nursery.window, control, worker, true, Lane.Nested);
    this.priority = memory.priority;
    this.times = timeline && memory.times;
  }

  /** Takes what the codelet of one of the run's nodes has just submitted. False if the node need not wait for anything. */
  adopt(node: number, priority: number): boolean {
    if (!this.store(NONE, node, priority)) return false;
    const { control } = this;
    Atomics.add(control.words, Word.Parents, 1);
    if (Atomics.exchange(control.words, Word.Nests, 1) === 0) control.tellCaller();
    return true;
  }

  /** Runs a task from the scheduler. False if it now waits for tasks of its own. */
  run(task: number): boolean {
    const { window } = this.nursery;
    const ancestor = this.nursery.ancestorOf(task);
    if (window.codeletOf(task) < 0) return true;
    const { times } = this;
    this.execute(
      window.codeletOf(task),
      window.numbers,
      window.callOf(task),
      ancestor,
      times?.[2 * task],
      times?.[2 * task + 1],
    );
    return !this.store(task, ancestor, this.priority[task]);
  }

  /** Finishes a task, and each parent that waited only for it. Returns the run's node if that is among them, or NONE. */
  finish(task: number): number {
    const ancestor = this.nursery.ancestorOf(task);
    for (let next: number | undefined = task; next !== NONE; ) {
      this.scheduler.complete(next, this);
      next = this.nursery.leave(next);
      if (next === undefined) return NONE;
    }
    Atomics.sub(this.control.words, Word.Parents, 1);
    return ancestor;
  }

  ready(task: number): void {
    if (this.times) this.times[2 * task + 1] = this.now();
    this.scheduler.ready(task);
  }

  /** No other worker sees the new tasks until this one asks its scheduler for the next. */
  private store(parent: number, ancestor: number, priority: number): boolean {
    const tasks = this.take();
    if (!tasks) return false;
    const now = this.times ? this.now() : 0;
    const brood = this.builder.build(tasks, priority);
    const slots = brood && this.nursery.add(brood, parent, ancestor, this);
    if (!slots) this.runInOrder(tasks, ancestor);
    else if (this.times) for (const slot of slots) this.times[2 * slot] = now;
    return slots !== undefined;
  }

  /** For tasks that the nursery cannot take, the sequential order is still a right one. */
  private runInOrder(tasks: NestedTask[], ancestor: number): void {
    const stack = tasks.reverse();
    for (let task = stack.pop(); task && !this.control.stopped; task = stack.pop()) {
      this.execute(task.codelet, task.call, 0, ancestor);
      for (const next of this.take()?.reverse() ?? []) stack.push(next);
    }
  }

  private execute(
    codelet: number,
    data: Float64Array,
    at: number,
    ancestor: number,
    submitted?: number,
    ready?: number,
  ): void {
    const { timeline, worker } = this;
    if (this.ancestors.hasFailed(ancestor)) return;
    const start = timeline ? this.now() : 0;
    try {
      this.runner.run(codelet, data, at, true);
    } catch (error) {
      this.ancestors.fail(ancestor, error);
    }
    this.control.addToTally(worker, Tally.Tasks, 1);
    if (!timeline) return;
    const times = { submitted: submitted ?? start, start, end: this.now(), waited: start - (ready ?? start) };
    logNested(timeline, { codelet, worker, ...times, numbers: numbersOf(data, at) });
  }

  private take(): NestedTask[] | undefined {
    const { submitted } = this.runner;
    this.runner.submitted = undefined;
    return submitted;
  }

  private now(): number {
    return timeOn(this.timeline as Timeline);
  }
}
