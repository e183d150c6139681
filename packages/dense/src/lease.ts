// Pools heaps. A dropped SharedArrayBuffer is collected late, first touch of memory is slow, and a WebAssembly memory
// takes 10 GiB of address space whatever its size: so small leases share slabs, and large heaps wait to be used again.
//
// A large lease is better off in a heap of its own, which is no larger than it needs and is collected with it. It shares
// a slab only in a crowded pool, which is one whose host has run short of memories.
import { sweepUp } from '@taskfront/errors';
import { Idle, isShortOfMemories, markUnset } from '@taskfront/loops';
import { type Backend, type InstructionSet, isWasm, nativeLibrary } from './backend';
import { createHeap, growHeap, type Heap } from './heap';
import { roundUp } from './kernels';
import { preparePages } from './pages';
import { type Part, Slabs } from './slabs';

/** `size` doubles from `start`, a cache line boundary. They hold whatever their last user left. */
export interface Lease {
  heap: Heap;
  start: number;
  size: number;
  /** Set if the heap is a slab: the part at `start`, and those that `extend` added. */
  parts?: Part[];
}

/** In doubles. A larger slab means fewer heaps, and more memory held for good. */
const SLAB = 2 ** 22;
/** WebAssembly's slabs double from this size, since a phone counts all that is asked for. */
const FIRST_WASM_SLAB = 2 ** 17;
const LARGEST_SMALL = SLAB / 8;
/** A crowded pool's next slab has room for this many such leases, or for half as much as all its slabs, up to a limit. */
const LEASES_A_SLAB = 16;
const LARGEST_SLAB = 2 ** 27;
/** A crowded pool gives up its empty slabs, down to this many doubles. */
const KEPT_IN_SLABS = 2 * SLAB;
/** An idle heap keeps up to this much in pages, which saves the next user their first touch. */
const LARGEST_KEPT_WARM = 2 ** 23;
const MOST_IDLE_HEAPS = 4;
/** In doubles: with this much leased and not released since the last collection, some may have been forgotten. */
const SWEEP_AFTER = 2 ** 25;

interface Pool {
  slabs: Slabs;
  idle: Idle<Heap>;
  isCrowded: boolean;
}

const pools = new Map<InstructionSet, Pool>();
/** A forgotten lease of a slab comes back this way. One with a heap of its own is collected with it. */
const forgotten = new FinalizationRegistry<Part>(returnToSlab);
let outstanding = 0;

function poolOf(set: InstructionSet): Pool {
  const pool = pools.get(set) ?? { slabs: new Slabs(), idle: new Idle<Heap>(), isCrowded: false };
  pools.set(set, pool);
  return pool;
}

/** Whoever uses the memory must hold on to this object. */
export function lease(backend: Backend, size: number): Lease {
  const pool = poolOf(backend.instructionSet);
  if (outstanding > SWEEP_AFTER) {
    sweepUp();
    outstanding = 0;
  }
  outstanding += size;
  const wanted = size > LARGEST_SMALL ? roundUp(size, 8) : 2 ** Math.ceil(Math.log2(Math.max(size, 64)));
  const leased = reuse(pool, wanted) ?? leaseNew(pool, backend, wanted);
  markUnset(leased.heap.doubles, leased.start, leased.size);
  return leased;
}

/** A heap that nothing else has used or will use, unless it is released. */
export function leaseAlone(backend: Backend, size: number): Lease {
  const leased = allOf(createHeap(backend, roundUp(size, 8)));
  outstanding += size;
  markUnset(leased.heap.doubles, leased.start, leased.size);
  return leased;
}

function partOf(part: Part): Lease {
  const leased = { heap: part.heap, start: part.start, size: part.size, parts: [part] };
  forgotten.register(leased, part, leased);
  return leased;
}

/**
 * Adds `size` doubles, in whole cache lines, to a lease whose numbers stay where they are. Returns their address; or
 * undefined if its heap has no more. `leased.heap` is then a new view, if the heap had to grow.
 */
