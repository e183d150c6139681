import { SUBMITTER_MAY_BLOCK } from '#host';
import type { Run } from '../pool/run.js';
import { type Control, Word } from '../schedule/control.js';
import type { NodeRecord, WindowWriter } from './writer.js';

/**
 * How long a submitter sleeps on a full window in which nothing finishes. A killed thread shows only in the event loop,
 * so after this the submitter goes on and keeps its tasks in the backlog.
 */
const STALL_MS = 5000;
/** The share of the window that must finish before the submitter goes on. More wakes it less; less keeps it fuller. */
const REFILL_SHARE = 1 / 4;

/** One round of a stream: from a submission until all that was submitted is done. One that fails drops what it is given. */
export class Burst {
  readonly firstNode: number;
  private readonly control: Control;
  /** Nodes for which the window had no room, and the submitter could not wait. */
  private backlog: NodeRecord[] = [];
  private backlogStart = 0;
  private stalledAt?: number;

  /** `enlist` has the run's next worker join it. */
  constructor(
    readonly run: Run,
    private readonly writer: WindowWriter,
    private readonly enlist: () => void,
  ) {
    this.control = run.control;
    this.firstNode = writer.written;
    run.beginRound(() => {
      while (run.joined.size < run.threads.length) enlist();
    });
  }

  /** Whether half of the window is free. */
  hasRoom(): boolean {
    this.writer.retire();
    return this.backlog.length === 0 && 2 * (this.writer.written - this.writer.retired) <= this.writer.size;
  }

  add(node: NodeRecord): void {
    const { control } = this;
    // There is a worker for each unfinished node, as far as the pool reaches. More would only cost messages.
    const joined = this.run.joined.size;
    if (joined < control.workers && this.unfinished(control.done) + this.backlog.length >= joined) this.enlist();
    if (this.backlog.length === 0 && this.writer.write(node, control)) return;
    const mayBlock = SUBMITTER_MAY_BLOCK && !this.run.pool.borrowedSince;
    while (mayBlock && !control.stopped && this.progress() !== this.stalledAt) {
      const { events, done } = control;
      if (this.flushBacklog() && this.writer.write(node, control)) return;
      if (!this.aim(done) || control.stopped) continue;
      const before = this.progress();
      if (Atomics.wait(control.words, Word.Events, events, STALL_MS) === 'timed-out') this.stalledAt = before;
    }
    if (control.stopped) return;
    this.backlog.push({
      ...node,
      call: node.call.slice(0, node.callLength),
      locks: node.locks.slice(0, node.lockCount),
      predecessors: node.predecessors.slice(0, node.predecessorCount),
    });
  }

  /** In the event loop: whether all nodes have finished. If not, there will be an event when more have. */
  isFinished(): boolean {
    for (;;) {
      const { done } = this.control;
      if (this.flushBacklog() && this.unfinished(done) === 0) return true;
      if (this.aim(done)) return false;
    }
  }

  /** A number that grows as the workers get on. */
  private progress(): number {
    this.writer.retire();
    return this.writer.retired + this.control.done;
  }

  private flushBacklog(): boolean {
    const { backlog } = this;
    while (this.backlogStart < backlog.length && this.writer.write(backlog[this.backlogStart], this.control)) {
      this.backlogStart++;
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
