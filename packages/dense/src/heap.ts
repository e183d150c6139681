import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { createMemory, hasWasm, MOST_PAGES, PAGE_BYTES, RESERVES_FREELY, type WasmLoad } from '@taskfront/loops';
import { type Backend, type InstructionSet, isWasm, nativeLibrary } from './backend';
import { KERNEL_SCRATCH, type Kernels, type Packer } from './kernels';
import { preparePages } from './pages';
import { loadWasm, WasmKernels } from './wasm';

/** Memory that kernels can address. It can be posted to another thread. */
export interface SharedHeap {
  instructionSet: InstructionSet;
  /** WebAssembly's wherever it can be, so that compiled code can reach it beside native kernels. */
  memory: WebAssembly.Memory | ArrayBufferLike;
  /** WebAssembly's kernels. A worker may have another policy than its page, so it takes them from here. */
  wasm?: WasmLoad;
}

/** One thread's way into a heap. */
export interface HeapView {
  kernels: Kernels & Packer;
  doubles: Float64Array;
  /** Tables must lie in the first 8 GiB, which is as far as this view reaches. */
  integers: Int32Array;
}

/** A heap as the thread that made it holds it. Addresses [start, end) are free for use. */
export interface Heap extends HeapView {
  shared: SharedHeap;
  start: number;
  end: number;
  /** The doubles that it was made with. */
  firstSize: number;
}

/** Past the end, for what PLAIN reads and ignores. */
const TAIL = 64;
/** Doubles of a heap that are not for use: alignment, the owner's kernel scratch and the tail. */
const OVERHEAD = 8 + KERNEL_SCRATCH + TAIL;
export const WASM_CAPACITY = ((MOST_PAGES - 1) * PAGE_BYTES) / 8 - OVERHEAD;

export function bufferOf({ memory }: SharedHeap): ArrayBufferLike {
  return 'buffer' in memory ? memory.buffer : memory;
}

/** `scratch` is the address of KERNEL_SCRATCH doubles that no other thread uses. */
export function openHeap(heap: SharedHeap, scratch: number): HeapView {
  const buffer = bufferOf(heap);
  const doubles = new Float64Array(buffer);
  const kernels = isWasm(heap.instructionSet)
    ? new WasmKernels(heap.wasm as WasmLoad, heap.memory as WebAssembly.Memory, doubles, scratch)
    : nativeLibrary().open(heap.instructionSet, doubles, scratch);
  return { kernels, doubles, integers: new Int32Array(buffer, 0, Math.min(2 * doubles.length, 2 ** 31 - 1)) };
}

function allocate({ name }: Backend, size: number, bytes: number): SharedHeap['memory'] {
  // The compiled loops ask for two pages.
  const pages = Math.max(2, Math.ceil(bytes / PAGE_BYTES));
  try {
    // It reserves 10 GiB of address space, which under a limit is better left to others.
    if (hasWasm() && (name === 'wasm' || (size <= WASM_CAPACITY && !nativeLibrary().hasAddressLimit)))
      return createMemory(pages, RESERVES_FREELY ? MOST_PAGES : pages);
  } catch (error) {
    if (name === 'wasm') throw error;
  }
  return typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

export function createHeap(backend: Backend, size: number): Heap {
  const bytes = 8 * (size + OVERHEAD);
  if (backend.name === 'wasm' && size > WASM_CAPACITY) {
    const message = `This needs ${formatBytes(bytes)}, and WebAssembly can address only 4 GiB. Use the native back end (backend: 'native', under Node.js).`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }
  try {
    const { instructionSet } = backend;
    const shared: SharedHeap = { instructionSet, memory: allocate(backend, size, bytes) };
    if (isWasm(instructionSet)) shared.wasm = loadWasm(instructionSet);
    const aligned = backend.name === 'wasm' ? 0 : nativeLibrary().prepare(new Float64Array(bufferOf(shared))) % 8;
    const start = aligned + KERNEL_SCRATCH;
    return { ...openHeap(shared, aligned), shared, start, end: start + size, firstSize: size };
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const hint =
      backend.name === 'wasm'
        ? ' WebAssembly also reserves 10 GiB of address space, which `ulimit -v` may forbid.'
        : '';
    const message = `Could not allocate ${formatBytes(bytes)} (${cause.message}). Dispose of factors that are no longer needed, or give the process more memory.${hint}`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes, cause });
  }
}

/** The same memory with `size` more doubles at its end, if it can grow. Views from before do not reach those. */
export function growHeap({ shared, start, end, firstSize }: Heap, size: number): Heap | undefined {
  const { memory } = shared;
  if (!('buffer' in memory) || end - start + size > WASM_CAPACITY) return undefined;
  try {
    memory.grow(Math.max(0, Math.ceil((8 * (end + size + TAIL) - memory.buffer.byteLength) / PAGE_BYTES)));
  } catch {
    return undefined;
  }
  const view = openHeap(shared, start - KERNEL_SCRATCH);
  preparePages(view.doubles);
  return { ...view, shared, start, end: end + size, firstSize };
}
