// Makes a store ready for its first factorization: the values, the tables and the graphs.

import { copyInto, touchAhead } from '@taskfront/dense';
import { sweepUp } from '@taskfront/errors';
import { dropIdleHeap } from '@taskfront/loops';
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
import { type Graphs, type Plan, recordGraphs } from '../plan/plan';
import { type Setup, warnOfFallback } from '../plan/setup';
import { doublesOfTables } from '../plan/sizes';
import { BLOCK } from '../plan/window';
import { openRangeFile } from './range-file';
import { FOR_PANELS } from './room';
import { Store } from './store';
import { fillTables } from './tables';

const WORTH_COLLECTING = 2 ** 22;
/** In doubles. Larger panels take the pages of the analysis's workspace, which the next analysis must then touch again. */
const WORTH_THE_WORKSPACE = 2 ** 22;

const CALLS = keysOf({ fillTables, recordGraphs });

/** In an async call, another core is idle while the tables are made. It brings in the panels' pages. */
function touchPanels({ view, lease, overhead, fronts, plan }: Store): void {
  const start = lease.start + overhead;
  touchAhead(view.doubles.subarray(start, start + Math.min(plan.room, panelsSize(fronts, 0, fronts.supernodes))));
}

/** Whether the tables' workspace, or the analysis's threads, would not fit beside the factor. */
function isTight({ plan, setup: { request, outOfCore } }: Store): boolean {
  const threads = (request.threads - plan.threads) * request.threadBytes;
  return Boolean(outOfCore) || plan.peakBytes + 8 * doublesOfTables(plan.sizes) + threads > request.memoryLimit;
}

/** Fills the tables and records the graphs, side by side where threads can. */
function* tabulate(store: Store): Steps<Graphs> {
  const { arena, plan, view } = store;
  const { fronts, solve, schedule, sizes } = plan;
  const { pattern, matched } = store.analysis;
  const { runtime } = store.setup;
  const assembles = !plan.onlySolves;
  const milliseconds = passMilliseconds(fronts.n, pattern.rowIdx.length + fronts.rows.length);
  const isSent = (!plan.graphs || isWorthSending(milliseconds, runtime)) && !plan.small && parallelism().available;
  const { shared: heap } = store.lease.heap;
  const tables = { heap, arena, fronts, solve, sizes, pattern, matched, assembles, isTight: isTight(store) };
  const filling = {
    here: () => fillTables(tables, view),
    elsewhere: isSent && assembles && (() => callOnWorker(CALLS.fillTables, tables, { runtime })),
  };
  const recording = {
    here: () => plan.graphs ?? recordGraphs(plan),
    elsewhere:
      isSent && !plan.graphs && (() => callOnWorker(CALLS.recordGraphs, { fronts, solve, schedule }, { runtime })),
  };
  if (!tables.isTight || plan.threads > 1) return (yield* performBoth(filling, recording))[1];
  // Side by side they would start a thread that the plan does not count.
  yield* perform(filling);
  return yield* perform(recording);
}

function* prepare(store: Store): Steps<void> {
  const { plan, view } = store;
  const { runtime, request, outOfCore } = store.setup;
  const isShort = isTight(store);
  function giveBack(): void {
    if (isShort || plan.room > WORTH_THE_WORKSPACE) dropIdleHeap();
    // An analysis leaves its copy of the values behind, and the graphs leave their recording.
    if (isShort && store.values.byteLength > WORTH_COLLECTING) sweepUp();
  }
  giveBack();
  if (outOfCore)
    store.file = openRangeFile(plan, outOfCore, view.doubles.subarray(store.firstBuffer, store.firstBuffer + BLOCK));
  const hasSpare = !runtime && request.threads > plan.threads;
  if (isShort) yield { here: () => {}, elsewhere: hasSpare && (() => keepThreads(plan.threads)) };
  else if (!plan.small && !plan.onlySolves) yield { here: () => {}, elsewhere: () => touchPanels(store) };
  store.graphs = plan.graphs = yield* tabulate(store);
  giveBack();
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
