// One factor's memory: an arena of tables and scratch, and the segments of its panels. All lie in one heap, since a
// kernel reaches only one.

import { type Backend, extend, type HeapView, type Lease, lease, release, roundUp } from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import { compiled, type Loops, RESERVES_FREELY, scratch } from '@taskfront/loops';
import type { Scaling } from '@taskfront/sparse';
import { bytesOf } from '../analysis/copy-out';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { outline } from '../analysis/tree';
import { type Fronts, panelsSize } from '../plan/layout';
import type { Graphs, Plan } from '../plan/plan';
import type { Setup } from '../plan/setup';
import { CACHE_LINE, doublesOf, MOST_ROOM, MOST_SEGMENTS, plannedLabels, ROOMS, WIDEST_BATCH } from '../plan/sizes';
import { type Arena, placeArena } from './arena';
import { Front } from './front';
import { type Records, recordsIn } from './records';
import { loopsFor, residentLoops } from './resident';
import { FOR_LABELS, FOR_PANELS, Room, segmentsOfRoom } from './room';
import { addressOf, countSegments, placeRanges, setSegment } from './segments';
import { type FactorMemory, holdFactor, openWorkspace, type Workspace } from './workspace';

/** The doubles that the structures of a FactorData take, and the lengths of its arrays. */
const DATA_OVERHEAD = 256;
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

export class Store {
  readonly fronts: Fronts;
  /** The most right-hand sides that fit in X. */
  readonly batch: number;
  graphs!: Graphs;
  /** The factor is that of the matrix under this scaling. */
  scaling: Scaling | undefined;
  /** Where each worker keeps a front's right-hand sides, if that has outgrown its stack: an offset, and how far apart. */
  tall = { tallAt: 0, tallSize: 0 };
  // These change when the store grows.
  lease: Lease;
  arena!: Arena;
  memory!: FactorMemory;
  values!: Float64Array;
  rooms: Room[] = [];
  private isReleased = false;
  private rowPivots: Int32Array | undefined;
  /** The fronts without the arrays that no task reads, and the doubles at the start of the lease for a copy of the FactorData. */
  private readonly outlined: Fronts;
  private readonly dataSize: number;
  /** The doubles of the lease before the panels. */
  overhead = 0;

  constructor(
    readonly plan: Plan,
    readonly setup: Setup,
    readonly analysis: Symbolic,
  ) {
    const { fronts, workSize, solve } = plan;
    this.fronts = fronts;
    // pivotOfRow reads rows[0] even where there are no update rows.
    const rows = fronts.rows.length > 0 ? fronts.rows : new Int32Array(1);
    this.outlined = fronts.dynamic ? { ...outline(fronts), rows } : outline(fronts);
    const tiles = fronts.firstTile[fronts.supernodes] + plan.pieces / 2;
    this.dataSize = roundUp(bytesOf([this.outlined, solve.bufferAt]) / 8 + tiles + DATA_OVERHEAD, CACHE_LINE);
    const strips = Math.floor(workSize / Math.max(1, fronts.sides * solve.height) / fronts.strip);
    this.batch = Math.max(1, Math.min(WIDEST_BATCH, strips * fronts.strip));
    const labels = plannedLabels(fronts);
    this.lease = this.takeBlock([
      fronts.dynamic ? plan.room : panelsSize(fronts, 0, fronts.supernodes),
      labels,
      labels,
    ]);
    this.openViews();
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
  }

  /** No run may be in flight. */
  release(): void {
    if (!this.isReleased)
      release(this.lease, this.fronts.dynamic ? this.overhead + this.rooms[FOR_PANELS].taken : undefined);
    this.isReleased = true;
  }

  /** The doubles that the limits leave to the panels of dynamic fronts. */
  get mostRoom(): number {
    const { plan, setup } = this;
    const allowed = plan.room + (setup.request.memoryLimit - plan.peakBytes) / 8;
    return Math.floor(Math.min(setup.request.capacity / 8 - this.overhead, MOST_ROOM, allowed));
  }

