// One factor's memory: an arena of tables and scratch, and the segments of its panels. All lie in one heap, since a
// kernel reaches only one.

import {
  atPageBoundary,
  type Backend,
  copyInto,
  discardPages,
  extend,
  type HeapView,
  type Lease,
  lease,
  leaseAlone,
  NONE,
  preparePages,
  release,
  roundUp,
  WASM_CAPACITY,
} from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import { compiled, type Loops, RESERVES_FREELY, scratch } from '@taskfront/loops';
import { hasAddressLimit, type TaskGraph } from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import { bytesOf } from '../analysis/copy-out';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { outline } from '../analysis/tree';
import type { Fronts } from '../plan/layout';
import type { Graphs, Plan } from '../plan/plan';
import { LONGEST_HEAP, type Setup } from '../plan/setup';
import { CACHE_LINE, doublesOf, MOST_ROOM, MOST_SEGMENTS, plannedLabels, ROOMS, WIDEST_BATCH } from '../plan/sizes';
import type { Window } from '../plan/window';
import { type Arena, placeArena } from './arena';
import { Front } from './front';
import { closeRangeFile, type RangeFile } from './range-file';
import { type Records, recordsIn } from './records';
import { loopsFor, residentLoops } from './resident';
import { FOR_LABELS, FOR_PANELS, Room, segmentsOfRoom } from './room';
import { addressOf, countSegments, placeRanges, setSegment } from './segments';
import { type FactorMemory, holdFactor, openWorkspace, type Workspace } from './workspace';

/** The doubles that the structures of a FactorData take, and the lengths of its arrays. */
const DATA_OVERHEAD = 384;
/** Dynamic fronts get this multiple of what they need. A lack of room stops the run; unused pages take only address space. */
const ROOM_TO_SPARE = { native: 3, wasm: RESERVES_FREELY ? 1.5 : 1.125 };

function pivotsOfRows(rowOf: Int32Array, pivotOf: Int32Array): Int32Array {
  const pivots = scratch(rowOf.length);
  for (let j = 0; j < rowOf.length; j++) pivots[rowOf[j]] = pivotOf[j];
  return pivots;
}

const LOOPS = compiled({ pivotsOfRows });

/** A host may be short of address space where it is not of memory. */
function leaseBetween(backend: Backend, least: number, most: number): Lease {
  try {
    return lease(backend, most);
  } catch (error) {
    if (!(error instanceof TaskfrontError) || most === least) throw error;
    return lease(backend, least);
  }
}

/** A heap past WebAssembly's cannot grow. So it starts with this share more, which stays untouched unless readers come. */
const READERS_SHARE = 1 / 8;

function withRoomForReaders(size: number): number {
  const isFree = size > WASM_CAPACITY && !hasAddressLimit();
  return isFree ? Math.max(size, Math.min(LONGEST_HEAP, Math.ceil((1 + READERS_SHARE) * size))) : size;
}

const NOTHING_TO_DO = (): void => {};

/** Where a factor lies already. */
export interface Placed {
  lease: Lease;
  arena: Arena;
}

export class Store {
  readonly fronts: Fronts;
  /** The most right-hand sides that fit in X. */
  batch: number;
  graphs!: Graphs;
  /** The factor is that of the matrix under this scaling. */
  scaling: Scaling | undefined;
  /** The rows of the tallest front, with its delays. */
  tallest: number;
  /** Where each worker keeps a front's right-hand sides, if that has outgrown its stack: an offset, and how far apart. */
  tall = { tallAt: 0, tallSize: 0 };
  /** Once readers may be in its heap, its numbers never change, and the heap is never used again. */
  isShared = false;
  // These serve out-of-core: the part of the panels' memory that ranges are read into, and the range that `bring` has left there.
  file: RangeFile | undefined;
  readRoom: { at: number; size: number };
  brought = NONE;
  /** Of the solves that the plan has none for: with coupled blocks, or out-of-core, where they depend on the ranges' sizes. */
  readonly solveGraphs: TaskGraph[] = [];
  // These change when the store grows.
  lease!: Lease;
  arena!: Arena;
  memory!: FactorMemory;
  values!: Float64Array;
  /** See vectors.ts. */
  staged!: Float64Array;
  stagedRows!: Int32Array;
  rooms: Room[] = [];
  private isReleased = false;
  private rowPivots: Int32Array | undefined;
  /** The fronts without the arrays that no task reads, and the doubles at the start of the lease for a copy of the FactorData. */
  private readonly outlined: Fronts;
  private readonly dataSize: number;
  /** The doubles of the lease before the panels. */
  overhead = 0;

