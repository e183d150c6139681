import { warn } from '@taskfront/errors';
import { atExit } from '#host';
import { Dependencies } from '../graph/dependencies.js';
import type { Integers } from '../graph/lists.js';
import { firstRecord, secondRecord } from '../graph/region.js';
import type { RunStats } from '../graph/run-stats.js';
import type { Pool } from '../pool/pool.js';
import { Run } from '../pool/run.js';
import { toFailure } from '../protocol/failure.js';
import { clock, createTimeline, stamping, takeNested, timeOn } from '../protocol/timeline.js';
import { Control, createControlWords, Word } from '../schedule/control.js';
import { Scheduler } from '../schedule/scheduler.js';
import { RUN_STOPPED } from '../schedule/spin-lock.js';
import { createWindowMemory, JOIN, JOIN_WORK, type Order, orderOfJoin, type Work } from '../schedule/window.js';
import { Burst } from './burst.js';
import { Report, type Tracing } from './report.js';
import { Awaits, type Failed, type Waiter, Waits } from './waits.js';
import { WindowWriter } from './writer.js';

/** Members of a group before they are folded into a join. More saves joins; fewer bounds what a handle holds. */
const GROUP_LIMIT = 64;

/** A task as `submit` hands it over. */
export interface Submission extends Work {
  /** To the records of its regions. */
  accesses: Integers;
}

/** A node that has not finished. Its call is at `data[at]`. */
export interface Pending {
  node: number;
  codelet: number;
  data: Float64Array;
  at: number;
}

/** What a stream needs from the owner of the handles. */
export interface Owner {
  /** Brings the first threads up to date. */
  sendViews(threads: number): void;
  /** All tasks have finished. Returns whether it has submitted more, for the same burst. */
  onIdle(): boolean;
  /** The unfinished tasks are about to be dropped. */
  onDrop(): void;
}

function warnAtExit(reason: unknown): () => void {
  const { message, stack } = toFailure(reason);
  return atExit(() => warn(`Submitted tasks were dropped, and no wait was told why. ${message}`, stack));
}

/** Tasks that start while submission goes on. A failure drops all that is submitted until a wait has reported it. */
export class Stream {
  readonly waits = new Waits();
  readonly writer: WindowWriter;
  /** How many have been submitted, joins included. */
  nodes = 0;
  /** One that no wait has reported. */
  failure?: Failed;
  private readonly dependencies = new Dependencies(1, GROUP_LIMIT);
  private readonly tracing?: Tracing;
  private regions = 0;
  private cancelWarning = (): void => {};
  private run?: Run;
  private burst?: Burst;
  private report: Report;

  /** `tracedNames` are the codelets' names, when a trace is wanted. */
  constructor(
    private readonly pool: Pool,
    slots: number,
    private readonly owner: Owner,
    tracedNames?: string[],
  ) {
    const writer = new WindowWriter(createWindowMemory(slots));
    this.writer = writer;
    this.waits.isFailing = () => this.burst?.run.control.stopped === true;
    // This thread may finish a node in the middle of a submission.
    writer.window.onWatched = (tag) => queueMicrotask(() => this.waits.wake(writer.nodeOf(tag)));
    if (tracedNames) {
      const timeline = createTimeline(slots, slots, true);
      this.tracing = { timeline, names: tracedNames };
      writer.onWrite = (slot) => {
        timeline.ready[slot] = timeOn(timeline);
      };
      writer.onRetire = (slot, node) => this.report.addTask(timeline, writer.window, slot, node);
    }
    this.report = this.newReport();
  }

  get isIdle(): boolean {
    return !this.burst;
  }

  openRegion(region: number): void {
    this.dependencies.open(firstRecord(region));
    this.regions = Math.max(this.regions, region + 1);
  }

  openSecondRecord(region: number): void {
    this.dependencies.copy(secondRecord(region), firstRecord(region));
  }

  /** Before a task, when only so many threads know every handle. */
  needViews(threads: number): void {
    const { run } = this;
    if (!run || threads >= run.joined.size) return;
    if (this.burst) this.owner.sendViews(run.joined.size);
    else {
      // The next burst may need few workers, and only those will be sent the views.
      if (run.isIdle) run.retire();
      this.run = undefined;
    }
  }

  /** While there is no `failure`. Returns the node's number. */
  submit(task: Submission): number {
    const { dependencies } = this;
    const { accesses } = task;
    dependencies.finishedBelow = this.writer.finishedBelow;
    dependencies.nextJoin = this.nodes;
    accesses.count = dependencies.add(accesses.at, accesses.count, this.nodes);
    if (dependencies.joinEnds.count > 0) this.addJoins(accesses);
    const node = this.add(task, dependencies);
    if (task.priority !== 0) this.burst?.noteRanked();
    return node;
  }

  /** The nodes that a task with these accesses would follow, the newest last. Some may have finished of late. */
  predecessorsOf(accesses: Integers): number[] {
    const { dependencies, writer } = this;
    dependencies.finishedBelow = writer.finishedBelow;
    dependencies.preview(accesses.at, accesses.count);
    const nodes = Array.from(dependencies.predecessors.subarray(0, dependencies.predecessorCount));
    return nodes.sort((a, b) => a - b);
  }

  /** For a Waiter: takes finished nodes off the list, until one is left to wait for. */
  awaitNodes(nodes: number[]): number {
    while (nodes.length > 0 && !this.burst?.watch(nodes[nodes.length - 1])) nodes.pop();
    return nodes.at(-1) ?? Awaits.Nothing;
  }

