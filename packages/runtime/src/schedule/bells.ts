// One cache line for each thread of a pool. A thread sleeps on its own bell, whichever runs it serves.
import { sharedArray } from '../memory/shared-array.js';

export const MAX_THREADS = 1024;

const LINE = 16;
const RINGS = 0;
const MAIL = 1;

export const createBells = (): Int32Array => sharedArray(Int32Array, MAX_THREADS * LINE);

/** The word that counts a thread's rings. Read it before looking for work, and sleep only while it is unchanged. */
export const ringsOf = (seat: number): number => seat * LINE + RINGS;

/** The word that counts the jobs posted to a thread. A thread that has seen fewer returns to its event loop. */
export const mailOf = (seat: number): number => seat * LINE + MAIL;

export function ring(bells: Int32Array, seat: number): void {
  Atomics.add(bells, ringsOf(seat), 1);
  Atomics.notify(bells, ringsOf(seat));
}
