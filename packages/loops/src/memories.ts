// Chromium gives a page and its workers about 125 WebAssembly memories in all, whatever their sizes. No count of ours can
// say how many are left: others have some too, and a dropped one goes without notice. So we try.
import { sweepUp } from '@taskfront/errors';
import { HAS_FEW_MEMORIES } from '#host';

export const PAGE_BYTES = 65_536;
export const MOST_PAGES = 65_536;

/** With fewer left, the host is short. What is not taken before the next trial must do for all slabs. */
const SPARE = 48;
/** In memories made. A trial costs a garbage collection, and most pages never come to the first. */
const BETWEEN_TRIALS = 16;
/** A trial that fails costs several, so its verdict stands for this long. */
const SHORT_MILLISECONDS = 10_000;

let untilTrial = BETWEEN_TRIALS;
let shortSince: number | undefined;

/** The sizes are in pages. */
export function createMemory(initial: number, maximum: number): WebAssembly.Memory {
  untilTrial--;
  return new WebAssembly.Memory({ initial, maximum, shared: true });
}

/** An engine collects its garbage before it refuses one. */
function hasSpare(): boolean {
  const held: WebAssembly.Memory[] = [];
  try {
    while (held.length < SPARE) held.push(new WebAssembly.Memory({ initial: 0, maximum: 0 }));
    return true;
  } catch {
    return false;
  } finally {
    held.length = 0;
    sweepUp();
  }
}

export function isShortOfMemories(): boolean {
  const isDue = shortSince === undefined ? untilTrial <= 0 : performance.now() - shortSince > SHORT_MILLISECONDS;
  if (HAS_FEW_MEMORIES && isDue) {
    shortSince = hasSpare() ? undefined : performance.now();
    untilTrial = BETWEEN_TRIALS;
  }
  return shortSince !== undefined;
}
