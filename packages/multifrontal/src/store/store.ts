// One factor's memory: an arena of tables and scratch, and the segments of its panels. All lie in one heap, since a
// kernel reaches only one.

import {
  type Backend,
  copyInto,
  extend,
  type HeapView,
  KERNEL_SCRATCH,
  type Lease,
  lease,
  release,
  roundUp,
  touchAhead,
} from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import { compiled, dropIdleHeap, type Loops, RESERVES_FREELY, scratch } from '@taskfront/loops';
import {
  callOnWorker,
  isWorthSending,
  keepThreads,
  keysOf,
  parallelism,
  performBoth,
  type Steps,
} from '@taskfront/runtime';
import type { Scaling } from '@taskfront/sparse';
import { bytesOf } from '../analysis/copy-out';
import { passMilliseconds } from '../analysis/ordering';
import { withLoopsNow } from '../analysis/pooled-loops';
import type { Symbolic } from '../analysis/symbolic';
import { outline } from '../analysis/tree';
import { type Fronts, panelsSize } from '../plan/layout';
import { checkFits, tooLarge } from '../plan/limits';
import { type Graphs, type Plan, recordGraphs } from '../plan/plan';
import { type Setup, warnOfFallback } from '../plan/setup';
import {
  CACHE_LINE,
  doublesOf,
  doublesOfTables,
  MOST_ROOM,
  MOST_SEGMENTS,
  OBJECTS,
  plannedLabels,
  ROOMS,
  WIDEST_BATCH,
} from '../plan/sizes';
import { type Arena, placeArena } from './arena';
import { Front } from './front';
import { type Records, recordsIn } from './records';
import { loopsFor, residentLoops } from './resident';
import { FOR_LABELS, FOR_PANELS, Room, segmentsOfRoom } from './room';
import { addressOf, countSegments, placeRanges, setSegment } from './segments';
import { fillTables } from './tables';
import { type FactorMemory, holdFactor, openWorkspace, type Workspace } from './workspace';

/** The doubles that the structures of a FactorData take, and the lengths of its arrays. */
const DATA_OVERHEAD = 256;
/** Dynamic fronts get this multiple of what they need. A lack of room stops the run; unused pages take only address space. */
const ROOM_TO_SPARE = { native: 3, wasm: RESERVES_FREELY ? 1.5 : 1.125 };
/** Most factors whose delays are refused fit in this multiple of the room that they had reached. */
const LIKELY_GROWTH = 2;

