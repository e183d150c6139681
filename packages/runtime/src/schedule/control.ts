import { isShared, sharedArray } from '../memory/shared-array.js';
import type { Parking } from './parking.js';
import { NONE, WorkerSet } from './worker-set.js';

// The layout is in enums, which the bundler turns into literals.

/** The words of a run. Groups that different threads write often are 32 words apart: see `sharedArrays`. */
export enum Word {
  Stopped = 0,
  /** Rounds begun. The workers stay with a run from one round to the next. */
  Round = 1,
  /** Tasks whose nested tasks have not all finished. */
  Parents = 2,
  /** Calls that have failed, and that only the submitter's event loop can finish. */
  Held = 3,
  /** Set by the first task that submits others. The caller cannot count those, so it then has every worker join. */
  Nests = 4,
  /** Set by the first task that is submitted with a priority. Until then no new task is more urgent than a queued one. */
  Ranked = 5,
  /** Nodes finished in this round. Workers add to it in batches, and always before they rest. */
  Done = 32,
  /** The count of finished nodes that ends a round of a recorded graph, or that a stream's submitter waits for. */
  Target = 33,
  /** Raised whenever the caller should look again. */
  Events = 34,
  /** A stack of nodes that were ready when submitted. The submitter pushes; a worker takes all of it at once. */
  Inbox = 64,
  /** Workers that nap. Each counts itself out before it looks for work again, so nobody need be woken meanwhile. */
  Napping = 96,
  Stocked = 128,
  Idle = 192,
  NestedStocked = 256,
  Workers = 320,
}

/** A worker has a queue for the run's own nodes, and one for nested tasks. This is the offset of a queue's words. */
export enum Lane {
  Main = 0,
  Nested = 4,
}

/** Then two groups for each worker: its queues, which thieves read, and its own state. */
export enum Own {
  QueueLock = 0,
  QueueTop = 1,
  QueueSize = 2,
  /** Set while the worker may touch the run's data. It is set before Stopped is read, and Stopped is read after it clears. */
  Inside = 32,
  /** The pool's thread that the worker runs on. */
  Thread = 33,
  Tallies = 36,
  Length = 64,
}

/** A worker's figures of this round, as doubles. */
export enum Tally {
  Busy,
  Steals,
  Tasks,
  Cost,
}

/** Every wait takes one mutex of the whole process, and a nap is a wait up to twenty thousand times a second. */
const MOST_NAPPING = 8;
/** For hosts that cannot wait on shared memory without blocking. */
const POLL_MS = 1;

export const wordOf = (worker: number, field: number): number => Word.Workers + Own.Length * worker + field;
export const controlLength = (workers: number): number => wordOf(workers, 0);
export const createControlWords = (workers: number): Int32Array => sharedArray(Int32Array, controlLength(workers));

/** One thread's view of the words that steer a run. */
export class Control {
  readonly workers: number;
  /** For each lane, the workers whose queues hold a node. A worker's bit changes only under the lock of its queue. */
  readonly stocked: WorkerSet;
  readonly nestedStocked: WorkerSet;
  /** A worker joins these, then looks for work once more. Whoever makes work does so before `wake`, so no wake is lost. */
  readonly idle: WorkerSet;
  private readonly doubles: Float64Array;

  constructor(
    readonly words: Int32Array,
    private readonly parking: Parking,
  ) {
    this.workers = (words.length - Word.Workers) / Own.Length;
    this.stocked = new WorkerSet(words, Word.Stocked, this.workers);
    this.nestedStocked = new WorkerSet(words, Word.NestedStocked, this.workers);
    this.idle = new WorkerSet(words, Word.Idle, this.workers);
    this.doubles = new Float64Array(words.buffer, words.byteOffset, words.length / 2);
  }

  /** Before any worker joins. */
  reset(threads: number[]): void {
    const { words } = this;
    words.fill(0);
    words[Word.Inbox] = NONE;
    for (let worker = 0; worker < this.workers; worker++) {
      for (const lane of [Lane.Main, Lane.Nested]) words[wordOf(worker, lane + Own.QueueTop)] = NONE;
      words[wordOf(worker, Own.Thread)] = threads[worker];
    }
  }

  /** Once every node of the last round has been counted. A worker writes its tallies only before it counts a node. */
  beginRound(): void {
    for (let worker = 0; worker < this.workers; worker++) {
      for (let field = Tally.Busy; field <= Tally.Cost; field++)
        this.doubles[wordOf(worker, Own.Tallies) / 2 + field] = 0;
    }
    Atomics.store(this.words, Word.Done, 0);
    Atomics.add(this.words, Word.Round, 1);
  }

  get stopped(): boolean {
    return Atomics.load(this.words, Word.Stopped) !== 0;
  }

  get done(): number {
    return Atomics.load(this.words, Word.Done);
  }

  /** Counts nodes as finished, and tells the caller if that reaches the target. */
  countDone(nodes: number): void {
    const before = Atomics.add(this.words, Word.Done, nodes);
    const lacking = (Atomics.load(this.words, Word.Target) - before) | 0;
    if (lacking > 0 && lacking <= nodes) this.tellCaller();
  }

  get isAtTarget(): boolean {
    return this.done === Atomics.load(this.words, Word.Target);
  }

  /** No task starts after this, and the workers leave. */
  stop(): void {
    Atomics.store(this.words, Word.Stopped, 1);
    for (let worker = this.idle.first(); worker !== NONE; worker = this.idle.first()) this.rouse(worker);
    this.tellCaller();
  }

  tellCaller(): void {
    Atomics.add(this.words, Word.Events, 1);
    Atomics.notify(this.words, Word.Events);
  }

  /** The caller reads this before it looks at the run, and passes it to `nextEvent`. */
  get events(): number {
    return Atomics.load(this.words, Word.Events);
  }

  /** May end early. It does not keep the process alive. */
  nextEvent(events: number, milliseconds?: number): unknown {
    if (typeof Atomics.waitAsync === 'function' && isShared(this.words.buffer))
      return Atomics.waitAsync(this.words, Word.Events, events, milliseconds).value;
    return new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }

  isAnyoneInside(): boolean {
    for (let worker = 0; worker < this.workers; worker++) {
      if (Atomics.load(this.words, wordOf(worker, Own.Inside)) !== 0) return true;
    }
    return false;
  }

  hasWork(): boolean {
    return (
      this.stocked.first() !== NONE ||
      Atomics.load(this.words, Word.Inbox) !== NONE ||
      this.nestedStocked.first() !== NONE
    );
  }

  /** Wakes up to `count` idle workers. The lowest go first, so that little work keeps to a few warm threads. */
  wake(count: number): void {
    for (let left = count; left > 0; ) {
      const worker = this.idle.first();
      if (worker === NONE || Atomics.load(this.words, Word.Napping) !== 0) return;
      if (this.rouse(worker)) left--;
    }
  }

  /** False if enough workers nap already. */
  beginNap(): boolean {
    if (this.words[Word.Napping] >= MOST_NAPPING) return false;
    Atomics.add(this.words, Word.Napping, 1);
    return true;
  }

  endNap(): void {
    Atomics.sub(this.words, Word.Napping, 1);
  }

  tally(worker: number, field: number): number {
    return this.doubles[wordOf(worker, Own.Tallies) / 2 + field];
  }

  addToTally(worker: number, field: number, amount: number): void {
    this.doubles[wordOf(worker, Own.Tallies) / 2 + field] += amount;
  }

  private rouse(worker: number): boolean {
    if (!this.idle.remove(worker)) return false;
    this.parking.unpark(this.words[wordOf(worker, Own.Thread)]);
    return true;
  }
}
