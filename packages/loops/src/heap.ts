// The pooled WebAssembly memory that analyses and passes over a matrix work in. assembly/memory.ts describes it.
import { MAY_BE_NATIVE } from '#form';
import { RESERVES_FREELY } from '#host';
import { Idle } from './idle';
import { createMemory, isShortOfMemories, MOST_PAGES, PAGE_BYTES } from './memories';
import { codeFor, type Exports, type Home, openHome, type SharedLoops } from './module';
import type { NativeLoops } from './native';
import type { Copy, Values } from './values';
import { hasWasm } from './wasm-module';

/** What the system can do for a memory faster than the language can. */
export interface Host {
  native(): NativeLoops | undefined;
  copy(...copy: Copy): void;
  /** Before new or discarded pages are used. */
  preparePages(memory: Float64Array): void;
  /** Returns whether the pages went back to the system. */
  discardPages(memory: Float64Array): boolean;
}

/** In pages. Every growth interrupts all the threads that hold the memory. */
const GROWTH = 128;
const HEADER_BYTES = 64 * 1025;
/** The word that is set once the memory has run out. */
const EXHAUSTED = 1;
/** After an analysis, a heap keeps up to this many bytes of pages. That saves their first touch, but adds to the peak. */
export const KEPT_BYTES = 24 * 2 ** 20;
/** A larger heap is dropped once it has been idle for so long. */
const KEPT_FOR_GOOD = 2 ** 24;
/** A maximum that the host has refused is not asked for again for this long. */
const REFUSED_MILLISECONDS = 10_000;

/** One thread's way into a heap, on the stack of this worker. */
export function openLoops(shared: SharedLoops, worker: number, host: Host): Home {
  const memory = shared.memory as WebAssembly.Memory;
  function reach(bytes: number): void {
    if (bytes <= memory.buffer.byteLength) return;
    try {
      // Another thread may have grown it.
      const pages = memory.grow(0);
      const wanted = GROWTH * Math.ceil(bytes / PAGE_BYTES / GROWTH);
      memory.grow(Math.max(0, Math.min(wanted, MOST_PAGES + 1) - pages));
    } catch (error) {
      new Int32Array(memory.buffer, 0, 2)[EXHAUSTED] = 1;
      throw error;
    }
    host.preparePages(new Float64Array(memory.buffer));
  }
  const home = openHome(shared, { native: host.native(), copy: host.copy, reach });
  home.exports.enter(worker);
  return home;
}

export class LoopHeap implements Home {
  readonly exports: Exports;
  readonly values: Values;
  isDiscarded = false;
  private readonly header: Int32Array;

  /** `pages` is the memory's maximum. */
  constructor(
    readonly shared: SharedLoops & { memory: WebAssembly.Memory },
    readonly pages: number,
    private readonly host: Host,
  ) {
    const { exports, values } = openLoops(shared, 0, host);
    this.exports = exports;
    this.values = values;
    this.header = new Int32Array(shared.memory.buffer, 0, HEADER_BYTES / 4);
  }

  get exhausted(): boolean {
    return this.header[EXHAUSTED] === 1;
  }

  /** Frees all that it holds, and returns how many bytes it had reached. */
  empty(stacks: number): number {
    const taken = this.header[0] >>> 0;
    this.header.fill(0, 0, 16 * (1 + stacks));
    this.values.forget();
    return taken;
  }

  /** Returns whether it could. */
  discard(): boolean {
    this.isDiscarded = true;
    return this.host.discardPages(new Float64Array(this.shared.memory.buffer));
  }
}

const idle = new Idle<LoopHeap>((heap) => heap.discard());
/** The maximum that the host refused last. Asking costs garbage collections, but it may have room again later. */
let refused = { pages: 0, until: 0 };

/** Whether a heap's loops are the addon's. */
export const isNative = (host: Host): boolean => MAY_BE_NATIVE && host.native() !== undefined;

/** The maxima to try in turn, in pages, for work that is likely to take these bytes. */
export function* maximaFor(bytes: number): Generator<number> {
  const likely = RESERVES_FREELY ? MOST_PAGES : GROWTH * Math.ceil(bytes / PAGE_BYTES / GROWTH + 0.5);
  for (let pages = Math.max(likely, idle.newest?.pages ?? 0); pages < MOST_PAGES; pages *= 2) yield pages;
  yield MOST_PAGES;
}

/** Undefined where there can be none. A host's last memories are left to the factors, unless this would be the only heap in use. */
export function takeHeap(pages: number, isOnly: boolean, host: Host): LoopHeap | undefined {
  const kept = idle.take((heap) => heap.pages >= pages);
  dropIdleHeap();
  if (kept?.isDiscarded) host.preparePages(new Float64Array(kept.shared.memory.buffer));
  if (kept) kept.isDiscarded = false;
  if (kept || (pages >= refused.pages && performance.now() < refused.until)) return kept;
  if (!isOnly && isShortOfMemories()) return undefined;
  const code = hasWasm() ? codeFor(host.native(), true) : undefined;
  try {
    return code && new LoopHeap({ ...code, memory: createMemory(2, pages) }, pages, host);
  } catch {
    refused = { pages, until: performance.now() + REFUSED_MILLISECONDS };
    return undefined;
  }
}

/** No thread may be using it. `stacks` is how many threads did at once. */
export function returnHeap(heap: LoopHeap, stacks: number, keepsPages: boolean): void {
  const taken = heap.empty(stacks);
  if (taken > KEPT_BYTES && !keepsPages && !heap.discard() && !isShortOfMemories()) return;
  idle.add(heap, taken > KEPT_FOR_GOOD);
  idle.keepNewest(1);
}

export const dropIdleHeap = (): void => idle.keepNewest(0);
