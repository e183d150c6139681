// Makes a store ready for its first factorization: the values, the tables and the graphs.

import { copyInto, touchAhead } from '@taskfront/dense';
import { dropIdleHeap } from '@taskfront/loops';
import {
  callOnWorker,
  isWorthSending,
  keepThreads,
  keysOf,
  parallelism,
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
import { Store } from './store';
import { fillTables } from './tables';

const CALLS = keysOf({ fillTables, recordGraphs });

/** In an async call, another core is idle while the tables are made. It brings in the panels' pages. */
function touchPanels({ view, lease, overhead, fronts }: Store): void {
  const start = lease.start + overhead;
  touchAhead(view.doubles.subarray(start, start + panelsSize(fronts, 0, fronts.supernodes)));
}

function* prepare(store: Store): Steps<void> {
  const { arena, plan, view } = store;
  const { fronts, solve, schedule } = plan;
  const { pattern, matched } = store.analysis;
  const { runtime, request } = store.setup;
  const tables = { heap: store.lease.heap.shared, arena, fronts, solve, pattern, matched };
  const milliseconds = passMilliseconds(fronts.n, pattern.rowIdx.length + fronts.rows.length);
  const isSent = (!plan.graphs || isWorthSending(milliseconds, runtime)) && !plan.small && parallelism().available;
  // The analysis may have started more threads than the plan has, and the tables need a workspace beside the factor.
  const spare = request.threads - plan.threads;
  const isTight = plan.peakBytes + 8 * doublesOfTables(plan.sizes) + spare * request.threadBytes > request.memoryLimit;
  if (isTight) yield { here: () => {}, elsewhere: !runtime && spare > 0 && (() => keepThreads(plan.threads)) };
  else if (!plan.small) yield { here: () => {}, elsewhere: () => touchPanels(store) };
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
  store.graphs = plan.graphs;
  store.holdData(0);
}

/** It copies the values before it yields. */
export function* openStore(plan: Plan, setup: Setup, analysis: Symbolic, values: Float64Array): Steps<Store> {
  checkFits(plan, setup);
  warnOfFallback(plan.fronts, setup);
  const store = new Store(plan, setup, analysis);
  try {
    copyInto(store.values, values, 0, setup.request.threads);
    yield* prepare(store);
    return store;
  } catch (error) {
    store.release();
    throw error;
  }
}
