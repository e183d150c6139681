// Makes a store ready for its first factorization: the values, the tables and the graphs.

import { copyInto, touchAhead } from '@taskfront/dense';
import { dropIdleHeap, sweepUp } from '@taskfront/loops';
import {
  callOnWorker,
  isWorthSending,
  keepThreads,
  keysOf,
  parallelism,
  perform,
  performBoth,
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
import { FOR_PANELS } from './room';
import { Store } from './store';
import { fillTables } from './tables';

const WORTH_COLLECTING = 2 ** 22;

const CALLS = keysOf({ fillTables, recordGraphs });

/** In an async call, another core is idle while the tables are made. It brings in the panels' pages. */
function touchPanels({ view, lease, overhead, fronts, plan }: Store): void {
  const start = lease.start + overhead;
  touchAhead(view.doubles.subarray(start, start + Math.min(plan.room, panelsSize(fronts, 0, fronts.supernodes))));
}

function* prepare(store: Store): Steps<void> {
  const { arena, plan, view } = store;
  const { fronts, solve, schedule, sizes } = plan;
  const { pattern, matched } = store.analysis;
  const { runtime, request, outOfCore } = store.setup;
  const assembles = !plan.onlySolves;
  const milliseconds = passMilliseconds(fronts.n, pattern.rowIdx.length + fronts.rows.length);
  const isSent = (!plan.graphs || isWorthSending(milliseconds, runtime)) && !plan.small && parallelism().available;
  // The analysis may have started more threads than the plan has, and the tables need a workspace beside the factor.
  const spare = request.threads - plan.threads;
  const bytes = plan.peakBytes + 8 * doublesOfTables(plan.sizes) + spare * request.threadBytes;
  const isTight = Boolean(outOfCore) || bytes > request.memoryLimit;
  // An analysis leaves its copy of the values behind, and the graphs leave their recording.
  const collects = isTight && store.values.byteLength > WORTH_COLLECTING;
  if (collects) sweepUp();
  if (outOfCore)
    store.file = openRangeFile(plan, outOfCore, view.doubles.subarray(store.firstBuffer, store.firstBuffer + BLOCK));
  if (isTight) yield { here: () => {}, elsewhere: !runtime && spare > 0 && (() => keepThreads(plan.threads)) };
  else if (!plan.small && assembles) yield { here: () => {}, elsewhere: () => touchPanels(store) };
  const tables = { heap: store.lease.heap.shared, arena, fronts, solve, sizes, pattern, matched, assembles, isTight };
  const filling = {
    here: () => fillTables(tables, view),
    elsewhere: isSent && assembles && (() => callOnWorker(CALLS.fillTables, tables, { runtime })),
  };
  const recording = {
    here: () => plan.graphs ?? recordGraphs(plan),
    elsewhere:
      isSent && !plan.graphs && (() => callOnWorker(CALLS.recordGraphs, { fronts, solve, schedule }, { runtime })),
  };
  // Side by side they would start a thread that the plan does not count.
  if (isTight && plan.threads === 1) {
    yield* perform(filling);
    plan.graphs = yield* perform(recording);
  } else [, plan.graphs] = yield* performBoth(filling, recording);
  if (isTight) dropIdleHeap();
  if (collects) sweepUp();
  store.graphs = plan.graphs;
  store.holdData(0);
}

/** What a store is opened for. */
export interface Problem {
  analysis: Symbolic;
  setup: Setup;
  /** Left out if they are yet to be read. */
  values?: Float64Array;
  /** Values that may change are copied before the first step that is sent. Others wait until the tables' workspace is gone. */
  borrowed?: boolean;
}

/** `rooms` are the doubles that those of a saved factor need. */
export function* openStore(plan: Plan, { analysis, setup, values, borrowed }: Problem, rooms?: number[]): Steps<Store> {
  checkFits(plan, setup, rooms?.[FOR_PANELS]);
  warnOfFallback(plan.fronts, setup);
  const store = new Store(plan, setup, analysis, rooms);
  try {
    if (values && borrowed) copyInto(store.values, values, 0, setup.request.threads);
    yield* prepare(store);
    if (values && !borrowed) copyInto(store.values, values, 0, setup.request.threads);
    return store;
  } catch (error) {
    store.release();
    throw error;
  }
}
