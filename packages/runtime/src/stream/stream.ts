import { writes } from '../graph/access.js';
import { Dependencies } from '../graph/dependencies.js';
import type { RunStats } from '../graph/run-stats.js';
import type { Pool } from '../pool/pool.js';
import { Run } from '../pool/run.js';
import { createTimeline } from '../pool/run-graph.js';
import { clock, type Timeline } from '../protocol/jobs.js';
import { Control, createControlWords } from '../schedule/control.js';
import { createWindowMemory, JOIN, MARKER, SENIORITY } from '../schedule/window.js';
import { Burst } from './burst.js';
import { Report } from './report.js';
import { type NodeRecord, WindowWriter } from './writer.js';

/** Members of a group before they are folded into a join. More saves joins; fewer bounds what a handle holds. */
const GROUP_LIMIT = 64;

/** A task as `submit` hands it over. */
export interface Submission extends Pick<NodeRecord, 'codelet' | 'priority' | 'call' | 'callLength'> {
  accesses: Int32Array;
  accessCount: number;
}

interface Failed {
  reason: unknown;
}

interface Waiter {
  isOver(): boolean;
  end(failure?: Failed): void;
}

/** Tasks that start while submission goes on. A failure drops all that is submitted until a wait has reported it. */
export class Stream {
  private readonly dependencies = new Dependencies(1, GROUP_LIMIT);
  private readonly writer: WindowWriter;
  private readonly timeline?: Timeline;
  private readonly waiters = new Set<Waiter>();
  private readonly node: NodeRecord;
  private nodes = 0;
  private handles = 0;
  /** The newest that a wait has reached. */
  private lastMarker = -1;
  private run?: Run;
  private burst?: Burst;
  private failure?: Failed;
  private report: Report;

  /** `sendViews` brings the first threads up to date. `tracedNames` are the codelets' names, when a trace is wanted. */
  constructor(
    private readonly pool: Pool,
    slots: number,
    private readonly sendViews: (threads: number) => void,
    private readonly tracedNames?: string[],
  ) {
    const { predecessors, locks } = this.dependencies;
    const call = new Float64Array(0);
    this.node = {
      codelet: 0,
      priority: 0.5,
      call,
      callLength: 0,
      predecessors,
      predecessorCount: 0,
      locks,
      lockCount: 0,
    };
    this.writer = new WindowWriter(createWindowMemory(slots));
    this.report = new Report(pool.size);
    if (!tracedNames) return;
    const timeline = createTimeline(slots);
    this.timeline = timeline;
    this.writer.onRetire = (slot) => {
      const codelet = this.writer.window.codeletOf(slot);
      if (codelet >= 0) this.report.addTask(codelet, timeline, slot);
    };
  }

  openHandle(handle: number): void {
    this.dependencies.open(handle);
    this.handles = Math.max(this.handles, handle + 1);
  }

  /** Before a task whose handle is known to only so many threads. */
  needViews(threads: number): void {
    const { run } = this;
    if (!run || threads >= run.joined.size) return;
    if (this.burst) this.sendViews(run.joined.size);
    else {
      // The next burst may need few workers, and only those will be sent the views.
      if (run.isIdle) run.retire();
      this.run = undefined;
    }
  }

  /** May be true of a node that has finished, since slots are given up in order. */
  isPending(node: number): boolean {
    return node >= this.writer.retired;
  }

  /**
   * A test, for the present moment, of whether a handle has an unfinished task up to a node. A task that no wait has
   * followed counts as unfinished, however quick its worker was.
   */
  unfinishedUses(): (handle: number, node: number) => boolean {
    const { writer } = this;
    let first: Map<number, number> | undefined;
    return (handle, node) => {
      if (!this.isPending(node)) return false;
      if (node >= this.lastMarker) return true;
      first ??= writer.firstUnfinishedUses();
      return (first.get(handle) ?? Number.POSITIVE_INFINITY) <= node;
    };
  }

  /** Returns the node's number, or -1 if it was dropped. */
  submit(task: Submission): number {
    if (this.failure) return -1;
    const { dependencies, node } = this;
    dependencies.finishedBelow = this.writer.retired;
    dependencies.nextJoin = this.nodes;
    dependencies.prepare(task.accesses, task.accessCount);
    const { joined, joinEnds } = dependencies;
    for (let k = 0, start = 0; k < joinEnds.count; start = joinEnds.at[k++])
      this.join(joined.at.subarray(start), joinEnds.at[k] - start);
    node.call = task.call;
    node.callLength = task.callLength;
    node.predecessors = dependencies.predecessors;
    node.predecessorCount = dependencies.predecessorCount;
    node.locks = dependencies.locks;
    node.lockCount = dependencies.lockCount;
    const number = this.add(task.codelet, task.priority);
    dependencies.commit(number);
    return number;
  }

