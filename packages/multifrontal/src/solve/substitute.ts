// Solves with the fronts of a store: vectors go into X in batches, the sweeps run, and the results come back.

import { roundUp } from '@taskfront/dense';
import { graphSteps, type Steps } from '@taskfront/runtime';
import { BACKWARD, FORWARD, type SolveCall } from '../numeric/engine';
import { blockGraph } from '../plan/block-graph';
import { couplingIn } from '../store/coupling';
import { pivotOrder } from '../store/factor-reader';
import type { Store } from '../store/store';
import { putVectors, type RowMap, rightHandSides, solutions, takeVectors } from '../store/vectors';
import { SOLVE_PROGRAM } from './sweeps';

/** Up to this many entries of L, a solve with one right-hand side is done before threads would wake. Larger ones get more. */
const QUICK_SOLVE = 400_000;
const QUICK_MILLISECONDS = 0.5;

function* runSweeps(
  store: Store,
  width: number,
  passes: number,
  { transposed = false, signal }: SolveCall,
): Steps<void> {
  const { memory, view, arena, plan, fronts } = store;
  const { matched } = store.analysis;
  const { tallAt, tallSize } = store.tall;
  const blocks = matched?.coupled ? matched.blocks : 0;
  const roots = blocks > 0 && couplingIn(view.integers, arena.coupling, blocks).roots.subarray(0, blocks);
  const graph = roots ? blockGraph(plan, roots, transposed) : store.graphs.solve;
  const context = { memory, tallAt, tallSize, blocks, y: solutions(store, width).at, width, passes, transposed };
  const size = (fronts.factorAt[fronts.supernodes] * Math.sqrt(width)) / fronts.sides / QUICK_SOLVE;
  const threads = Math.min(plan.threads, Math.ceil(2 * Math.sqrt(size)));
  const run = { program: SOLVE_PROGRAM, context, threads, runtime: store.setup.runtime, signal };
  const milliseconds = size * QUICK_MILLISECONDS;
  yield* graphSteps(graph, run, {
    own: view,
    stays: size <= 1 || plan.small,
    milliseconds,
    longestTask: milliseconds / 16,
  });
}

/** Of vectors that go with the rows of A, or, on side 1, with its columns. */
function rowMapOf(store: Store, side: number, isScaled: boolean, { inFactorOrder }: SolveCall): RowMap {
  if (inFactorOrder) return { rows: pivotOrder(store, 0), scale: undefined };
  return { rows: store.pivotsOf(side), scale: isScaled ? store.scaling?.[side === 0 ? 'rows' : 'cols'] : undefined };
}

/** As Engine.substitute. */
export function* substitute(store: Store, vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
  const side = call.transposed ? 1 : 0;
  const from = rowMapOf(store, side, (passes & FORWARD) !== 0, call);
  const to = call.inFactorOrder ? from : rowMapOf(store, 1 - side, (passes & BACKWARD) !== 0, call);
  // The kernel for one vector rounds otherwise, and which is left alone in a batch depends on the threads' memory.
  const inStrips = store.setup.request.deterministic && (call.isPart || vectors.length > 1) && store.batch > 1;
  let finite = true;
  for (let done = 0; done < vectors.length; done += store.batch) {
    const batch = vectors.length <= store.batch ? vectors : vectors.slice(done, done + store.batch);
    const width = batch.length === 1 && !inStrips ? 1 : roundUp(batch.length, store.fronts.strip);
    yield* putVectors(store, batch, rightHandSides(store, width), from);
    yield* runSweeps(store, width, passes, call);
    if (!(yield* takeVectors(store, batch, solutions(store, width), to))) finite = false;
  }
  return finite;
}
