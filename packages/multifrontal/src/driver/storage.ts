// One plan's memory, and the runs of its two graphs.
import { type HeapView, type Lease, lease, openHeap, release } from '@taskfront/dense';
import { callOnWorker, parallelism, type RunStats, runGraph, runGraphSync } from '@taskfront/runtime';
import type { Pattern } from '@taskfront/sparse';
import { type FactorSettings, factorProgram } from '../numeric/factor-program';
import { Simplicial } from '../numeric/simplicial';
import { type FactorMemory, Workspace } from '../numeric/workspace';
import type { RefactorizeOptions } from '../options';
import { type Arena, moveArena, WIDEST_BATCH } from '../plan/arena';
import { type Fronts, inFixedShape } from '../plan/fronts';
import { type Graphs, type Plan, recordGraphs } from '../plan/plan';
import type { SolveRanges } from '../plan/solve-graph';
import { fillTables } from '../plan/tables';
import { ALL_PASSES, solveProgram } from '../solve/solve-program';
import { checkFits, type Setup } from './setup';
import { perform, type Steps } from './steps';

interface Preparation {
  memory: FactorMemory;
  solve: SolveRanges;
  pattern: Pattern;
}

export function prepareTables({ memory, solve, pattern }: Preparation, view?: HeapView): void {
  const { heap } = memory;
  const arena = moveArena(memory.arena, 0);
  const fronts = inFixedShape(memory.fronts);
  fillTables((view ?? openHeap(heap, arena.scratch)).integers, arena, { fronts, solve }, pattern);
}

/** Up to this many entries of A, the tables take a few milliseconds. */
const QUICK_ENTRIES = 200_000;
/** Up to this many entries of L, a solve with one right-hand side is done before threads would wake. Larger ones get more. */
const QUICK_SOLVE = 400_000;

export class Storage {
  readonly memory: FactorMemory;
  readonly arena: Arena;
  readonly fronts: Fronts;
  readonly view: HeapView;
  /** For each of the caller's indices, its pivot. */
  readonly pivotOf: Int32Array;
  /** The most right-hand sides that fit in X. */
  readonly batch: number;
  graphs!: Graphs;
  private lease: Lease | undefined;
  private simplicial: Simplicial | undefined;

  constructor(
    readonly plan: Plan,
    readonly setup: Setup,
  ) {
    checkFits(plan, setup);
    const { method, workSize, solve } = plan;
    const fronts = inFixedShape(plan.fronts);
    this.lease = lease(setup.backend, plan.arena.work + workSize);
    const { heap, start } = this.lease;
    this.fronts = fronts;
    this.view = heap;
    this.arena = moveArena(plan.arena, start);
    this.memory = { heap: heap.shared, arena: this.arena, fronts, method };
    this.pivotOf = heap.integers.subarray(this.arena.pivotOf, this.arena.pivotOf + fronts.n);
    const strips = Math.floor(workSize / Math.max(1, solve.height) / fronts.strip);
    this.batch = Math.max(1, Math.min(WIDEST_BATCH, strips * fronts.strip));
  }

  get ready(): boolean {
    return this.lease !== undefined && this.graphs !== undefined;
  }

  private get sends(): boolean {
    return !this.plan.small && parallelism().available;
  }

  *prepare(pattern: Pattern): Steps<void> {
    const { memory, plan, view } = this;
    const { fronts, solve, schedule } = plan;
    const tables = { memory, solve, pattern };
    const send = <Result>(name: string, argument: unknown): Promise<Result> =>
      callOnWorker({ module: 'codelets', name, argument, runtime: this.setup.runtime });
    const large = !plan.graphs || pattern.rowIdx.length > QUICK_ENTRIES || fronts.nnzL > 20 * QUICK_ENTRIES;
    plan.graphs = yield* perform({
      here: () => {
        prepareTables(tables, view);
        return plan.graphs ?? recordGraphs(plan);
      },
      elsewhere:
        large &&
        this.sends &&
        (async () => {
          const filling = send('prepareTables', tables);
          const recording = plan.graphs ?? send<Graphs>('recordGraphs', { fronts, solve, schedule });
          // The memory may be released only when the tables' thread has let go of it.
          await Promise.allSettled([filling, recording]);
          await filling;
          return await recording;
        }),
    });
    this.graphs = plan.graphs;
    if (plan.simplicial) this.simplicial = new Simplicial(new Workspace(memory, 0, view), pattern, this.pivotOf);
  }

  *factorize(
    settings: FactorSettings,
    { signal, onProgress, trace, profile }: RefactorizeOptions,
  ): Steps<RunStats | undefined> {
    const { memory, view, plan } = this;
    const { runtime, policy } = this.setup;
    const graph = this.graphs.factorization;
    const context = { memory, places: this.graphs.places, settings };
    const report = onProgress && ((fraction: number) => fraction < 1 && onProgress({ phase: 'factorize', fraction }));
    const run = { module: 'codelets', program: 'factorProgram', context, threads: plan.threads, runtime, policy };
    signal?.throwIfAborted();
    // Only tasks can be traced.
    if (trace || profile) this.simplicial = undefined;
    this.simplicial?.factorize();
    if (this.simplicial) return undefined;
    return yield* perform({
      here: () => runGraphSync(graph, () => factorProgram(context, 0, view), context, { trace, profile }),
      elsewhere: !plan.small && (() => runGraph(graph, { ...run, signal, onProgress: report, trace, profile })),
    });
  }

  /** Runs these passes (see solve-program.ts) on X. */
  *substitute(width: number, passes: number, signal?: AbortSignal): Steps<void> {
    const { memory, view, plan, fronts } = this;
    const { runtime } = this.setup;
    const graph = this.graphs.solve;
    const context = { memory, bufferAt: plan.solve.bufferAt, width, passes };
    const size = (fronts.factorAt[fronts.supernodes] * Math.sqrt(width)) / QUICK_SOLVE;
    const threads = Math.min(plan.threads, Math.ceil(2 * Math.sqrt(size)));
    const run = { module: 'codelets', program: 'solveProgram', context, threads, runtime, signal };
    signal?.throwIfAborted();
    if (this.simplicial && width === 1 && passes === ALL_PASSES) return this.simplicial.solve();
    yield {
      here: () => runGraphSync(graph, () => solveProgram(context, 0, view), context),
      elsewhere: size > 1 && !plan.small && (() => runGraph(graph, run)),
    };
  }

  /** No run may be in flight. */
  release(): void {
    if (this.lease) release(this.lease);
    this.lease = undefined;
  }
}