export function extend(leased: Lease, size: number): number | undefined {
  const address = leased.parts ? addPart(leased, leased.parts, size) : addPages(leased, size);
  if (address === undefined) return undefined;
  markUnset(leased.heap.doubles, address, size);
  return address;
}

function addPart(leased: Lease, parts: Part[], size: number): number | undefined {
  const part = poolOf(leased.heap.shared.instructionSet).slabs.take(size, leased.heap);
  if (!part) return undefined;
  parts.push(part);
  forgotten.register(leased, part, leased);
  return part.start;
}

function addPages(leased: Lease, size: number): number | undefined {
  const { end } = leased.heap;
  const grown = growHeap(leased.heap, size);
  if (!grown) return undefined;
  outstanding += size;
  Object.assign(leased, allOf(grown));
  return end;
}

const allOf = (heap: Heap): Lease => ({ heap, start: heap.start, size: heap.end - heap.start });

/** A heap that has grown also suits its first size, since the next such factor is likely to grow as much. */
const between =
  (least: number, most: number) =>
  ({ start, end, firstSize }: Heap): boolean =>
    least <= end - start && firstSize <= most;

function reuse({ slabs, idle, isCrowded }: Pool, size: number): Lease | undefined {
  const isSmall = size <= LARGEST_SMALL;
  const part = isSmall || isCrowded ? slabs.take(size) : undefined;
  if (part) return partOf(part);
  const own = isSmall ? undefined : idle.take(between(size, 2 * size));
  if (own) {
    preparePages(own.doubles);
    return allOf(own);
  }
  const slab = isCrowded ? idle.take(between(size, LARGEST_SLAB)) : undefined;
  return slab && partOf(slabs.open(slab, size));
}

function leaseNew(pool: Pool, backend: Backend, size: number): Lease {
  const { slabs, idle } = pool;
  idle.keepNewest(MOST_IDLE_HEAPS);
  const isShort = isShortOfMemories();
  pool.isCrowded = isShort || (pool.isCrowded && slabs.size > KEPT_IN_SLABS);
  if (size > (isShort ? LARGEST_SLAB : LARGEST_SMALL)) return allOf(createHeap(backend, size));
  const usual = backend.name === 'native' ? SLAB : Math.min(SLAB, Math.max(size, FIRST_WASM_SLAB + slabs.size));
  const generous = Math.min(LARGEST_SLAB, Math.max(usual, LEASES_A_SLAB * size, slabs.size / 2));
  return partOf(slabs.open(isShort ? largestHeap(backend, size, generous) : createHeap(backend, usual), size));
}

/** A phone may refuse the most, and still have the least. */
function largestHeap(backend: Backend, least: number, most: number): Heap {
  try {
    return createHeap(backend, roundUp(most, 8));
  } catch (error) {
    if (most <= least) throw error;
    return largestHeap(backend, least, Math.max(least, most / 2));
  }
}

function returnToSlab(part: Part): void {
  const { slabs, idle, isCrowded } = poolOf(part.heap.shared.instructionSet);
  const emptied = slabs.giveBack(part, isCrowded ? KEPT_IN_SLABS : Number.POSITIVE_INFINITY);
  if (emptied) idle.add(emptied);
}

/** No thread may touch the lease afterwards. `touched` is about how much of it was used. */
export function release(leased: Lease, touched = leased.size): void {
  const { heap, size, parts } = leased;
  outstanding = Math.max(0, outstanding - size);
  if (parts) {
    if (forgotten.unregister(leased)) parts.forEach(returnToSlab);
    return;
  }
  if (touched > LARGEST_KEPT_WARM && !isWasm(heap.shared.instructionSet)) nativeLibrary().discard(heap.doubles);
  const { idle, isCrowded } = poolOf(heap.shared.instructionSet);
  idle.add(heap);
  // A dropped memory still counts until every thread has collected it, so a crowded pool had better use it again.
  if (!isCrowded) idle.keepNewest(MOST_IDLE_HEAPS);
}
