import { SUBMITTER_MAY_BLOCK } from '#host';
import type { Run } from '../pool/run.js';
import { type Control, Word } from '../schedule/control.js';
import { copyOrder, type Order, type Work } from '../schedule/window.js';
import { NONE } from '../schedule/worker-set.js';
import type { WindowWriter } from './writer.js';

/**
 * How long a submitter sleeps on a full window in which nothing finishes. A killed thread shows only in the event loop,
 * so after this the submitter goes on and keeps its tasks in the backlog.
 */
const STALL_MS = 5000;
/** The share of the window that must finish before the submitter goes on. More wakes it less; less keeps it fuller. */
const REFILL_SHARE = 1 / 4;
/** The share of the slots that must lie finished behind unfinished ones, for a pass around the ring to be worth its time. */
const PASSING_SHARE = 1 / 8;
/** Long tasks may keep those shares from ever being reached, so the submitter looks again: this often, or at 2% of its time. */
const PATIENCE_MS = 2;
const PATIENCE_MS_PER_SLOT = 0.0005;

interface Queued extends Work {
  order: Order;
  isWatched?: boolean;
}

/** One round of a stream: from a submission until all that was submitted is done. One that fails drops what it is given. */
export class Burst {
  readonly firstNode: number;
  private readonly control: Control;
  private readonly patience: number;
  /** Nodes for which the window had no room, and the submitter could not wait. */
  private backlog: Queued[] = [];
  private backlogStart = 0;
  private stalledAt?: number;
  private passedAt = 0;

  /** `enlist` has the run's next worker join it. */
  constructor(
    readonly run: Run,
    private readonly writer: WindowWriter,
    private readonly enlist: () => void,
  ) {
    this.control = run.control;
    this.firstNode = writer.written;
    this.patience = Math.max(PATIENCE_MS, PATIENCE_MS_PER_SLOT * writer.size);
    run.beginRound(() => {
      while (run.joined.size < run.threads.length) enlist();
    });
  }

  /** Whether half of the window is free. */
  hasRoom(): boolean {
    return this.backlog.length === 0 && 2 * this.unfinished(this.control.done) <= this.writer.size;
  }

  /** How long the event loop may wait for an event. */
  timeout(): number | undefined {
    return this.hasRoom() ? undefined : this.patience;
  }

  add(work: Work, order: Order): void {
    const { control } = this;
    // There is a worker for each unfinished node, as far as the pool reaches. More would only cost messages.
    const joined = this.run.joined.size;
    if (joined < control.workers && this.unfinished(control.done) + this.backlog.length >= joined) this.enlist();
    if (!(this.backlog.length === 0 && this.writer.write(work, order, this.firstNode, control)))
      this.addLater(work, order);
  }

  private addLater(work: Work, order: Order): void {
    const { control } = this;
    if (this.waitToWrite(work, order) || control.stopped) return;
    if (this.backlog.length === 0) control.tellCaller();
    const { codelet, priority, kind, call, callLength } = work;
    this.backlog.push({
      codelet,
      priority,
      kind,
      call: call.slice(0, callLength),
      callLength,
      order: copyOrder(order),
    });
  }

  noteRanked(): void {
    // Every worker reads this line, so it is written only once.
    if (this.control.words[Word.Ranked] === 0) Atomics.store(this.control.words, Word.Ranked, 1);
  }

  /** The node, if it has yet to get a slot. */
  queued(node: number): Queued | undefined {
    return node < this.writer.written ? undefined : this.backlog[this.backlogStart + node - this.writer.written];
  }

  /** Has a node's end reported. False if it has finished. */
  watch(node: number): boolean {
    const { writer } = this;
    if (node < writer.written) return writer.slotOf(node) !== NONE && writer.window.watch(writer.slotOf(node));
    const queued = this.queued(node);
    if (queued) queued.isWatched = true;
    return true;
  }

  /** In the event loop: whether all nodes have finished. If not, there will be an event when more have. */
  isFinished(): boolean {
    for (;;) {
      const { done } = this.control;
      if (this.flushBacklog() && this.unfinished(done) === 0) return true;
      if (this.aim(done)) return false;
    }
  }

  /** False if the submitter may not sleep, or no longer. */
  private waitToWrite(work: Work, order: Order): boolean {
    const { control, patience } = this;
    if (!SUBMITTER_MAY_BLOCK || this.run.pool.borrowedSince) return false;
    for (let quiet = 0; !control.stopped && this.progress() !== this.stalledAt; ) {
      const { events, done } = control;
      if (this.flushBacklog() && this.write(work, order)) return true;
      if (!this.aim(done) || control.stopped) continue;
      const before = this.progress();
      const hasTimedOut = Atomics.wait(control.words, Word.Events, events, patience) === 'timed-out';
      quiet = hasTimedOut && this.progress() === before ? quiet + patience : 0;
      if (quiet >= STALL_MS || (quiet > patience && this.needsEventLoop())) this.stalledAt = before;
    }
    return false;
  }

  /** A number that grows as the workers get on. Their count alone comes in batches, which long tasks make rare. */
  private progress(): number {
    const { writer } = this;
    writer.retire();
    return writer.written - writer.held + this.control.done;
  }

  /** Only there does a failed call end, or a Piscina lend a thread. */
  private needsEventLoop(): boolean {
    const { control } = this;
    return (
      Atomics.load(control.words, Word.Held) > 0 || (this.run.pool.lender !== undefined && !control.isAnyoneInside())
    );
  }

  private write(work: Work, order: Order): boolean {
    const { writer, control } = this;
    if (writer.write(work, order, this.firstNode, control)) return true;
    const finished = writer.held - this.unfinished(control.done);
    if (finished <= 0) return false;
    const now = performance.now();
    const isStarving = !control.idle.seemsEmpty && now - this.passedAt >= this.patience;
    if (finished < PASSING_SHARE * writer.held && !isStarving) return false;
    this.passedAt = now;
    writer.allowPassing();
    return writer.write(work, order, this.firstNode, control);
  }

  private flushBacklog(): boolean {
    const { backlog, writer } = this;
    while (
      this.backlogStart < backlog.length &&
      this.write(backlog[this.backlogStart], backlog[this.backlogStart].order)
    ) {
      const node = writer.written - 1;
      if (backlog[this.backlogStart++].isWatched && !this.watch(node)) writer.window.onWatched(node | 0);
    }
    if (2 * this.backlogStart >= backlog.length) {
      this.backlog = backlog.slice(this.backlogStart);
      this.backlogStart = 0;
    }
    return this.backlog.length === 0;
  }

  /** Nodes in the window that the workers have not counted. Their count wraps around at 32 bits. */
  private unfinished(done: number): number {
    return (this.writer.written - this.firstNode - done) | 0;
  }

  /** Asks for an event when part of the window has finished. False if that has happened already. */
  private aim(done: number): boolean {
    const share = Math.ceil(this.writer.size * REFILL_SHARE);
    const target = (done + Math.min(share, this.unfinished(done))) | 0;
    Atomics.store(this.control.words, Word.Target, target);
    return ((target - this.control.done) | 0) > 0;
  }
}
