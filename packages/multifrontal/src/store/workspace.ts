import { type HeapView, KERNEL_SCRATCH, type Kernels, openHeap, type SharedHeap } from '@taskfront/dense';
import { compiled, integer, type Loops, type real, realsFrom, type SharedLoops } from '@taskfront/loops';
import type { TilePlaces } from '../plan/factor-graph';
import type { Grid } from '../plan/grid';
import type { Fronts } from '../plan/layout';
import { OBJECTS } from '../plan/sizes';
import type { Window } from '../plan/window';
import type { Arena } from './arena';
import { Front, panelsOf } from './front';
import type { RangeFile } from './range-file';
import { type Records, recordsIn } from './records';
import { residentLoops } from './resident';
import { addressOf } from './segments';

/** What the tasks of a factor look up. */
export interface FactorData {
  arena: Arena;
  fronts: Fronts;
  tiles: TilePlaces;
  /** See SolveRanges. */
  bufferAt: Int32Array;
  /** Out-of-core: the doubles of each worker's own part of the window, and of all these. Otherwise 0. */
  ownRoom: real;
  ownRooms: real;
}

/** Of an out-of-core factor: see Window. */
export interface Paging extends Omit<Window, 'ring'> {
  file: RangeFile;
  /** For planned fronts: the addresses of the window and of its ring. */
  window: number;
  ring: number;
  /** The address of the first worker's first buffer. */
  firstBuffer: number;
}

/** The part of a window that ranges are read into. It starts on a block's boundary. */
export interface Stretch {
  address: number;
  /** The same for planned fronts. For dynamic ones, its offset in the room. */
  place: number;
  size: number;
}

/** A factor's memory as plain data, sent to each worker. */
export interface FactorMemory {
  heap: SharedHeap;
  /** If this is set, `data` is a handle to a copy in the heap. */
  shared: SharedLoops | undefined;
  data: FactorData;
  /** The set of records in use. */
  set: number;
  /** The heap's doubles, so that a worker that has opened it before it grew gets a new message. */
  size: number;
  /** As in the arena, but for a reader of a shared factor, which has its own. */
  scratch: number;
  scratchSize: number;
  paging?: Paging;
}

interface View {
  kernels: Kernels;
  doubles: Float64Array;
  integers: Int32Array;
}

/** One worker's way into a factor's memory, and the addresses that its tasks need there. */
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
  readonly segments: Float64Array;

  constructor(
    readonly data: FactorData,
    view: View,
    readonly set: number,
    readonly worker: number,
    scratch: number,
  ) {
    const { arena, fronts } = data;
    this.kernels = view.kernels;
    this.doubles = view.doubles;
    this.integers = view.integers;
    this.arena = arena;
    this.fronts = fronts;
    this.records = recordsIn(view.doubles, view.integers, arena, fronts, set);
    this.previous = recordsIn(view.doubles, view.integers, arena, fronts, 1 - set);
    this.stack = scratch + KERNEL_SCRATCH + OBJECTS;
    this.segments = realsFrom(view.doubles, arena.segments);
  }

  createFront(): Front {
    return new Front(this.fronts, this.segments, this.arena.pivots, this.records);
  }

  /** Of a planned front. */
  panelsOf(s: number): number {
    return panelsOf(this.fronts, this.segments, s);
  }

  /** Of the pivot columns of tile (i, j) of a planned front. */
  tileInFactor(grid: Grid, i: number, j: number): number {
    return this.panelsOf(grid.front) + integer(grid.factorOffset(i, j));
  }

  /** Of an offset that was claimed in the room for panels. */
  inRoom(offset: real): number {
    return addressOf(this.segments, offset);
  }

  /** Of a whole front's update. */
  onStack(side: number, s: number): number {
    const { stackAt, stackSize } = this.fronts;
    return this.stack + integer(side * stackSize + (stackAt[s] < 0 ? stackSize + stackAt[s] : stackAt[s]));
  }

  /** Of an update tile, by its number. */
  inSlot(side: number, tile: number): number {
    const { blockSize } = this.fronts;
    return this.arena.work + integer(this.data.tiles.tileAt[tile]) + side * blockSize * blockSize;
  }
}

const makeWorkspace = (data: FactorData, view: View, set: number, worker: number, scratch: number): Workspace =>
  new Workspace(data, view, set, worker, scratch);

const LOOPS = compiled({ makeWorkspace });

export const holdFactor = (loops: Loops, data: FactorData): FactorData => loops.hold(LOOPS.makeWorkspace, data);

/** A thread has its own copy of `memory` for each run that it joins, and is one worker there in every round. */
const views = new WeakMap<FactorMemory, HeapView>();

export function viewOf(memory: FactorMemory, worker: number, own: HeapView | undefined): HeapView {
  const view = own ?? views.get(memory) ?? openHeap(memory.heap, memory.scratch + worker * memory.scratchSize);
  if (!own) views.set(memory, view);
  return view;
}

/**
 * A worker's loops, and a handle to its workspace. What it made before is lost. The thread that made the heap passes its
 * own view.
 */
export function openWorkspace(memory: FactorMemory, worker: number, own?: HeapView): [Loops, Workspace] {
  const scratch = memory.scratch + worker * memory.scratchSize;
  const view = viewOf(memory, worker, own);
  const loops = residentLoops(memory.shared, view, scratch + KERNEL_SCRATCH, OBJECTS);
  return [loops, loops.call(LOOPS.makeWorkspace, memory.data, view, memory.set, worker, scratch)];
}
