// One plan's memory, and the runs of its factorization graph.

import {
  type HeapView,
  type Lease,
  lease,
  openHeap,
  release,
  roundUp,
  type SharedHeap,
  touchAhead,
} from '@taskfront/dense';
import { TaskfrontError } from '@taskfront/errors';
import { dropIdleHeap, type Loops, RESERVES_FREELY } from '@taskfront/loops';
import {
  callOnWorker,
  graphSteps,
  isWorthSending,
  keepThreads,
  parallelism,
  performBoth,
  type RunStats,
  type Steps,
} from '@taskfront/runtime';
import { bytesOf } from '../analysis/keep';
import type { RefactorizeOptions } from '../analysis/options';
import { passMilliseconds } from '../analysis/ordering';
import type { Symbolic } from '../analysis/symbolic';
import { outline } from '../analysis/tree';
import { loopsFor, residentLoops } from '../store/resident';
import { doublesTaken, MOST_ROOM } from './allocator';
import { type Arena, moveArena, WIDEST_BATCH } from './arena';
import { Front } from './front';
import { FLOPS_A_MILLISECOND, type Fronts, LONGEST_TAILORED, SUBTREE_SHARE } from './layout';
import { type Graphs, type Plan, recordGraphs } from './plan';
import { plannedLabels, type Records, recordsIn } from './records';
import type { Scheme } from './scheme';
import { checkFits, type Setup, tooLarge, warnOfFallback } from './setup';
import { fillTables } from './tables';
import { type FactorMemory, holdFactor, openWorkspace, type Workspace } from './workspace';

interface Preparation extends Pick<Plan, 'fronts' | 'solve' | 'arena'> {
  heap: SharedHeap;
  entries: Pick<Symbolic, 'pattern' | 'matched'>;
}

export function prepareTables({ heap, arena, entries, ...plan }: Preparation, view?: HeapView): void {
  fillTables((view ?? openHeap(heap, arena.scratch)).integers, arena, plan, entries);
}

/** The doubles that the structures of a FactorData take, and the lengths of its arrays. */
const DATA_OVERHEAD = 256;

/** Dynamic fronts get this multiple of what they need. Growing copies them all; unused pages take only address space. */
const ROOM_TO_SPARE = { native: 3, wasm: RESERVES_FREELY ? 1.5 : 1.125 };

/** Most factors whose delays are refused fit in this multiple of the room that they had reached. */
const LIKELY_GROWTH = 2;
/** One worker, which takes the tasks as they were submitted. */
const IN_ORDER = { threads: 1, policy: { priorities: false } };

export class Storage<Settings = never> {
  readonly fronts: Fronts;
  /** The most right-hand sides that fit in X. */
  readonly batch: number;
  graphs!: Graphs;
  // These change when the storage grows.
  memory!: FactorMemory;
  arena!: Arena;
  view!: HeapView;
  /** For each of the caller's indices, its pivot. */
  pivotOf!: Int32Array;
  /** Doubles from `arena.factor` for dynamic fronts. */
  room = 0;
  /** Where each worker keeps a front's right-hand sides, if a front has outgrown its stack: from `arena.factor`, and how far apart. */
  tall: { at: number; size: number } | undefined;
  private lease: Lease | undefined;
  /** The fronts as the tasks need them, and the doubles at the start of the lease for a copy of the FactorData. */
  private readonly brief: Fronts;
  private readonly dataSize: number;
  private labelRoom = 0;

  constructor(
    readonly plan: Plan,
    readonly setup: Setup,
    readonly scheme: Scheme<Settings>,
  ) {
    checkFits(plan, setup);
    warnOfFallback(plan.fronts, setup);
    const { fronts, workSize, solve } = plan;
    this.fronts = fronts;
    this.brief = fronts.dynamic ? { ...outline(fronts), rows: fronts.rows } : outline(fronts);
    const tiles = fronts.firstTile[fronts.supernodes] + plan.pieces / 2;
    this.dataSize = roundUp(bytesOf([this.brief, solve.bufferAt]) / 8 + tiles + DATA_OVERHEAD, 8);
    this.takeMemory(plan.room, plannedLabels(fronts));
    const strips = Math.floor(workSize / Math.max(1, fronts.sides * solve.height) / fronts.strip);
    this.batch = Math.max(1, Math.min(WIDEST_BATCH, strips * fronts.strip));
  }

