// Makes a store ready for its first factorization: the values, the tables and the graphs.

import { copyInto, discardPages, preparePages, touchAhead } from '@taskfront/dense';
import { dropIdleHeap } from '@taskfront/loops';
import {
  callOnWorker,
  isWorthSending,
  keepThreads,
  keysOf,
  parallelism,
  performBoth,
  type Step,
  type Steps,
} from '@taskfront/runtime';
import { passMilliseconds } from '../analysis/ordering';
import type { Symbolic } from '../analysis/symbolic';
import { panelsSize } from '../plan/layout';
import { checkFits } from '../plan/limits';
import { type Plan, recordGraphs } from '../plan/plan';
import { type Setup, warnOfFallback } from '../plan/setup';
import { doublesOfTables } from '../plan/sizes';
import { BLOCK } from '../plan/window';
import { openRangeFile } from './range-file';
import { Store } from './store';
import { fillTables } from './tables';

const CALLS = keysOf({ fillTables, recordGraphs });

/** In an async call, another core is idle while the tables are made. It brings in the panels' pages. */
function touchPanels({ view, lease, overhead, fronts, plan }: Store): void {
  const start = lease.start + overhead;
  touchAhead(view.doubles.subarray(start, start + Math.min(plan.room, panelsSize(fronts, 0, fronts.supernodes))));
}

/** The step that fills the tables: all of them, or those of a solve. */
function tablesOf(store: Store, assembles: boolean, isSent: boolean): Step<void> {
  const { arena, plan, view, analysis } = store;
  const { pattern, matched } = analysis;
  const { fronts, solve } = plan;
  const tables = { heap: store.lease.heap.shared, arena, fronts, solve, pattern, matched, assembles };
  return {
    here: () => fillTables(tables, view),
    elsewhere: isSent && (() => callOnWorker(CALLS.fillTables, tables, { runtime: store.setup.runtime })),
  };
}

function areWorthSending({ plan, fronts, analysis, setup }: Store, assembles: boolean): boolean {
  const milliseconds = passMilliseconds(
    fronts.n,
    (assembles ? analysis.pattern.rowIdx.length : 0) + fronts.rows.length,
  );
  return (!plan.graphs || isWorthSending(milliseconds, setup.runtime)) && !plan.small && parallelism().available;
}

/** The analysis may have started more threads than the plan has, and the tables need a workspace beside the factor. */
function isTight({ plan, setup: { request } }: Store): boolean {
  const spare = (request.threads - plan.threads) * request.threadBytes;
  return request.isPaged || plan.peakBytes + 8 * doublesOfTables(plan.sizes) + spare > request.memoryLimit;
}

function* prepare(store: Store, assembles: boolean): Steps<void> {
  const { plan } = store;
  const { fronts, solve, schedule } = plan;
  const { runtime, request, outOfCore } = store.setup;
  const isSent = areWorthSending(store, assembles);
  const hasSpareThreads = !runtime && request.threads > plan.threads;
  if (outOfCore) {
    const { buffers } = store;
    store.file = openRangeFile(fronts, plan.threads, outOfCore, store.view.doubles.subarray(buffers, buffers + BLOCK));
  }
  if (isTight(store)) yield { here: () => {}, elsewhere: hasSpareThreads && (() => keepThreads(plan.threads)) };
  else if (!plan.small && assembles) yield { here: () => {}, elsewhere: () => touchPanels(store) };
  [, plan.graphs] = yield* performBoth(tablesOf(store, assembles, isSent), {
    here: () => plan.graphs ?? recordGraphs(plan),
    elsewhere:
      isSent && !plan.graphs && (() => callOnWorker(CALLS.recordGraphs, { fronts, solve, schedule }, { runtime })),
  });
  if (isTight(store)) dropIdleHeap();
  store.graphs = plan.graphs;
  store.canAssemble = assembles;
  store.holdData(0);
}

/** Before a factorization: makes the tables that a loaded factor has done without. */
export function* completeTables(store: Store): Steps<void> {
  const { view, lease, overhead, plan } = store;
  // The old numbers make way for the tables' workspace.
  const panels = view.doubles.subarray(lease.start + overhead, lease.start + overhead + plan.room);
  if (isTight(store) && discardPages(panels)) preparePages(panels);
  yield tablesOf(store, true, areWorthSending(store, true));
  if (isTight(store)) dropIdleHeap();
  store.canAssemble = true;
}

/** What a store is opened for. */
export interface Problem {
  analysis: Symbolic;
  setup: Setup;
  values: Float64Array;
  /** Values that may change are copied before the first step that is sent. Others wait until the tables' workspace is gone. */
  borrowed: boolean;
}

/** With `rooms`, it is to take a saved factor, whose rooms need so many doubles. */
export function* openStore(plan: Plan, { analysis, setup, values, borrowed }: Problem, rooms?: number[]): Steps<Store> {
  checkFits(plan, setup);
  warnOfFallback(plan.fronts, setup);
  const store = new Store(plan, setup, analysis, rooms);
  try {
    if (borrowed) copyInto(store.values, values, 0, setup.request.threads);
    yield* prepare(store, !rooms);
    if (!borrowed) copyInto(store.values, values, 0, setup.request.threads);
    return store;
  } catch (error) {
    store.release();
    throw error;
  }
}
