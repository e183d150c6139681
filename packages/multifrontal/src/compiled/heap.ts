// The pooled WebAssembly memory that analyses and passes over a matrix work in. assembly/memory.ts describes it.
import { createMemory, discardPages, isShortOfMemories, preparePages } from '@taskfront/dense';
import { hasAddressLimit, RESERVES_FREELY } from '@taskfront/runtime';
import { type Exports, instantiate, loopsModule, type SharedLoops } from './module';
import { Values } from './values';

const PAGE = 65_536;
const MOST_PAGES = 65_536;
/** In pages. Every growth interrupts all the threads that hold the memory. */
const GROWTH = 128;
const HEADER_BYTES = 64 * 1025;
/** The word that is set once the memory has run out. */
const EXHAUSTED = 1;
/** After an analysis, a heap keeps up to this many bytes of pages. That saves their first touch, but adds to the peak. */
export const KEPT_BYTES = 24 * 2 ** 20;
/** A larger heap is dropped once it has been idle for so long. */
const KEPT_FOR_GOOD = 2 ** 24;
const IDLE_MILLISECONDS = 10_000;

/** One thread's way into a heap, on the stack of this worker. */
export function openLoops(shared: SharedLoops, worker: number): Exports {
  const { memory } = shared;
  function reach(bytes: number): void {
    if (bytes <= memory.buffer.byteLength) return;
    try {
      // Another thread may have grown it.
      const pages = memory.grow(0);
      const wanted = GROWTH * Math.ceil(bytes / PAGE / GROWTH);
      memory.grow(Math.max(0, Math.min(wanted, MOST_PAGES + 1) - pages));
    } catch (error) {
      new Int32Array(memory.buffer, 0, 2)[EXHAUSTED] = 1;
      throw error;
    }
    preparePages(new Float64Array(memory.buffer));
  }
  const exports = instantiate(shared, { reach });
  exports.enter(worker);
  return exports;
}

export class LoopHeap {
  readonly exports: Exports;
  readonly values: Values;
  isDiscarded = false;
  private readonly header: Int32Array;

  /** `pages` is the memory's maximum. */
  constructor(
    readonly shared: SharedLoops,
    readonly pages: number,
  ) {
    this.exports = openLoops(shared, 0);
    this.values = new Values(shared.memory, this.exports.allocate);
    this.header = new Int32Array(shared.memory.buffer, 0, HEADER_BYTES / 4);
  }

  get exhausted(): boolean {
    return this.header[EXHAUSTED] === 1;
  }

  /** Frees all that it holds, and returns how many bytes it had reached. */
  empty(stacks: number): number {
    const taken = this.header[0] >>> 0;
    this.header.fill(0, 0, 16 * (1 + stacks));
    return taken;
  }

  /** Returns whether it could. */
  discard(): boolean {
    this.isDiscarded = true;
    return discardPages(new Float64Array(this.shared.memory.buffer));
  }
}

let idle: LoopHeap | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
/** The maximum that the host refused last. Asking costs garbage collections, but it may have room again later. */
let refused = { pages: 0, until: 0 };

/** The maxima to try in turn, in pages, for work that is likely to take these bytes. */
export function* maximaFor(bytes: number): Generator<number> {
  const likely = RESERVES_FREELY ? MOST_PAGES : GROWTH * Math.ceil(bytes / PAGE / GROWTH + 0.5);
  for (let pages = Math.max(likely, idle?.pages ?? 0); pages < MOST_PAGES; pages *= 2) yield pages;
  yield MOST_PAGES;
}

/**
 * Undefined where there can be none. A heap reserves 10 GiB of address space, which under a limit is the factor's. So are
 * a host's last memories, unless this would be the only heap in use.
 */
export function takeHeap(pages: number, isOnly: boolean): LoopHeap | undefined {
  const kept = idle && idle.pages >= pages ? idle : undefined;
  idle = undefined;
  if (kept?.isDiscarded) preparePages(new Float64Array(kept.shared.memory.buffer));
  if (kept) kept.isDiscarded = false;
  if (kept || hasAddressLimit() || (pages >= refused.pages && performance.now() < refused.until)) return kept;
  if (!isOnly && isShortOfMemories()) return undefined;
  const module = loopsModule();
  try {
    return module && new LoopHeap({ module, memory: createMemory(2, pages) }, pages);
  } catch {
    refused = { pages, until: performance.now() + IDLE_MILLISECONDS };
    return undefined;
  }
}

/** No thread may be using it. `stacks` is how many threads did at once. */
export function returnHeap(heap: LoopHeap, stacks: number, keepsPages: boolean): void {
  const taken = heap.empty(stacks);
  if (taken > KEPT_BYTES && !keepsPages && !heap.discard() && !isShortOfMemories()) return;
  idle = heap;
  if (taken <= KEPT_FOR_GOOD) return;
  clearTimeout(timer);
  timer = setTimeout(dropIdleHeap, IDLE_MILLISECONDS);
  timer.unref?.();
}

export function dropIdleHeap(): void {
  idle?.discard();
  idle = undefined;
}
