// Pools heaps. A dropped SharedArrayBuffer is collected late, first touch of memory is slow, and a WebAssembly memory
// takes 10 GiB of address space whatever its size: so small leases share slabs, and large heaps wait to be used again.
import { type Backend, type InstructionSet, isWasm, nativeLibrary } from './backend';
import { createHeap, type Heap } from './heap';
import { preparePages } from './pages';
import { sweepUp } from './sweep-up';

/** `size` doubles from `start`, a cache line boundary. They hold whatever their last user left. */
export interface Lease {
  heap: Heap;
  start: number;
  size: number;
}

/** In doubles. A larger slab means fewer heaps, and more memory held for good. */
const SLAB = 2 ** 22;
/** WebAssembly's slabs double from this size, since a phone counts all that is asked for. */
const FIRST_WASM_SLAB = 2 ** 17;
const LARGEST_IN_SLAB = SLAB / 8;
/** An idle heap keeps up to this much in pages, which saves the next user their first touch. */
const LARGEST_KEPT_WARM = 2 ** 23;
const MOST_IDLE_HEAPS = 4;
const IDLE_MILLISECONDS = 10_000;
/** In doubles: with this much leased and not released since the last collection, some may have been forgotten. */
const SWEEP_AFTER = 2 ** 25;

interface Pool {
  /** What remains of the newest slab. */
  rest?: Lease;
  freeBySize: Map<number, Lease[]>;
  idle: Heap[];
  timer?: ReturnType<typeof setTimeout>;
}

const pools = new Map<InstructionSet, Pool>();
/** A forgotten lease of a slab comes back this way. One with a heap of its own is collected with it. */
const forgotten = new FinalizationRegistry<Lease>(returnToSlab);
let outstanding = 0;

function poolOf(set: InstructionSet): Pool {
  const pool = pools.get(set) ?? { freeBySize: new Map(), idle: [] };
  pools.set(set, pool);
  return pool;
}

function leaseFromSlab(pool: Pool, backend: Backend, size: number): Lease {
  const reused = pool.freeBySize.get(size)?.pop();
  if (reused) return reused;
  if (!pool.rest || pool.rest.size < size) {
    const grown = pool.rest ? 2 * (pool.rest.heap.end - pool.rest.heap.start) : FIRST_WASM_SLAB;
    const heap = createHeap(backend, backend.name === 'native' ? SLAB : Math.min(SLAB, Math.max(size, grown)));
    pool.rest = { heap, start: heap.start, size: heap.end - heap.start };
  }
  const { heap, start } = pool.rest;
  pool.rest = { heap, start: start + size, size: pool.rest.size - size };
  return { heap, start, size };
}

/** Whoever uses the memory must hold on to this object. */
export function lease(backend: Backend, size: number): Lease {
  const pool = poolOf(backend.instructionSet);
  if (outstanding > SWEEP_AFTER) {
    sweepUp();
    outstanding = 0;
  }
  outstanding += size;
  if (size <= LARGEST_IN_SLAB) {
    const part = leaseFromSlab(pool, backend, 2 ** Math.ceil(Math.log2(Math.max(size, 64))));
    const leased = { heap: part.heap, start: part.start, size: part.size };
    forgotten.register(leased, part, leased);
    return leased;
  }
  const fitting = pool.idle.findIndex(({ start, end }) => size <= end - start && end - start <= 2 * size);
  const heap = fitting < 0 ? createHeap(backend, size) : pool.idle.splice(fitting, 1)[0];
  if (fitting >= 0) preparePages(heap.doubles);
  return { heap, start: heap.start, size: heap.end - heap.start };
}

function returnToSlab(part: Lease): void {
  const { freeBySize } = poolOf(part.heap.shared.instructionSet);
  const free = freeBySize.get(part.size) ?? [];
  free.push(part);
  freeBySize.set(part.size, free);
}

/** No thread may touch the lease afterwards. `touched` is about how much of it was used. */
export function release(leased: Lease, touched = leased.size): void {
  const { heap, size } = leased;
  const pool = poolOf(heap.shared.instructionSet);
  outstanding = Math.max(0, outstanding - size);
  if (size <= LARGEST_IN_SLAB) {
    forgotten.unregister(leased);
    returnToSlab(leased);
    return;
  }
  if (touched > LARGEST_KEPT_WARM && !isWasm(heap.shared.instructionSet)) nativeLibrary().discard(heap.doubles);
  pool.idle = [heap, ...pool.idle].slice(0, MOST_IDLE_HEAPS);
  clearTimeout(pool.timer);
  pool.timer = forgetLater(pool);
}

/** Apart from `release`, so that the timer's closure holds no heap. */
function forgetLater(pool: Pool): ReturnType<typeof setTimeout> {
  const timer = setTimeout(() => pool.idle.splice(0), IDLE_MILLISECONDS);
  timer.unref?.();
  return timer;
}