  /** `place` may be the least doubles of each room. */
  constructor(
    readonly plan: Plan,
    readonly setup: Setup,
    readonly analysis: Symbolic,
    place: Placed | number[] = [],
  ) {
    const { fronts, workSize, solve } = plan;
    this.fronts = fronts;
    this.tallest = fronts.tallest;
    this.readRoom = { at: 0, size: plan.room };
    // pivotOfRow reads rows[0] even where there are no update rows.
    const rows = fronts.rows.length > 0 ? fronts.rows : new Int32Array(1);
    this.outlined = fronts.dynamic ? { ...outline(fronts), rows } : outline(fronts);
    const tiles = fronts.firstTile[fronts.supernodes] + plan.pieces / 2;
    this.dataSize = roundUp(bytesOf([this.outlined, solve.bufferAt]) / 8 + tiles + DATA_OVERHEAD, CACHE_LINE);
    const strips = Math.floor(workSize / Math.max(1, fronts.sides * solve.height) / fronts.strip);
    this.batch = Math.max(1, Math.min(WIDEST_BATCH, strips * fronts.strip));
    if (!Array.isArray(place)) {
      this.settleIn(place);
      return;
    }
    const labels = plannedLabels(fronts);
    this.settleIn(
      this.takeBlock(
        [plan.room, labels, labels].map((size, k) => Math.max(size, place[k] ?? 0)),
        0,
      ),
    );
    for (const room of this.rooms) room.clear();
  }

  get view(): HeapView {
    return this.lease.heap;
  }

  /** The table of the panels' segments. */
  get segments(): Float64Array {
    return this.view.doubles.subarray(this.arena.segments, this.arena.segments + this.plan.sizes.areas.segments);
  }

  /** Of the last factorization, if the fronts are dynamic. */
  get records(): Records {
    return recordsIn(this.view.doubles, this.view.integers, this.arena, this.fronts, this.memory.set);
  }

  createFront(): Front {
    return new Front(this.fronts, this.segments, this.arena.pivots, this.records);
  }

  /** For loops on the calling thread, while no run is in flight. */
  workspace(): [Loops, Workspace] {
    return openWorkspace(this.memory, 0, this.view);
  }

  /** Before a call writes to the scratch, the staging area or X. The result ends that. Only a reader has none of its own. */
  takeSeat(): () => void {
    return NOTHING_TO_DO;
  }

  /** For each row of A, or on side 1 each column, its planned pivot. */
  pivotsOf(side: number): Int32Array {
    const pivotOf = this.view.integers.subarray(this.arena.pivotOf, this.arena.pivotOf + this.fronts.n);
    const { matched } = this.analysis;
    if (side === 1 || !matched) return pivotOf;
    this.rowPivots ??= withLoopsNow(pivotOf.length, (loops) =>
      loops.call(LOOPS.pivotsOfRows, matched.rowOf, pivotOf).slice(),
    );
    return this.rowPivots;
  }

  /** Before dynamic fronts are factorized from the start. The other set of records stays. */
  clearRooms(): void {
    const { arena, plan, rooms } = this;
    rooms[FOR_PANELS].clear();
    rooms[FOR_LABELS + this.memory.set].clear();
    this.records.teams.fill(0, 0, plan.sizes.tables.teams / 2);
    this.view.doubles.fill(0, arena.freeLists, arena.freeLists + plan.sizes.areas.freeLists);
    if (!this.file) return;
    // The allocator's lock, and the workers' own parts, which come first.
    this.view.integers[arena.claims + ROOMS * 2 * CACHE_LINE] = 0;
    rooms[FOR_PANELS].claim(plan.threads * (plan.schedule.window as Window).own);
    this.file.claimed[0] = 0;
    this.solveGraphs.length = 0;
  }

