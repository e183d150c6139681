// Advice to the system on memory pages. Without the native addon there is none.
import { loadNative } from '#native';
import type { NativeLibrary } from './native-library';

/** An array of fewer doubles holds no whole huge page. */
const LEAST_FOR_HUGE = 2 ** 18;

export function library(): NativeLibrary | undefined {
  const loaded = loadNative();
  return 'unavailable' in loaded ? undefined : loaded;
}

/** For new or discarded memory. On Linux one fault then brings in 2 MiB. */
export function preparePages(memory: Float64Array): void {
  if (memory.length > LEAST_FOR_HUGE) library()?.prepare(memory);
}

/** Returns whether the pages went back to the system. What they held is lost. */
export function discardPages(memory: Float64Array): boolean {
  library()?.discard(memory);
  return library() !== undefined;
}

/** Has a thread of the system's bring in the pages, without changing what they hold. */
export function touchAhead(memory: Float64Array): void {
  if (memory.length > LEAST_FOR_HUGE) library()?.populate(memory);
}

/** The first address from this one on that lies on a boundary of 4 KiB, as far as the addon can tell. */
export const atPageBoundary = (heap: Float64Array, address: number): number =>
  address + (library()?.prepare(heap.subarray(address, address + 1)) ?? 0);
