import { type HeapView, KERNEL_SCRATCH, type Kernels, openHeap, type SharedHeap } from '@taskfront/dense';
import type { Arena } from './arena';
import { Front } from './front';
import type { Fronts } from './layout';
import type { Records } from './records';
import type { Shape } from './scheme';

/** What every task of a factor needs. It is plain data, sent to each worker. */
export interface FactorMemory {
  heap: SharedHeap;
  arena: Arena;
  fronts: Fronts;
  shape: Shape;
  /** Of the last factorization, if the fronts are dynamic. */
  records: Records | undefined;
}

/** One worker's way into a factor's memory. */
export class Workspace {
  readonly kernels: Kernels;
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
  readonly arena: Arena;
  readonly fronts: Fronts;
  readonly shape: Shape;
  readonly records: Records | undefined;
  readonly stack: number;

  /** The thread that made the heap passes its own `view`. */
  constructor({ heap, arena, fronts, shape, records }: FactorMemory, worker: number, view?: HeapView) {
    const scratch = arena.scratch + worker * arena.scratchSize;
    const { kernels, doubles, integers } = view ?? openHeap(heap, scratch);
    this.kernels = kernels;
    this.doubles = doubles;
    this.integers = integers;
    this.arena = arena;
    this.fronts = fronts;
    this.shape = shape;
    this.records = records;
    this.stack = scratch + KERNEL_SCRATCH;
  }

  createFront(): Front {
    return new Front(this.fronts, this.arena, this.records);
  }
}