const CALLS = keysOf({ fillTables, recordGraphs });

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
  private overhead = 0;

  private constructor(
    readonly plan: Plan,
    readonly setup: Setup,
    readonly analysis: Symbolic,
  ) {
    const { fronts, workSize, solve } = plan;
    this.fronts = fronts;
    this.outlined = fronts.dynamic ? { ...outline(fronts), rows: fronts.rows } : outline(fronts);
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

  /** Takes the memory, copies the values there before it yields, and fills the tables. */
  static *open(plan: Plan, setup: Setup, analysis: Symbolic, values: Float64Array): Steps<Store> {
    checkFits(plan, setup);
    warnOfFallback(plan.fronts, setup);
    const store = new Store(plan, setup, analysis);
    try {
      copyInto(store.values, values, 0, setup.request.threads);
      yield* store.prepare();
      return store;
    } catch (error) {
      store.release();
      throw error;
    }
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

  /** The peak, when dynamic fronts take this many doubles. */
  bytesWith(room: number): number {
    return this.plan.peakBytes + 8 * Math.max(0, room - this.plan.room);
  }

  /** Before dynamic fronts are factorized from the start. The other set of records stays. */
  clearRooms(): void {
    const { arena, plan, rooms } = this;
    rooms[FOR_PANELS].clear();
    rooms[FOR_LABELS + this.memory.set].clear();
    this.records.teams.fill(0, 0, plan.sizes.tables.teams / 2);
    this.view.doubles.fill(0, arena.freeLists, arena.freeLists + plan.sizes.areas.freeLists);
  }

  /**
   * Adds a segment to each room that has refused a claim. No run may be in flight. Only where the heap cannot give one
   * does the factor move to another. Returns false if the panels would pass the limit.
   */
  grow(): boolean {
    if (this.rooms[FOR_PANELS].needed > Math.max(this.rooms[FOR_PANELS].size, this.mostRoom)) return false;
    const ends = this.rooms.map(({ needed, size }, k) =>
      needed <= size ? size : k === FOR_PANELS ? this.withSpare(needed) : roundUp(2 * needed + CACHE_LINE, CACHE_LINE),
    );
    if (ends.every((end, k) => end === this.rooms[k].size || this.appendSegment(k, end))) return true;
    const { needed, taken } = this.rooms[FOR_PANELS];
    this.move([Math.max(needed, taken, this.plan.room), ...ends.slice(FOR_LABELS)]);
    return true;
  }

  /** Gives the empty room for panels all that the limit allows, in one segment, which leaves no gap. */
  widenRoom(): void {
    const [panels, ...labels] = this.rooms;
    if (panels.size >= this.mostRoom && countSegments(panels.segments) === 1) return;
    this.move([Math.max(panels.size, this.mostRoom), ...labels.map(({ size }) => size)]);
  }

  /** A solve keeps a batch of right-hand sides for each row of a front. Returns false if that would pass the limit. */
  claimForSolves(tallest: number): boolean {
    const size = WIDEST_BATCH * tallest;
    this.tall = { tallAt: 0, tallSize: size > this.arena.scratchSize - KERNEL_SCRATCH - OBJECTS ? size : 0 };
    while (this.tall.tallSize > 0) {
      this.tall.tallAt = this.rooms[FOR_PANELS].claim(this.plan.threads * size);
      if (this.tall.tallAt >= 0) break;
      if (!this.grow()) return false;
    }
    return true;
  }

  /** The error for when the panels could not grow. */
  refusal(): TaskfrontError {
    const { needed } = this.rooms[FOR_PANELS];
    const bytes = this.bytesWith(needed);
    const least = needed > MOST_ROOM ? bytes : Math.max(bytes, this.setup.request.memoryLimit + 1);
    return tooLarge(least, this.fronts, this.setup, Math.max(least, this.bytesWith(LIKELY_GROWTH * needed)));
  }

  /** No run may be in flight. */
  release(): void {
    if (!this.isReleased)
      release(this.lease, this.fronts.dynamic ? this.overhead + this.rooms[FOR_PANELS].taken : undefined);
    this.isReleased = true;
  }

  private get mostRoom(): number {
    const { plan, setup } = this;
    const allowed = plan.room + (setup.request.memoryLimit - plan.peakBytes) / 8;
    return Math.floor(Math.min(setup.request.capacity / 8 - this.overhead, MOST_ROOM, allowed));
  }

  private withSpare(needed: number): number {
    return Math.max(needed, Math.min(this.mostRoom, Math.ceil(ROOM_TO_SPARE[this.setup.backend.name] * needed)));
  }

  private *prepare(): Steps<void> {
    const { arena, plan, view, setup } = this;
    const { fronts, solve, schedule } = plan;
    const { pattern, matched } = this.analysis;
    const { runtime, request } = setup;
    const tables = { heap: this.lease.heap.shared, arena, fronts, solve, pattern, matched };
    const milliseconds = passMilliseconds(fronts.n, pattern.rowIdx.length + fronts.rows.length);
    const isSent = (!plan.graphs || isWorthSending(milliseconds, runtime)) && !plan.small && parallelism().available;
    // The analysis may have started more threads than the plan has, and the tables need a workspace beside the factor.
    const spare = request.threads - plan.threads;
    const isTight =
      plan.peakBytes + 8 * doublesOfTables(plan.sizes) + spare * request.threadBytes > request.memoryLimit;
    if (isTight) yield { here: () => {}, elsewhere: !runtime && spare > 0 && (() => keepThreads(plan.threads)) };
    else if (!plan.small) yield { here: () => {}, elsewhere: () => this.touchPanels() };
    [, plan.graphs] = yield* performBoth(
      {
        here: () => fillTables(tables, view),
        elsewhere: isSent && (() => callOnWorker(CALLS.fillTables, tables, { runtime })),
      },
      {
        here: () => plan.graphs ?? recordGraphs(plan),
        elsewhere:
          isSent && !plan.graphs && (() => callOnWorker(CALLS.recordGraphs, { fronts, solve, schedule }, { runtime })),
      },
    );
    if (isTight) dropIdleHeap();
    this.graphs = plan.graphs;
    this.holdData(0);
  }

  /** In an async call, another core is idle while the tables are made. It brings in the panels' pages. */
  private touchPanels(): void {
    const start = this.lease.start + this.overhead;
    touchAhead(this.view.doubles.subarray(start, start + panelsSize(this.fronts, 0, this.fronts.supernodes)));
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

  /** Returns whether the heap had one to give. */
  private appendSegment(room: number, end: number): boolean {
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
  private move(sizes: number[]): void {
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

  private holdData(set: number): void {
    const { arena, outlined, plan, graphs } = this;
    const { heap, start } = this.lease;
    const shared = loopsFor(heap.shared);
    const given = { arena, fronts: outlined, tiles: graphs.places, bufferAt: plan.solve.bufferAt };
    const data = holdFactor(residentLoops(shared, heap, start, this.dataSize), given);
    const { scratch, scratchSize } = arena;
    this.memory = { heap: heap.shared, shared, data, set, size: heap.doubles.length, scratch, scratchSize };
  }
}