  withSpare(needed: number): number {
    return Math.max(needed, Math.min(this.mostRoom, Math.ceil(ROOM_TO_SPARE[this.setup.backend.name] * needed)));
  }

  /** Lengthens a room to this end, and moves nothing. Returns whether the heap had a segment to give. */
  appendSegment(room: number, end: number): boolean {
    const { segments, nextStart } = this.rooms[room];
    const hasPlace = countSegments(segments) < MOST_SEGMENTS && end > nextStart;
    const address = hasPlace ? extend(this.lease, roundUp(end - nextStart, CACHE_LINE)) : undefined;
    if (address === undefined) return false;
    this.rooms[room].append(end, address);
    this.openViews();
    this.memory = { ...this.memory, size: this.view.doubles.length };
    return true;
  }

  /** To a new block, where each room is one segment of at least this size. Offsets stay as they are. */
  move(sizes: number[]): void {
    const { lease: old, arena: from, rooms, fronts } = this;
    this.lease = this.takeBlock(sizes);
    const { view, arena } = this;
    const copy = (start: number, end: number): void =>
      view.doubles.set(old.heap.doubles.subarray(start, end), start - from.values + arena.values);
    // All but the table of segments and the scratch.
    copy(from.local / 2, from.segments);
    copy(from.scales, from.scratch);
    copy(from.work, from.work + this.graphs.slots * fronts.sides * fronts.blockSize ** 2);
    this.openViews();
    for (const [k, room] of rooms.entries())
      room.copy(old.heap.doubles, view.doubles, addressOf(this.rooms[k].segments, 0));
    release(old);
    this.holdData(this.memory.set);
  }

  /** Copies what the tasks look up into the heap, once the graphs are there. */
  holdData(set: number): void {
    const { arena, outlined, plan, graphs } = this;
    const { heap, start } = this.lease;
    const shared = loopsFor(heap.shared);
    const given = { arena, fronts: outlined, tiles: graphs.places, bufferAt: plan.solve.bufferAt };
    const data = holdFactor(residentLoops(shared, heap, start, this.dataSize), given);
    const { scratch, scratchSize } = arena;
    this.memory = { heap: heap.shared, shared, data, set, size: heap.doubles.length, scratch, scratchSize };
  }

  /** For panels and labels of these sizes. The labels come first, since tables must lie in a heap's first 8 GiB. */
  private takeBlock([panels, ...labels]: number[]): Lease {
    const { plan, fronts, dataSize } = this;
    const before = dataSize + labels[0] + labels[1];
    const overhead = before + doublesOf(plan.sizes) + roundUp(plan.workSize, CACHE_LINE);
    this.overhead = overhead;
    const leased = leaseBetween(
      this.setup.backend,
      overhead + panels,
      overhead + (fronts.dynamic ? this.withSpare(panels) : panels),
    );
    const { heap, start, size } = leased;
    this.arena = placeArena(plan.sizes, start + before);
    const table = (room: number): Float64Array => segmentsOfRoom(heap.doubles, this.arena, room);
    if (fronts.dynamic) {
      setSegment(table(FOR_PANELS), 0, 0, Math.max(panels, Math.min(this.mostRoom, size - overhead)), start + overhead);
      for (const set of [0, 1])
        setSegment(table(FOR_LABELS + set), 0, 0, labels[set], start + dataSize + set * labels[0]);
    } else placeRanges(table(FOR_PANELS), fronts, start + overhead);
    return leased;
  }

  private openViews(): void {
    const { view, arena, fronts, plan } = this;
    this.values = view.doubles.subarray(arena.values, arena.values + plan.sizes.areas.values);
    if (fronts.dynamic)
      this.rooms = Array.from({ length: ROOMS }, (_, k) => new Room(view.doubles, view.integers, arena, k));
  }
}