  /** The peak, when dynamic fronts take this many doubles. */
  bytesWith(room: number): number {
    return this.plan.peakBytes + 8 * (room - this.plan.room);
  }

  /** Of the last factorization, if the fronts are dynamic. */
  get records(): Records {
    return recordsIn(this.view, this.arena, this.fronts, this.memory.set);
  }

  createFront(): Front {
    return new Front(this.fronts, this.arena, this.records);
  }

  /** For loops on the calling thread, while no run is in flight. */
  open(): [Loops, Workspace] {
    return openWorkspace(this.memory, 0, this.view);
  }

  *prepare({ pattern, matched }: Symbolic): Steps<void> {
    const { arena, plan, view, scheme } = this;
    const { fronts, solve, schedule } = plan;
    const tables = { heap: (this.lease as Lease).heap.shared, arena, fronts, solve, entries: { pattern, matched } };
    const send = <Result>(name: string, argument: unknown): Promise<Result> =>
      callOnWorker({ name, argument, runtime: this.setup.runtime });
    const milliseconds = passMilliseconds(fronts.n, pattern.rowIdx.length + fronts.rows.length);
    const isLong = !plan.graphs || isWorthSending(milliseconds, this.setup.runtime);
    const isSent = isLong && !plan.small && parallelism().available;
    if (this.isTight) yield* this.dismissThreads();
    else if (!plan.small) yield* this.touchFactor();
    [, plan.graphs] = yield* performBoth(
      { here: () => prepareTables(tables, view), elsewhere: isSent && (() => send<void>('prepareTables', tables)) },
      {
        here: () => plan.graphs ?? recordGraphs(plan, scheme),
        elsewhere:
          isSent &&
          !plan.graphs &&
          (() => send<Graphs>('recordOnWorker', { fronts, solve, schedule, shape: scheme.shape })),
      },
    );
    if (this.isTight) dropIdleHeap();
    this.graphs = plan.graphs;
    this.holdData(0);
  }

  *factorize(settings: Settings, options: RefactorizeOptions, inOrder = false): Steps<RunStats> {
    const { signal, onProgress, trace, profile } = options;
    const { memory, view, plan, scheme } = this;
    const { runtime, policy } = this.setup;
    const graph = this.graphs.factorization;
    const context = { memory, settings };
    const report = onProgress && ((fraction: number) => fraction < 1 && onProgress({ phase: 'factorize', fraction }));
    const program = `${scheme.shape.name}Program`;
    const run = {
      program,
      context,
      threads: plan.threads,
      runtime,
      policy,
      signal,
      trace,
      profile,
      ...(inOrder && IN_ORDER),
    };
    const milliseconds = graph.totalCost / FLOPS_A_MILLISECOND;
    return yield* graphSteps(
      graph,
      { ...run, onProgress: report },
      {
        kernels: () => scheme.program(context, 0, view),
        stays: plan.small,
        milliseconds: this.setup.request.flexible ? milliseconds : Number.POSITIVE_INFINITY,
        longestTask: Math.max(milliseconds * SUBTREE_SHARE, LONGEST_TAILORED / FLOPS_A_MILLISECOND),
      },
    );
  }

  /**
   * Moves to a block with room for `needed` doubles of dynamic fronts and for these labels, and keeps the first `used`
   * doubles. No run may be in flight, and `needed` may not pass `mostRoom`.
   */
  grow(needed: number, used: number, labels: number): void {
    const { arena, view } = this;
    const before = this.lease as Lease;
    const sets = [0, 1].map((set) => recordsIn(view, arena, this.fronts, set));
    this.takeMemory(needed, labels);
    const { doubles } = this.view;
    for (const [set, { labels: old }] of sets.entries())
      recordsIn(this.view, this.arena, this.fronts, set).labels.set(old.subarray(0, arena.labelRoom));
    doubles.set(view.doubles.subarray(arena.local / 2, arena.scratch), this.arena.local / 2);
    doubles.set(view.doubles.subarray(arena.work, arena.work + this.fronts.sides * arena.slotsSize), this.arena.work);
    doubles.set(view.doubles.subarray(arena.factor, arena.factor + used), this.arena.factor);
    this.holdData(this.memory.set);
    release(before);
  }