  /** No run may be in flight. */
  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    if (this.file) closeRangeFile(this.file);
    const touched = this.fronts.dynamic ? this.overhead + this.rooms[FOR_PANELS].taken : undefined;
    // Out-of-core, memory is too short for a heap to wait with its pages.
    if (!this.isShared) release(this.lease, this.file ? Number.POSITIVE_INFINITY : touched);
  }

  /** The doubles that the limits leave to the panels of dynamic fronts. */
  get mostRoom(): number {
    const { plan, setup } = this;
    const allowed = plan.room + (setup.request.memoryLimit - plan.heldBytes) / 8;
    return Math.floor(Math.min(setup.request.capacity / 8 - this.overhead, MOST_ROOM, allowed));
  }

  withSpare(needed: number): number {
    return Math.max(needed, Math.min(this.mostRoom, Math.ceil(ROOM_TO_SPARE[this.setup.backend.name] * needed)));
  }

  /** Lengthens a room to this end, and moves nothing. Returns whether the heap had a segment to give. */
  appendSegment(room: number, end: number): boolean {
    const { segments, nextStart } = this.rooms[room];
    const hasPlace = countSegments(segments) < MOST_SEGMENTS && end > nextStart;
    const address = hasPlace ? this.extend(roundUp(end - nextStart, CACHE_LINE)) : undefined;
    if (address !== undefined) this.rooms[room].append(end, address);
    return address !== undefined;
  }

  /** Adds so many doubles to the lease, and moves nothing. Returns their address, if the heap had them to give. */
  extend(size: number): number | undefined {
    const address = extend(this.lease, size);
    if (address === undefined) return undefined;
    this.settleIn(this);
    this.memory = { ...this.memory, size: this.view.doubles.length };
    return address;
  }

  /**
   * To a new block, where each room is one segment of at least this size. Offsets stay as they are. With `spare`, the
   * block is a heap of its own that ends in so many free doubles.
   */
  move(sizes: number[], spare = 0): void {
    const { lease: old, arena: from, rooms, fronts, plan } = this;
    const panels = old.start + this.overhead;
    this.settleIn(this.takeBlock(sizes, spare));
    const { view, arena } = this;
    const copy = (start: number, end: number, target = start - from.values + arena.values): void =>
      copyInto(view.doubles, old.heap.doubles.subarray(start, end), target);
    // All but the table of segments and the scratch.
    copy(from.local / 2, from.segments);
    copy(from.scales, from.buffers);
    if (spare === 0) copy(from.work, from.work + this.graphs.slots * fronts.sides * fronts.blockSize ** 2);
    if (!fronts.dynamic) copy(panels, panels + plan.room, this.lease.start + this.overhead);
    for (const [k, room] of rooms.entries())
      room.copy(old.heap.doubles, view.doubles, addressOf(this.rooms[k].segments, 0));
    if (!this.isShared) release(old);
    this.holdData(this.memory.set);
  }

  /** Copies what the tasks look up into the heap, once the graphs are there. */
  holdData(set: number): void {
    const { arena, outlined, plan, graphs, file } = this;
    const { heap, start } = this.lease;
    const own = plan.schedule.window?.own ?? 0;
    const shared = loopsFor(heap.shared);
    const ownRooms = plan.threads * own;
    const given = {
      arena,
      fronts: outlined,
      tiles: graphs.places,
      bufferAt: plan.solve.bufferAt,
      ownRoom: own,
      ownRooms,
    };
    const data = holdFactor(residentLoops(shared, heap, start, this.dataSize), given);
    const { scratch, scratchSize } = arena;
    const window = start + this.overhead;
    const paging = file && {
      ...(plan.schedule.window as Window),
      file,
      window,
      ring: window + ownRooms,
      firstBuffer: this.firstBuffer,
    };
    this.memory = { heap: heap.shared, shared, data, set, size: heap.doubles.length, scratch, scratchSize, paging };
  }

  /** Between factorizations: gives back the pages of the buffers that writes go out from. */
  discardBuffers(): void {
    const buffers = this.view.doubles.subarray(this.arena.buffers, this.arena.buffers + this.plan.sizes.areas.buffers);
    if (discardPages(buffers)) preparePages(buffers);
  }

  /** Out-of-core: the address of the first buffer. */
  get firstBuffer(): number {
    return atPageBoundary(this.view.doubles, this.arena.buffers);
  }

  protected settleIn({ lease, arena }: Placed): void {
    const { fronts, plan } = this;
    const { doubles, integers } = lease.heap;
    this.lease = lease;
    this.arena = arena;
    this.values = doubles.subarray(arena.values, arena.values + plan.sizes.areas.values);
    this.staged = doubles.subarray(arena.staging, arena.staging + plan.sizes.areas.staging);
    // A reader's may lie past the reach of `integers`.
    this.stagedRows = new Int32Array(doubles.buffer, 4 * arena.stagedRows, Math.ceil(plan.sizes.tables.stagedRows));
    if (fronts.dynamic) this.rooms = Array.from({ length: ROOMS }, (_, k) => new Room(doubles, integers, arena, k));
  }

  /** For panels and labels of these sizes. The labels come first, since tables must lie in a heap's first 8 GiB. */
  private takeBlock([panels, ...labels]: number[], spare: number): Placed {
    const { plan, fronts, dataSize } = this;
    const { backend } = this.setup;
    const before = dataSize + labels[0] + labels[1];
    const overhead = before + doublesOf(plan.sizes) + roundUp(plan.workSize, CACHE_LINE);
    this.overhead = overhead;
    const least = overhead + panels;
    const most = fronts.dynamic ? overhead + this.withSpare(panels) : withRoomForReaders(least);
    const lease = spare > 0 ? leaseAlone(backend, least + spare) : leaseBetween(backend, least, most);
    const { heap, start, size } = lease;
    const arena = placeArena(plan.sizes, start + before);
    const table = (room: number): Float64Array => segmentsOfRoom(heap.doubles, arena, room);
    if (fronts.dynamic) {
      const end = Math.max(panels, Math.min(this.mostRoom, size - spare - overhead));
      setSegment(table(FOR_PANELS), 0, 0, end, start + overhead);
      for (const set of [0, 1])
        setSegment(table(FOR_LABELS + set), 0, 0, labels[set], start + dataSize + set * labels[0]);
    } else placeRanges(table(FOR_PANELS), fronts, start + overhead);
    return { lease, arena };
  }
}
