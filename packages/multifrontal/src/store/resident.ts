// Loops that work in place, in a factor's own heap. Where no compiled form can reach that, their source does.
import {
  type Backend,
  copyInto,
  type HeapView,
  type Lease,
  lease,
  loadedAddon,
  type SharedHeap,
  WASM_CAPACITY,
} from '@taskfront/dense';
import { codeFor, type Home, Loops, openHome, type SharedLoops } from '@taskfront/loops';
import { hasAddressLimit } from '@taskfront/runtime';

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

/** The doubles at the start of a lease for loops that are for one call's result. The rest are for what lasts. */
const RESULT = 32;

/** For loops that make objects of so many doubles, and keep them. As their source, they need none. */
export const leaseForLoops = (backend: Backend, size: number): Lease | undefined =>
  size + RESULT <= WASM_CAPACITY && !hasAddressLimit() ? lease(backend, size + RESULT) : undefined;

export function loopsIn(leased: Lease | undefined, forResult: boolean): Loops {
  if (!leased) return new Loops(undefined);
  const { heap, start, size } = leased;
  return residentLoops(
    loopsFor(heap.shared),
    heap,
    forResult ? start : start + RESULT,
    forResult ? RESULT : size - RESULT,
  );
}