  /** The error for dynamic fronts that needed this many doubles before they were done. */
  refusal(needed: number): TaskfrontError {
    const { fronts, setup } = this;
    const bytes = this.bytesWith(needed);
    const least = needed > MOST_ROOM ? bytes : Math.max(bytes, setup.request.memoryLimit + 1);
    return tooLarge(least, fronts, setup, Math.max(least, this.bytesWith(LIKELY_GROWTH * needed)));
  }

  /** No run may be in flight. */
  release(): void {
    const used = this.fronts.dynamic && this.memory ? this.plan.arena.factor + doublesTaken(this.records) : undefined;
    if (this.lease) release(this.lease, used);
    this.lease = undefined;
  }

  get mostRoom(): number {
    const { plan, setup } = this;
    const addressable = setup.request.capacity / 8 - plan.arena.factor - this.dataSize - this.labelRoom;
    return Math.floor(Math.min(addressable, MOST_ROOM, plan.room + (setup.request.memoryLimit - plan.peakBytes) / 8));
  }

  /** Whether the limit leaves no room for the tables' workspace beside the factor, or for all the threads. */
  private get isTight(): boolean {
    const { memoryLimit, threads, threadBytes } = this.setup.request;
    const { peakBytes, arena } = this.plan;
    return peakBytes + 8 * arena.values + (threads - this.plan.threads) * threadBytes > memoryLimit;
  }

  /** The analysis may have started more than the plan has. */
  private *dismissThreads(): Steps<void> {
    const { plan, setup } = this;
    const hasSpare = !setup.runtime && setup.request.threads > plan.threads;
    yield { here: () => {}, elsewhere: hasSpare && (() => keepThreads(plan.threads)) };
  }

  /** In an async call, another core is idle while the tables are made. It brings in the factor's pages. */
  private *touchFactor(): Steps<void> {
    const { view, arena, fronts } = this;
    const panels = view.doubles.subarray(arena.factor, arena.factor + fronts.factorAt[fronts.supernodes]);
    yield { here: () => {}, elsewhere: () => touchAhead(panels) };
  }

  private takeMemory(needed: number, labels: number): void {
    const { plan, setup, fronts, dataSize } = this;
    this.labelRoom = roundUp(labels, 16);
    const fixed = dataSize + this.labelRoom + (fronts.dynamic ? plan.arena.factor : plan.arena.work + plan.workSize);
    const generous = Math.max(needed, Math.min(this.mostRoom, Math.ceil(ROOM_TO_SPARE[setup.backend.name] * needed)));
    let leased: Lease;
    try {
      leased = lease(setup.backend, fixed + generous);
    } catch (error) {
      // Address space may be short where memory is not.
      if (!(error instanceof TaskfrontError) || generous === needed) throw error;
      leased = lease(setup.backend, fixed + needed);
    }
    const { heap, start, size } = leased;
    this.lease = leased;
    this.room = Math.max(needed, Math.min(this.mostRoom, size - fixed));
    this.view = heap;
    this.arena = moveArena(plan.arena, start + dataSize, this.labelRoom);
    this.pivotOf = heap.integers.subarray(this.arena.pivotOf, this.arena.pivotOf + fronts.n);
  }

  private holdData(set: number): void {
    const { arena, brief, plan, scheme, graphs } = this;
    const { heap, start } = this.lease as Lease;
    const shared = loopsFor(heap.shared);
    const given = { arena, fronts: brief, shape: scheme.shape, tiles: graphs.places, bufferAt: plan.solve.bufferAt };
    const data = holdFactor(residentLoops(shared, heap, start, this.dataSize), given);
    this.memory = { heap: heap.shared, shared, data, set, scratch: arena.scratch, scratchSize: arena.scratchSize };
  }
}
