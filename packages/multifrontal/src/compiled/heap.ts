// The WebAssembly memory that the compiled loops work in. assembly/memory.ts describes it.
import { compileWasm, discardPages, preferHugePages } from '@taskfront/dense';
import { hasAddressLimit } from '@taskfront/runtime';
import { LOOPS_BASE64 } from '../generated/loops';
import { Values } from './values';

/** What a thread needs to run loops in a heap. */
export interface SharedLoops {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

export type Exports = Record<string, (...numbers: number[]) => number>;

const PAGE = 65_536;
const MOST_PAGES = 65_536;
const HEADER_BYTES = 64 * 1025;
/** The word that is set once the memory has run out. */
const EXHAUSTED = 1;
/** An idle heap keeps this many bytes of its pages, which saves the next call their first touch. */
const KEPT_BYTES = 2 ** 26;
const IDLE_MILLISECONDS = 10_000;

/** One thread's way into a heap, on the stack of this worker. */
export function openLoops({ module, memory }: SharedLoops, worker: number): Exports {
  function reach(bytes: number): void {
    if (bytes <= memory.buffer.byteLength) return;
    try {
      // Another thread may have grown it.
      const pages = memory.grow(0);
      memory.grow(Math.max(0, Math.min(Math.ceil(bytes / PAGE), MOST_PAGES + 1) - pages));
    } catch (error) {
      new Int32Array(memory.buffer, 0, 2)[EXHAUSTED] = 1;
      throw error;
    }
    preferHugePages(new Float64Array(memory.buffer));
  }
  const exports = new WebAssembly.Instance(module, { env: { memory }, memory: { reach } }).exports as Exports;
  exports.enter(worker);
  return exports;
}

export class LoopHeap {
  readonly exports: Exports;
  readonly values: Values;
  private readonly header: Int32Array;

  constructor(readonly shared: SharedLoops) {
    this.exports = openLoops(shared, 0);
    this.values = new Values(shared.memory, this.exports.allocate);
    this.header = new Int32Array(shared.memory.buffer, 0, HEADER_BYTES / 4);
  }

  get exhausted(): boolean {
    return this.header[EXHAUSTED] === 1;
  }

  /** Frees all that it holds. Returns whether it is fit to be kept. */
  empty(stacks: number): boolean {
    const taken = this.header[0] >>> 0;
    this.header.fill(0, 0, 16 * (1 + stacks));
    return taken <= KEPT_BYTES || discardPages(new Float64Array(this.shared.memory.buffer));
  }
}

let module: WebAssembly.Module | undefined;
let idle: LoopHeap | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let refused = false;

/** Undefined where there can be none. A heap reserves 10 GiB of address space, which under a limit is the factor's. */
export function takeHeap(): LoopHeap | undefined {
  const kept = idle;
  idle = undefined;
  if (kept || refused || hasAddressLimit()) return kept;
  try {
    module ??= compileWasm(LOOPS_BASE64);
    return new LoopHeap({ module, memory: new WebAssembly.Memory({ initial: 2, maximum: MOST_PAGES, shared: true }) });
  } catch {
    // The host has no WebAssembly, forbids it, or will not reserve so much.
    refused = true;
    return undefined;
  }
}

/** No thread may be using it. `stacks` is how many threads did at once. */
export function returnHeap(heap: LoopHeap, stacks: number): void {
  if (!heap.empty(stacks)) return;
  idle = heap;
  clearTimeout(timer);
  timer = setTimeout(forget, IDLE_MILLISECONDS);
  timer.unref?.();
}

function forget(): void {
  idle = undefined;
}
