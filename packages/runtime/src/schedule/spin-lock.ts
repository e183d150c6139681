import { Word } from './control.js';

/** Tries before a thread naps. A holder keeps a lock for nanoseconds, unless the system has taken its core. */
const TRIES = 200;
const NAP_MS = 0.02;
/** A page's own thread, standing in for a worker, is refused the nap and spins on. */
let mayNap = true;

/** Thrown to get a worker out of a run that stopped while it waited for a lock, whose holder may have died. */
export const RUN_STOPPED = Symbol('run stopped');

/** Sets bit 0 of `words[at]` once it is clear, and returns the word as it was. Storing an even value unlocks. */
export function lock(words: Int32Array, at: number, control: Int32Array): number {
  for (let tries = 1; ; tries++) {
    // Waiters only read, which leaves the holder its cache line.
    const word = tries === 1 || (Atomics.load(words, at) & 1) === 0 ? Atomics.or(words, at, 1) : 1;
    if ((word & 1) === 0) return word;
    if (tries < TRIES) continue;
    if (Atomics.load(control, Word.Stopped) !== 0) throw RUN_STOPPED;
    try {
      if (mayNap) Atomics.wait(words, at, words[at] | 1, NAP_MS);
    } catch {
      mayNap = false;
    }
  }
}
