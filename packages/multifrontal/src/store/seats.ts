// Lets other threads solve with a factor where it lies. A kernel reaches only one heap, so their workspaces are in the
// factor's: a row of seats, whose pages cost nothing until they are used.
//
// A reader holds a seat for one solve, by compare-and-swap on the seat's word. So one that ends between two solves holds
// none, however it ends, and nobody ever waits for one.

import { KERNEL_SCRATCH, type Lease, openHeap, roundUp, type SharedHeap, WASM_CAPACITY } from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import { RESERVES_FREELY } from '@taskfront/loops';
import { defaultThreads, hasAddressLimit, sharedArray } from '@taskfront/runtime';
import type { Symbolic } from '../analysis/symbolic';
import type { Graphs } from '../plan/plan';
import type { Setup } from '../plan/setup';
import { CACHE_LINE, OBJECTS } from '../plan/sizes';
import { FOR_PANELS } from './room';
import { addressOf } from './segments';
import { Store } from './store';

/** Its sizes are in doubles. */
interface Seating {
  taken: Int32Array;
  start: number;
  size: number;
  /** The right-hand sides that a seat has room for. */
  batch: number;
}

/** All that a reader needs, as plain data. */
export interface SharedStore extends Pick<Store, 'plan' | 'arena' | 'memory' | 'scaling' | 'tallest'> {
  seating: Seating;
}

/** There are seats for twice the cores, within these bounds, and for more where they take little. */
const FEWEST_SEATS = 16;
const MOST_SEATS = 256;

/** The address space that seats may take, unless the fewest need more: so many doubles, or this share of the panels. */
const SPACE = { free: { least: 2 ** 26, share: 1 / 2 }, scarce: { least: 2 ** 18, share: 1 / 8 } };

/** A seat's scratch, staging, staged rows and X follow each other. Returns where each starts, and where the last ends. */
function layOutSeat({ plan, fronts, tallest }: Store, batch: number): number[] {
  const { areas, tables } = plan.sizes;
  const sizes = [KERNEL_SCRATCH + OBJECTS + batch * tallest, areas.staging, tables.stagedRows / 2];
  const starts = [0];
  for (const size of [...sizes, batch * fronts.sides * plan.solve.height])
    starts.push(starts[starts.length - 1] + roundUp(size, CACHE_LINE));
  return starts;
}

/** The doubles that the lease has past the factor, and that nothing has touched. */
function unusedOf({ fronts, rooms, lease, overhead, plan }: Store): number {
  return fronts.dynamic
    ? rooms[FOR_PANELS].size - rooms[FOR_PANELS].nextStart
    : lease.size - overhead - roundUp(plan.room, CACHE_LINE);
}

/** Returns the address of so many doubles. The factor moves if its heap holds others too, or has none to give. */
function makeRoom(store: Store, size: number): number {
  const { fronts, lease, rooms, plan } = store;
  if (!lease.parts) {
    if (fronts.dynamic && size <= unusedOf(store)) return addressOf(store.segments, rooms[FOR_PANELS].claim(size));
    if (!store.isShared && size <= unusedOf(store)) return lease.start + lease.size - size;
    const address = store.extend(size);
    if (address !== undefined) return address;
  }
  const sizes = fronts.dynamic
    ? rooms.map((room, k) => (k === FOR_PANELS ? room.taken : room.size))
    : [plan.room, 0, 0];
  store.move(sizes, size);
  return store.lease.start + store.lease.size - size;
}

function addSeats(store: Store): Seating {
  const { fronts, lease, plan } = store;
  const sizeFor = (batch: number): number => layOutSeat(store, batch).at(-1) as number;
  const fewest = Math.min(MOST_SEATS, Math.max(FEWEST_SEATS, 2 * defaultThreads()));
  const { least, share } = RESERVES_FREELY && !hasAddressLimit() ? SPACE.free : SPACE.scarce;
  // What the heap can give without a move is used, if it will do at all.
  const atHand = Math.max(unusedOf(store), WASM_CAPACITY - lease.size);
  const space = Math.min(
    Math.max(least, share * plan.room),
    atHand >= fewest * sizeFor(1) ? atHand : Number.POSITIVE_INFINITY,
  );
  const batch =
    [store.batch, Math.min(store.batch, fronts.strip)].find((batch) => fewest * sizeFor(batch) <= space) ?? 1;
  const size = sizeFor(batch);
  const count = Math.max(fewest, Math.min(MOST_SEATS, Math.floor(space / size)));
  return { taken: sharedArray(Int32Array, count), start: makeRoom(store, count * size), size, batch };
}

const seatings = new WeakMap<Store, Seating>();

/** No run may be in flight. Where half the seats are held, as by readers that died in a solve, later readers get new ones. */
export function shareStore(store: Store): SharedStore {
  if (store instanceof SeatedStore) return store.shared;
  const known = seatings.get(store);
  const seating =
    known && 2 * known.taken.reduce((sum, held) => sum + held, 0) < known.taken.length ? known : addSeats(store);
  seatings.set(store, seating);
  store.isShared = true;
  const { plan, arena, memory, scaling, tallest } = store;
  return { plan, arena, memory: { ...memory }, scaling, tallest, seating };
}

/** A reader's store. Its arena is the owner's, but for what a solve writes to. */
export class SeatedStore extends Store {
  private seat = 0;
  /** The kernels and the loops that it has opened for each seat. */
  private readonly views = new Map<number, Lease>();

  constructor(
    readonly shared: SharedStore,
    setup: Setup,
    analysis: Symbolic,
  ) {
    const { plan, arena, memory, seating } = shared;
    // It solves on the calling thread.
    super({ ...plan, threads: 1, small: true }, setup, analysis, { lease: leaseAt(memory.heap, seating.start), arena });
    this.views.set(0, this.lease);
    this.graphs = plan.graphs as Graphs;
    this.memory = memory;
    this.scaling = shared.scaling;
    this.tallest = shared.tallest;
    this.batch = seating.batch;
    this.isShared = true;
  }

  override takeSeat(): () => void {
    const { taken } = this.shared.seating;
    // Its last seat is warm. Then the first, so that few are ever touched.
    const takes = (seat: number): boolean => Atomics.compareExchange(taken, seat, 0, 1) === 0;
    const seat = takes(this.seat) ? this.seat : taken.findIndex((_, k) => takes(k));
    if (seat < 0) {
      const cause = `All ${taken.length} workspaces of this shared factor are in use, or held by threads that died in a solve`;
      throw new TaskfrontError('BUSY', `${cause}. Try again, or have its owner call share() again.`);
    }
    this.sitIn(seat);
    return () => void Atomics.store(taken, seat, 0);
  }

  private sitIn(seat: number): void {
    const { arena, memory, seating } = this.shared;
    const starts = layOutSeat(this, seating.batch).map((start) => seating.start + seat * seating.size + start);
    const [scratch, staging, stagedRows, work] = starts;
    if (this.arena.scratch === scratch) return;
    const lease = this.views.get(seat) ?? leaseAt(memory.heap, scratch);
    this.views.set(seat, lease);
    this.settleIn({ lease, arena: { ...arena, scratch, staging, stagedRows: 2 * stagedRows, work } });
    this.memory = { ...memory, scratch };
    this.seat = seat;
  }
}

/** Of nothing: it only opens the heap, with the kernels' scratch at this address. */
function leaseAt(shared: SharedHeap, scratch: number): Lease {
  return { heap: { ...openHeap(shared, scratch), shared, start: 0, end: 0, firstSize: 0 }, start: 0, size: 0 };
}
