import { GATHER, type HeapView, type Kernels, openHeap, type SharedHeap } from '@taskfront/dense';
import { type Arena, type Method, moveArena } from '../plan/arena';
import { type Fronts, inFixedShape } from '../plan/fronts';

/** What every task of a factor needs. It is plain data, sent to each worker. */
export interface FactorMemory {
  heap: SharedHeap;
  arena: Arena;
  fronts: Fronts;
  method: Method;
}

/** One worker's way into a factor's memory. */
export class Workspace {
  readonly kernels: Kernels;
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
  readonly arena: Arena;
  readonly fronts: Fronts;
  readonly method: Method;
  readonly spare: number;
  readonly stack: number;

  /** The thread that made the heap passes its own `view`. */
  constructor({ heap, arena, fronts, method }: FactorMemory, worker: number, view?: HeapView) {
    const scratch = arena.scratch + worker * arena.scratchSize;
    const { kernels, doubles, integers } = view ?? openHeap(heap, scratch);
    this.kernels = kernels;
    this.doubles = doubles;
    this.integers = integers;
    this.arena = view ? arena : moveArena(arena, 0);
    this.fronts = view ? fronts : inFixedShape(fronts);
    this.method = method;
    this.spare = scratch + arena.spareAt;
    this.stack = scratch + arena.stackAt;
  }

  /** Whether pivoting reordered the n columns that start at this pivot. */
  interchanged(pivot: number, n: number): boolean {
    if (this.method !== 'pivoted') return false;
    const { integers } = this;
    for (let c = 0, order = this.arena.order + pivot; c < n; c++) if (integers[order + c] !== c) return true;
    return false;
  }

  /** Applies those interchanges to the columns of X (m × n) with GATHER, or undoes them with SCATTER. */
  interchange(mode: number, x: number, stride: number, m: number, pivot: number, n: number): void {
    const { kernels, spare } = this;
    const { strip } = this.fronts;
    for (let row = 0, at = x; row < m; row += strip, at += stride) {
      kernels.copy(spare, 0, at, 0, strip, n);
      if (mode === GATHER) kernels.moveRows(GATHER, spare, strip, this.arena.order + pivot, n, at, 0, strip);
      else kernels.moveRows(mode, at, strip, this.arena.order + pivot, n, spare, 0, strip);
    }
  }
}
