import { STRIDE, sharedArray } from '../memory/shared-array.js';
import type { Parking } from './parking.js';
import { NONE, WorkerSet } from './worker-set.js';

// The words of a run. Groups that different threads write often are a stride apart.
export const STOPPED = 0;
/** Rounds begun. The workers stay with a run from one round to the next. */
export const ROUND = 1;
/** Nodes finished in this round. Workers add to it in batches, and always before they rest. */
export const DONE = STRIDE;
/** The count of finished nodes that ends a round of a recorded graph, or that a stream's submitter waits for. */
export const TARGET = STRIDE + 1;
/** Raised whenever the caller should look again. */
export const EVENTS = STRIDE + 2;
/** A stack of nodes that were ready when submitted. The submitter pushes; a worker takes all of it at once. */
export const INBOX = 2 * STRIDE;
/** Set while a worker naps. It clears this before it looks for work again, so nobody need be woken meanwhile. */
const NAPPING = 3 * STRIDE;
const STOCKED = 4 * STRIDE;
const IDLE = 6 * STRIDE;
const HEADER = 8 * STRIDE;

// Then two groups for each worker: its queue, which thieves read, and its own state.
export const QUEUE_LOCK = 0;
export const QUEUE_TOP = 1;
export const QUEUE_SIZE = 2;
/** Set while the worker may touch the run's data. It is set before STOPPED is read, and STOPPED is read after it clears. */
export const INSIDE = STRIDE;
/** The pool's thread that the worker runs on. */
export const THREAD = STRIDE + 1;
// The worker's tallies of this round, as doubles.
const TALLIES = STRIDE + 4;
export const BUSY = 0;
export const STEALS = 1;
export const TASKS = 2;
export const COST = 3;

/** For hosts that cannot wait on shared memory without blocking. */
const POLL_MS = 1;

export const wordOf = (worker: number, field: number): number => HEADER + 2 * STRIDE * worker + field;
export const controlLength = (workers: number): number => wordOf(workers, 0);
export const createControlWords = (workers: number): Int32Array => sharedArray(Int32Array, controlLength(workers));

/** One thread's view of the words that steer a run. */
export class Control {
  readonly workers: number;
  /** The workers whose queues hold a node. A worker's bit changes only under the lock of its queue. */
  readonly stocked: WorkerSet;
  /** A worker joins these, then looks for work once more. Whoever makes work does so before `wake`, so no wake is lost. */
  readonly idle: WorkerSet;
  private readonly doubles: Float64Array;

  constructor(
    readonly words: Int32Array,
    private readonly parking: Parking,
  ) {
    this.workers = (words.length - HEADER) / (2 * STRIDE);
    this.stocked = new WorkerSet(words, STOCKED, this.workers);
    this.idle = new WorkerSet(words, IDLE, this.workers);
    this.doubles = new Float64Array(words.buffer, words.byteOffset, words.length / 2);
  }

  /** Before any worker joins. */
  reset(threads: number[]): void {
    const { words } = this;
    words.fill(0);
    words[INBOX] = NONE;
    for (let worker = 0; worker < this.workers; worker++) {
      words[wordOf(worker, QUEUE_TOP)] = NONE;
      words[wordOf(worker, THREAD)] = threads[worker];
    }
  }

  /** Once every node of the last round has been counted. A worker writes its tallies only before it counts a node. */
  beginRound(): void {
    for (let worker = 0; worker < this.workers; worker++) {
      for (let field = BUSY; field <= COST; field++) this.doubles[wordOf(worker, TALLIES) / 2 + field] = 0;
    }
    Atomics.store(this.words, DONE, 0);
    Atomics.add(this.words, ROUND, 1);
  }

  get stopped(): boolean {
    return Atomics.load(this.words, STOPPED) !== 0;
  }

  get done(): number {
    return Atomics.load(this.words, DONE);
  }

  get isAtTarget(): boolean {
    return this.done === Atomics.load(this.words, TARGET);
  }

  /** No task starts after this, and the workers leave. */
  stop(): void {
    Atomics.store(this.words, STOPPED, 1);
    for (let worker = this.idle.first(); worker !== NONE; worker = this.idle.first()) this.rouse(worker);
    this.tellCaller();
  }

  tellCaller(): void {
    Atomics.add(this.words, EVENTS, 1);
    Atomics.notify(this.words, EVENTS);
  }

  /** The caller reads this before it looks at the run, and passes it to `nextEvent`. */
  get events(): number {
    return Atomics.load(this.words, EVENTS);
  }

  /** May end early. It does not keep the process alive. */
  nextEvent(events: number, milliseconds?: number): unknown {
    if (typeof Atomics.waitAsync === 'function' && !(this.words.buffer instanceof ArrayBuffer))
      return Atomics.waitAsync(this.words, EVENTS, events, milliseconds).value;
    return new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }

  isAnyoneInside(): boolean {
    for (let worker = 0; worker < this.workers; worker++) {
      if (Atomics.load(this.words, wordOf(worker, INSIDE)) !== 0) return true;
    }
    return false;
  }

  hasWork(): boolean {
    return this.stocked.first() !== NONE || Atomics.load(this.words, INBOX) !== NONE;
  }

  /** Wakes up to `count` idle workers. The lowest go first, so that little work keeps to a few warm threads. */
  wake(count: number): void {
    for (let left = count; left > 0; ) {
      const worker = this.idle.first();
      if (worker === NONE || Atomics.load(this.words, NAPPING) !== 0) return;
      if (this.rouse(worker)) left--;
    }
  }

  /** False if another worker naps. */
  beginNap(): boolean {
    return Atomics.compareExchange(this.words, NAPPING, 0, 1) === 0;
  }

  endNap(): void {
    Atomics.store(this.words, NAPPING, 0);
  }

  tally(worker: number, field: number): number {
    return this.doubles[wordOf(worker, TALLIES) / 2 + field];
  }

  addToTally(worker: number, field: number, amount: number): void {
    this.doubles[wordOf(worker, TALLIES) / 2 + field] += amount;
  }

  private rouse(worker: number): boolean {
    if (!this.idle.remove(worker)) return false;
    this.parking.unpark(this.words[wordOf(worker, THREAD)]);
    return true;
  }
}