  /** In the order of submission. From node `allFrom` on, those that have finished and still have a slot are among them. */
  *pending(allFrom = Number.POSITIVE_INFINITY): Generator<Pending> {
    const { writer } = this;
    const { window } = writer;
    for (const node of writer.heldNodes()) {
      if (node < allFrom && writer.hasFinished(node)) continue;
      const slot = writer.slotOf(node);
      yield { node, codelet: window.codeletOf(slot), data: window.numbers, at: window.callOf(slot) };
    }
    for (let node = writer.written, queued = this.burst?.queued(node); queued; queued = this.burst?.queued(++node))
      yield { node, codelet: queued.codelet, data: queued.call, at: 0 };
  }

  /** Makes a join of a pending task. */
  skip(node: number): void {
    const queued = this.burst?.queued(node);
    if (queued) queued.codelet = JOIN;
    else this.writer.window.skip(this.writer.slotOf(node));
  }

  /** Finishes a call that its worker has left held, as that worker would have. */
  release(node: number): void {
    const { writer, burst, tracing } = this;
    if (!burst || burst.run.control.stopped) return;
    const { control } = burst.run;
    const scheduler = new Scheduler(writer.window, control, 0);
    try {
      scheduler.complete(writer.slotOf(node), tracing && stamping(scheduler, tracing.timeline));
      scheduler.publish();
    } catch (error) {
      if (error !== RUN_STOPPED) throw error;
    }
    Atomics.sub(control.words, Word.Held, 1);
    control.wake(1);
    control.countDone(1);
  }

  waitForRoom(signal?: AbortSignal): Promise<void> {
    // So that the burst is looked at again, and from then on with a timeout.
    if (this.burst && !this.burst.hasRoom()) this.burst.run.control.tellCaller();
    return this.wait(
      { awaits: () => (this.burst?.hasRoom() === false ? Awaits.Event : Awaits.Nothing) },
      () => {},
      signal,
    );
  }

  /** What has been done since the last call. */
  takeStats(): RunStats {
    const stats = this.report.toStats();
    this.report = this.newReport();
    return stats;
  }

  /** `result` is called at the very moment when the wait is over. */
  wait<Result>(condition: Omit<Waiter, 'end'>, result: () => Result, signal?: AbortSignal): Promise<Result> {
    return new Promise<Result>((resolve, reject) => {
      const abort = (): void => {
        if (this.burst) this.burst.run.fail(signal?.reason);
        else this.failure ??= { reason: signal?.reason };
        this.reportFailure();
      };
      const end = (failure?: Failed): void => {
        signal?.removeEventListener('abort', abort);
        if (failure) reject(failure.reason);
        else resolve(result());
      };
      const waiter = { ...condition, end };
      this.waits.add(waiter);
      signal?.addEventListener('abort', abort);
      if (signal?.aborted) abort();
      else this.reportFailure();
      this.waits.check(waiter);
    });
  }

  private reportFailure(): void {
    if (!(this.failure && this.waits.fail(this.failure))) return;
    this.failure = undefined;
    this.cancelWarning();
  }

  /** Those of the task with these accesses, which they come before. */
  private addJoins(accesses: Integers): void {
    const { joined, joinEnds } = this.dependencies;
    for (let k = 0, start = 0; k < joinEnds.count; start = joinEnds.at[k++])
      this.add(JOIN_WORK, orderOfJoin(joined.at.subarray(start, joinEnds.at[k])));
    this.dependencies.renumber(accesses.at, accesses.count, this.nodes);
  }

  private add(work: Work, order: Order): number {
    const burst = this.burst ?? this.startBurst();
    if (this.tracing) this.report.addNode(this.tracing.timeline);
    burst.add(work, order);
    return this.nodes++;
  }

  private startBurst(): Burst {
    const { tracing, report } = this;
    // A run's workers keep the origin that they were sent.
    const isRenewed = tracing && report.isEmpty;
    if (isRenewed) tracing.timeline.origin = clock();
    if (isRenewed && this.run?.isIdle) this.run.retire();
    const run = this.run?.isIdle ? this.run : this.createRun();
    const burst = new Burst(run, this.writer, () => {
      this.owner.sendViews(run.joined.size + 1);
      run.join(run.joined.size);
    });
    this.run = run;
    this.burst = burst;
    const watch = (): Promise<void> =>
      run.watch(
        () => this.check(burst),
        () => burst.timeout(),
      );
    queueMicrotask(() => watch().catch((reason) => this.drop(reason)));
    return burst;
  }

  private createRun(): Run {
    const { pool, writer, tracing } = this;
    const control = new Control(createControlWords(pool.size), pool.parking);
    const timeline = tracing?.timeline;
    const job = { kind: 'stream', worker: 0, control: control.words, window: writer.memory, timeline } as const;
    return new Run(pool, control, pool.choose(pool.size), job);
  }

  /** Whether the burst is over. It ends at once then, so that no later task is added to it. */
  private check(burst: Burst): boolean {
    if (!burst.isFinished() || (this.owner.onIdle() && !burst.isFinished()) || burst.run.control.stopped) {
      this.waits.wake(Awaits.Event);
      return false;
    }
    this.writer.retire();
    this.report.addBurst(burst.run.endRound());
    this.burst = undefined;
    this.waits.wakeAll();
    return true;
  }

  private drop(reason: unknown): void {
    this.burst = undefined;
    this.failure = { reason };
    this.cancelWarning = warnAtExit(reason);
    this.owner.onDrop();
    this.reportFailure();
    this.writer.clear(this.nodes, this.regions);
    if (this.tracing) takeNested(this.tracing.timeline);
    this.report = this.newReport();
    this.waits.wakeAll();
  }

  private newReport(): Report {
    return new Report(this.pool.size, this.nodes, this.tracing);
  }
}
