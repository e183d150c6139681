// Loops that work in place, in a factor's own heap. Where that is not WebAssembly's memory, their source does.
import { copyInto, type HeapView, type SharedHeap } from '@taskfront/dense';
import { type Home, instantiate, Loops, loopsModule, type SharedLoops, Values } from '@taskfront/loops';

/** Undefined if the loops must run as their source. */
export function loopsFor({ memory }: SharedHeap): SharedLoops | undefined {
  const module = 'buffer' in memory ? loopsModule() : undefined;
  return module && { module, memory: memory as WebAssembly.Memory };
}

const homes = new WeakMap<HeapView, Home>();

/**
 * Loops that make their objects in `size` doubles of the heap, from `start`. They may do so until the next call of this,
 * since factors share heaps. Loops that make nothing can be called at any time.
 */
export function residentLoops(shared: SharedLoops | undefined, view: HeapView, start: number, size: number): Loops {
  if (!shared) return new Loops(undefined);
  let home = homes.get(view);
  if (!home) {
    const { kernels } = view;
    const exports = instantiate(shared, { dispatch: () => kernels.dispatch() });
    home = { shared, exports, values: new Values(shared.memory, exports.allocate, copyInto, view.doubles.buffer) };
    homes.set(view, home);
  }
  home.exports.enterAt(start, size);
  return new Loops(home);
}
