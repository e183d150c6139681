// The words through which the threads of a pool sleep and are woken. A thread has its own, whichever runs it serves.
import { STRIDE, sharedArray } from '../memory/shared-array.js';

export const MAX_THREADS = 1024;

/** Rounds in flight on the pool. */
const ROUNDS = 0;
// Then, for each thread:
const WAKEUPS = 0;
/** Set around the wait. It is set before WAKEUPS is compared, and read after WAKEUPS is raised, so no wake is lost. */
const PARKED = 1;
const JOBS = 2;

const wordOf = (thread: number, field: number): number => (thread + 1) * STRIDE + field;

export class Parking {
  constructor(readonly words: Int32Array = sharedArray(Int32Array, wordOf(MAX_THREADS, 0))) {}

  /** Read this before looking for work, and pass it to `park`. */
  wakeups(thread: number): number {
    return Atomics.load(this.words, wordOf(thread, WAKEUPS));
  }

  /** Sleeps, unless the thread has been woken since it read `wakeups`. */
  park(thread: number, wakeups: number, milliseconds?: number): void {
    Atomics.store(this.words, wordOf(thread, PARKED), 1);
    Atomics.wait(this.words, wordOf(thread, WAKEUPS), wakeups, milliseconds);
    Atomics.store(this.words, wordOf(thread, PARKED), 0);
  }

  unpark(thread: number): void {
    Atomics.add(this.words, wordOf(thread, WAKEUPS), 1);
    // Every notify takes one mutex of the whole process.
    if (Atomics.exchange(this.words, wordOf(thread, PARKED), 0) === 1)
      Atomics.notify(this.words, wordOf(thread, WAKEUPS));
  }

  /** A thread that has seen fewer jobs than were posted to it returns to its event loop. */
  countJob(thread: number): void {
    Atomics.add(this.words, wordOf(thread, JOBS), 1);
    this.unpark(thread);
  }

  forgetJobs(thread: number): void {
    Atomics.store(this.words, wordOf(thread, JOBS), 0);
  }

  /** A plain read, so it must follow an atomic operation: the taking of a task, or `wakeups`. */
  jobs(thread: number): number {
    return this.words[wordOf(thread, JOBS)];
  }

  countRounds(change: number): void {
    Atomics.add(this.words, ROUNDS, change);
  }

  /** Whether several runs want the threads at once. */
  get isShared(): boolean {
    return this.words[ROUNDS] > 1;
  }
}
