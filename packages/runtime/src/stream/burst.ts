import { SUBMITTER_MAY_BLOCK } from '#host';
import type { Timeline } from '../pool/jobs.js';
import type { Pool } from '../pool/pool.js';
import { Run } from '../pool/run.js';
import { Control, createControlWords, SIGNAL, TARGET } from '../schedule/control.js';
import type { NodeRecord, WindowWriter } from './writer.js';

/**
 * How long a submitter sleeps on a full window in which nothing finishes. A killed thread shows only in the event loop,
 * so after this the submitter goes on and keeps its tasks in the backlog.
 */
const STALL_MS = 5000;
/** The share of the window that must finish before the submitter goes on. More wakes it less; less keeps it fuller. */
const REFILL_SHARE = 1 / 4;
/** For hosts that cannot wait on shared memory without blocking. */
const POLL_MS = 1;

/** A stretch of a stream during which the workers stay with it: from a submission until all that was submitted is done. */
export class Burst {
  readonly run: Run;
  /** False once all its nodes have finished. A burst that fails stays open, and drops what it is given. */
  open = true;
  /** Called in the event loop whenever nodes may have finished. */
  onProgress = (): void => {};
  readonly firstNode: number;
  private readonly control: Control;
  /** Nodes for which the window had no room, and the submitter could not wait. */
  private backlog: NodeRecord[] = [];
  private backlogStart = 0;
  private stalledAt?: number;

  constructor(
    pool: Pool,
    private readonly writer: WindowWriter,
    timeline: Timeline | undefined,
  ) {
    const control = new Control(createControlWords(pool.size), pool.bells);
    control.reset();
    this.control = control;
    this.firstNode = writer.written;
    const job = { kind: 'stream', control: control.words, window: writer.memory, timeline } as const;
    this.run = new Run(
      pool,
      control,
      (worker) => ({ ...job, worker }),
      () => !this.open,
    );
    queueMicrotask(() => void this.watch());
  }

  /** Whether half of the window is free. */
  hasRoom(): boolean {
    this.writer.retire();
    return this.backlog.length === 0 && 2 * (this.writer.written - this.writer.retired) <= this.writer.size;
  }

  add(node: NodeRecord): void {
    if (this.backlog.length === 0 && this.writer.write(node, this.control)) return;
    const { control } = this;
    while (SUBMITTER_MAY_BLOCK && !control.stopped && this.progress() !== this.stalledAt) {
      const signals = Atomics.load(control.words, SIGNAL);
      const done = control.done;
      if (this.flushBacklog() && this.writer.write(node, control)) return;
      if (!this.aim(done) || control.stopped) continue;
      const before = this.progress();
      if (Atomics.wait(control.words, SIGNAL, signals, STALL_MS) === 'timed-out') this.stalledAt = before;
    }
    if (control.stopped) return;
    this.backlog.push({
      ...node,
      call: node.call.slice(0, node.callLength),
      locks: node.locks.slice(0, node.lockCount),
      predecessors: node.predecessors.slice(0, node.predecessorCount),
    });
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

  /** Asks for a signal when part of the window has finished. False if that has happened already. */
  private aim(done: number): boolean {
    const share = Math.ceil(this.writer.size * REFILL_SHARE);
    const target = (done + Math.min(share, this.unfinished(done))) | 0;
    Atomics.store(this.control.words, TARGET, target);
    return ((target - this.control.done) | 0) > 0;
  }

  private async watch(): Promise<void> {
    const { control } = this;
    for (;;) {
      const signals = Atomics.load(control.words, SIGNAL);
      const done = control.done;
      if (control.stopped) return;
      if (this.flushBacklog() && this.unfinished(done) === 0) break;
      this.onProgress();
      if (this.aim(done)) await changeOf(control.words, SIGNAL, signals);
    }
    this.open = false;
    control.stop();
    this.onProgress();
  }
}

async function changeOf(words: Int32Array, at: number, value: number): Promise<unknown> {
  if (typeof Atomics.waitAsync === 'function' && !(words.buffer instanceof ArrayBuffer)) {
    return await Atomics.waitAsync(words, at, value).value;
  }
  return await new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
