// Runs the graph of a factorization on a store.

import { type HeapView, NONE } from '@taskfront/dense';
import { type Stopped, stopOf } from '@taskfront/loops';
import { graphSteps, type Key, type Program, type RunStats, type Steps } from '@taskfront/runtime';
import type { RefactorizeOptions } from '../analysis/options';
import { FLOPS_A_MILLISECOND, LONGEST_TAILORED, SUBTREE_SHARE } from '../plan/layout';
import { withTransfers } from '../store/range-file';
import type { Store } from '../store/store';
import type { FactorMemory } from '../store/workspace';
import type { Figures } from './engine';

export interface FactorContext<Settings> {
  memory: FactorMemory;
  /** What may change from one factorization to the next. */
  settings: Settings;
}

/** One worker, which takes the tasks as they were submitted. */
const IN_ORDER = { threads: 1, policy: { priorities: false } };

/** Returns how the run went, or why a task stopped it. */
export function* runFronts<Settings>(
  store: Store,
  program: Key<Program<FactorContext<Settings>, HeapView>>,
  settings: Settings,
  { signal, onProgress, trace, profile }: RefactorizeOptions,
  inOrder = false,
): Steps<RunStats | Stopped> {
  const { memory, view, plan, setup } = store;
  store.brought = NONE;
  const graph = store.graphs.factorization;
  const milliseconds = graph.totalCost / FLOPS_A_MILLISECOND;
  const run = {
    program,
    context: { memory, settings },
    threads: plan.threads,
    runtime: setup.runtime,
    policy: setup.policy,
    signal,
    trace,
    profile,
    onProgress: onProgress && ((fraction: number) => fraction < 1 && onProgress({ phase: 'factorize', fraction })),
    ...(inOrder && IN_ORDER),
  };
  return yield* withTransfers(
    store.file,
    untilStopped(
      graphSteps(graph, run, {
        own: view,
        stays: plan.small,
        milliseconds: setup.request.flexible ? milliseconds : Number.POSITIVE_INFINITY,
        longestTask: Math.max(milliseconds * SUBTREE_SHARE, LONGEST_TAILORED / FLOPS_A_MILLISECOND),
      }),
    ),
  );
}

function* untilStopped(run: Steps<RunStats>): Steps<RunStats | Stopped> {
  try {
    return yield* run;
  } catch (error) {
    const stopped = stopOf(error);
    if (!stopped) throw error;
    return stopped;
  }
}

export function plannedFigures({ fronts, plan, graphs }: Store, run?: RunStats): Figures {
  const { nnzL, flops } = fronts;
  const { peakBytes, threads } = plan;
  return { nnzL, flops, peakBytes, threads, tasks: graphs.factorization.tasks, delayed: 0, regularized: 0, run };
}
