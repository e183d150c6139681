// Loops that work in place, in a factor's own heap. Where no compiled form can reach that, their source does.
import { copyInto, type HeapView, loadedAddon, type SharedHeap } from '@taskfront/dense';
import { codeFor, type Home, Loops, openHome, type SharedLoops } from '@taskfront/loops';

/** Undefined if the loops must run as their source. */
export function loopsFor({ memory, wasm }: SharedHeap): SharedLoops | undefined {
  const code = codeFor(wasm ? undefined : loadedAddon(), 'buffer' in memory);
  return code && { ...code, memory };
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
    const { kernels, doubles } = view;
    const native = shared.module ? undefined : loadedAddon();
    const set = kernels.nativeSet;
    home = openHome(shared, { native, copy: copyInto, kernels: { doubles, set, dispatch: () => kernels.dispatch() } });
    homes.set(view, home);
  }
  home.exports.enterAt(start, size);
  return new Loops(home);
}
