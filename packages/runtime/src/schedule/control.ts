import { sharedArray } from '../memory/shared-array.js';
import { ring } from './bells.js';
import { nearest } from './policy.js';

export const NONE = -1;

// The words of a run. Those that different threads write often are on different cache lines.
const LINE = 16;
export const STOPPED = 0;
export const SLEEPERS = 1;
/** Nodes finished. Workers add to it in batches, and always before they rest. */
export const DONE = LINE;
/** The count of finished nodes that ends a recorded graph, or that a stream's submitter waits for. */
export const TARGET = LINE + 1;
/** Bumped whenever the submitter should look again. */
export const SIGNAL = LINE + 2;
/** A stack of nodes that were ready when submitted. The submitter pushes; a worker takes all of it at once. */
export const INBOX = 2 * LINE;
const HEADER = 3 * LINE;

// Then two lines for each worker: its queue, which thieves read, and its own state.
export const QUEUE_LOCK = 0;
export const QUEUE_TOP = 1;
export const QUEUE_SIZE = 2;
/** Set while the worker may touch the run's data. It is set before STOPPED is read, and STOPPED is read after it clears. */
export const INSIDE = LINE;
export const ASLEEP = LINE + 1;
export const SEAT = LINE + 2;
// The worker's tallies, as doubles.
const TALLIES = LINE + 4;
export const BUSY = 0;
export const STEALS = 1;
export const TASKS = 2;
export const COST = 3;

export const wordOf = (worker: number, field: number): number => HEADER + 2 * LINE * worker + field;
export const controlLength = (workers: number): number => wordOf(workers, 0);
export const createControlWords = (workers: number): Int32Array => sharedArray(Int32Array, controlLength(workers));

/** One thread's view of the words that steer a run. */
export class Control {
  readonly workers: number;
  private readonly doubles: Float64Array;

  constructor(
    readonly words: Int32Array,
    private readonly bells: Int32Array,
  ) {
    this.workers = (words.length - HEADER) / (2 * LINE);
    this.doubles = new Float64Array(words.buffer, words.byteOffset, words.length / 2);
  }

  reset(): void {
    this.words.fill(0);
    this.words[INBOX] = NONE;
    for (let worker = 0; worker < this.workers; worker++) this.words[wordOf(worker, QUEUE_TOP)] = NONE;
  }

  get stopped(): boolean {
    return Atomics.load(this.words, STOPPED) !== 0;
  }

  get done(): number {
    return Atomics.load(this.words, DONE);
  }

  /** No task starts after this. */
  stop(): void {
    Atomics.store(this.words, STOPPED, 1);
    this.wake(0, this.workers);
    this.signal();
  }

  signal(): void {
    Atomics.add(this.words, SIGNAL, 1);
    Atomics.notify(this.words, SIGNAL);
  }

  isAnyoneInside(): boolean {
    for (let worker = 0; worker < this.workers; worker++) {
      if (Atomics.load(this.words, wordOf(worker, INSIDE)) !== 0) return true;
    }
    return false;
  }

  hasWork(): boolean {
    for (let worker = 0; worker < this.workers; worker++) {
      if (Atomics.load(this.words, wordOf(worker, QUEUE_TOP)) !== NONE) return true;
    }
    return Atomics.load(this.words, INBOX) !== NONE;
  }

  /** A worker says this, then looks for work once more. Whoever makes work does so before `wake`, so no wake is lost. */
  lieDown(worker: number): void {
    Atomics.store(this.words, wordOf(worker, ASLEEP), 1);
    Atomics.add(this.words, SLEEPERS, 1);
  }

  /** Whether it was this call that took the worker off the sleepers. */
  getUp(worker: number): boolean {
    if (Atomics.compareExchange(this.words, wordOf(worker, ASLEEP), 1, 0) !== 1) return false;
    Atomics.sub(this.words, SLEEPERS, 1);
    return true;
  }

  /** Wakes up to `count` sleepers, the nearest to `from` first. */
  wake(from: number, count: number): void {
    const { words, workers } = this;
    for (let rank = 0, left = count; rank < workers && left > 0 && Atomics.load(words, SLEEPERS) > 0; rank++) {
      const worker = nearest(from, rank, workers);
      if (!this.getUp(worker)) continue;
      ring(this.bells, words[wordOf(worker, SEAT)]);
      left--;
    }
  }

  tally(worker: number, field: number): number {
    return this.doubles[wordOf(worker, TALLIES) / 2 + field];
  }

  addToTally(worker: number, field: number, amount: number): void {
    this.doubles[wordOf(worker, TALLIES) / 2 + field] += amount;
  }
}
