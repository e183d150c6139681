import { type HeapView, KERNEL_SCRATCH, type Kernels, openHeap, type SharedHeap } from '@taskfront/dense';
import { compiled, type Loops, type SharedLoops } from '@taskfront/loops';
import { residentLoops } from '../store/resident';
import { type Arena, OBJECTS } from './arena';
import { Front, type PanelArea } from './front';
import type { Fronts } from './layout';
import { type Numbers, type Records, recordsIn } from './records';
import type { Shape, TilePlaces } from './scheme';

/** What the tasks of a factor look up. */
export interface FactorData {
  arena: Arena;
  fronts: Fronts;
  shape: Shape;
  tiles: TilePlaces;
  /** See SolveRanges. */
  bufferAt: Int32Array;
}

/** A factor's memory as plain data, sent to each worker. */
export interface FactorMemory {
  heap: SharedHeap;
  /** If this is set, `data` is a handle to a copy in the heap. */
  shared: SharedLoops | undefined;
  data: FactorData;
  /** The set of records in use. */
  set: number;
  /** As in the arena. */
  scratch: number;
  scratchSize: number;
}

interface View extends Numbers {
  kernels: Kernels;
}

/** One worker's way into a factor's memory. */
export class Workspace {
  readonly kernels: Kernels;
  readonly doubles: Float64Array;
  readonly integers: Int32Array;
  readonly arena: Arena;
  readonly fronts: Fronts;
  /** Of dynamic fronts: this factorization's records, and the last one's. */
  readonly records: Records;
  readonly previous: Records;
  readonly stack: number;

  constructor(
    readonly data: FactorData,
    view: View,
    set: number,
    readonly worker: number,
  ) {
    const { arena, fronts } = data;
    this.kernels = view.kernels;
    this.doubles = view.doubles;
    this.integers = view.integers;
    this.arena = arena;
    this.fronts = fronts;
    this.records = recordsIn(view, arena, fronts, set);
    this.previous = recordsIn(view, arena, fronts, 1 - set);
    this.stack = arena.scratch + worker * arena.scratchSize + KERNEL_SCRATCH + OBJECTS;
  }

  createFront(): Front {
    const area: PanelArea = { factor: this.arena.factor, pivots: this.arena.pivots };
    return new Front(this.fronts, area, this.records);
  }
}

const makeWorkspace = (data: FactorData, view: View, set: number, worker: number): Workspace =>
  new Workspace(data, view, set, worker);

const LOOPS = compiled({ makeWorkspace });

export const holdFactor = (loops: Loops, data: FactorData): FactorData => loops.hold(LOOPS.makeWorkspace, data);

/** A thread has its own copy of `memory` for each run that it joins, and is one worker there in every round. */
const views = new WeakMap<FactorMemory, HeapView>();

/**
 * A worker's loops, and a handle to its workspace. What it made before is lost. The thread that made the heap passes its
 * own view.
 */
export function openWorkspace(memory: FactorMemory, worker: number, own?: HeapView): [Loops, Workspace] {
  const scratch = memory.scratch + worker * memory.scratchSize;
  const view = own ?? views.get(memory) ?? openHeap(memory.heap, scratch);
  if (!own) views.set(memory, view);
  const loops = residentLoops(memory.shared, view, scratch + KERNEL_SCRATCH, OBJECTS);
  return [loops, loops.call(LOOPS.makeWorkspace, memory.data, view, memory.set, worker)];
}
