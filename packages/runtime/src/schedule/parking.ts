// The words through which the threads of a pool sleep and are woken. A thread has its own, whichever runs it serves.
import { sharedArray } from '../memory/shared-array.js';

export const MAX_THREADS = 1024;

/** The pool's own word, then each thread's, 32 words apart: see `sharedArrays`. */
enum Word {
  /** Rounds in flight on the pool. */
  Rounds = 0,
  Wakeups = 32,
  /** Set around the wait, by the thread alone. It is set before Wakeups is compared, and read after Wakeups is raised, so no wake is lost. */
  Parked = 33,
  Jobs = 34,
}

const wordOf = (thread: number, word: Word): number => 32 * thread + word;

export class Parking {
  constructor(readonly words: Int32Array = sharedArray(Int32Array, wordOf(MAX_THREADS, Word.Wakeups))) {}

  /** Read this before looking for work, and pass it to `park`. */
  wakeups(thread: number): number {
    return Atomics.load(this.words, wordOf(thread, Word.Wakeups));
  }

  /** Sleeps, unless the thread has been woken since it read `wakeups`. */
  park(thread: number, wakeups: number, milliseconds?: number): void {
    Atomics.store(this.words, wordOf(thread, Word.Parked), 1);
    Atomics.wait(this.words, wordOf(thread, Word.Wakeups), wakeups, milliseconds);
    Atomics.store(this.words, wordOf(thread, Word.Parked), 0);
  }

  unpark(thread: number): void {
    Atomics.add(this.words, wordOf(thread, Word.Wakeups), 1);
    // Every notify takes one mutex of the whole process.
    if (Atomics.load(this.words, wordOf(thread, Word.Parked)) === 1)
      Atomics.notify(this.words, wordOf(thread, Word.Wakeups));
  }

  /** A thread that has seen fewer jobs than were posted to it returns to its event loop. */
  countJob(thread: number): void {
    Atomics.add(this.words, wordOf(thread, Word.Jobs), 1);
    this.unpark(thread);
  }

  forgetJobs(thread: number): void {
    Atomics.store(this.words, wordOf(thread, Word.Jobs), 0);
  }

  /** A plain read, so it must follow an atomic operation: the taking of a task, or `wakeups`. */
  jobs(thread: number): number {
    return this.words[wordOf(thread, Word.Jobs)];
  }

  countRounds(change: number): void {
    Atomics.add(this.words, Word.Rounds, change);
  }

  /** Whether several runs want the threads at once. */
  get isShared(): boolean {
    return this.words[Word.Rounds] > 1;
  }
}