  waitForAll(signal?: AbortSignal): Promise<RunStats> {
    const stats = (): RunStats => {
      const { report } = this;
      this.startReport();
      return report.toStats(this.tracedNames);
    };
    return this.wait(() => !this.burst, stats, signal);
  }

  /** Resolves when the tasks submitted so far on the handle have finished. */
  waitFor(handle: number, signal?: AbortSignal): Promise<void> {
    const { writer } = this;
    const accesses = Int32Array.of(writes(handle));
    const task = { codelet: MARKER, priority: Number.POSITIVE_INFINITY, call: this.node.call, callLength: 0 };
    const marker = this.burst ? this.submit({ ...task, accesses, accessCount: 1 }) : -1;
    const isReached = (): boolean =>
      marker < writer.retired || (marker < writer.written && writer.window.isReached(writer.slotOf(marker)));
    const remember = (): void => {
      this.lastMarker = Math.max(this.lastMarker, marker);
    };
    return this.wait(isReached, remember, signal);
  }

  waitForRoom(signal?: AbortSignal): Promise<void> {
    const hasRoom = (): boolean => this.burst?.hasRoom() ?? true;
    return this.wait(hasRoom, () => {}, signal);
  }

  private wait<Result>(isOver: () => boolean, result: () => Result, signal?: AbortSignal): Promise<Result> {
    return new Promise<Result>((resolve, reject) => {
      const abort = (): void => {
        if (this.burst) this.burst.run.fail(signal?.reason);
        else this.failure ??= { reason: signal?.reason };
        this.notify();
      };
      const end = (failure?: Failed): void => {
        signal?.removeEventListener('abort', abort);
        if (failure) reject(failure.reason);
        else resolve(result());
      };
      this.waiters.add({ isOver, end });
      signal?.addEventListener('abort', abort);
      if (signal?.aborted) abort();
      else this.notify();
    });
  }

  private notify(): void {
    const { failure, waiters } = this;
    if (failure && waiters.size > 0) this.failure = undefined;
    // A burst that has stopped and is still here has failed, and its reason is on the way.
    if (this.burst?.run.control.stopped) return;
    for (const waiter of waiters) {
      if (!failure && !waiter.isOver()) continue;
      waiters.delete(waiter);
      waiter.end(failure);
    }
  }

  private join(nodes: Float64Array, count: number): number {
    const { node } = this;
    node.callLength = 0;
    node.lockCount = 0;
    node.predecessors = nodes;
    node.predecessorCount = count;
    return this.add(JOIN, Number.POSITIVE_INFINITY);
  }

  private add(codelet: number, priority: number): number {
    const burst = this.burst ?? this.startBurst();
    this.node.codelet = codelet;
    this.node.priority = priority - (this.nodes - burst.firstNode) * SENIORITY;
    burst.add(this.node);
    return this.nodes++;
  }

  private startBurst(): Burst {
    const { timeline, report } = this;
    // A run's workers keep the origin that they were sent.
    const isRenewed = timeline && report.isEmpty;
    if (isRenewed) timeline.origin = clock();
    if (isRenewed && this.run?.isIdle) this.run.retire();
    const run = this.run?.isIdle ? this.run : this.createRun();
    const burst = new Burst(run, this.writer, () => {
      this.sendViews(run.joined.size + 1);
      run.join(run.joined.size);
    });
    this.run = run;
    this.burst = burst;
    queueMicrotask(() => run.watch(() => this.check(burst)).catch((reason) => this.drop(reason)));
    return burst;
  }

  private createRun(): Run {
    const { pool, writer, timeline } = this;
    const control = new Control(createControlWords(pool.size), pool.parking);
    const job = { kind: 'stream', worker: 0, control: control.words, window: writer.memory, timeline } as const;
    return new Run(pool, control, pool.choose(pool.size), job);
  }

  /** Whether the burst is over. It ends at once then, so that no later task is added to it. */
  private check(burst: Burst): boolean {
    const isFinished = burst.isFinished();
    if (isFinished) {
      this.writer.retire();
      this.report.addBurst(burst.run.endRound());
      this.burst = undefined;
    }
    this.notify();
    return isFinished;
  }

  private drop(reason: unknown): void {
    this.burst = undefined;
    this.failure = { reason };
    this.writer.clear(this.nodes, this.handles);
    this.startReport();
    this.notify();
  }

  private startReport(): void {
    this.report = new Report(this.pool.size);
  }
}
