// Solves with the fronts of a store: vectors go into X in batches, the sweeps run, and the results come back.

import { copyInto, NONE, roundUp } from '@taskfront/dense';
import { graphSteps, type Steps, type TaskGraph } from '@taskfront/runtime';
import { withLoopsNow } from '../analysis/pooled-loops';
import { ALL_PASSES, BACKWARD, FORWARD, type SolveCall } from '../numeric/engine';
import { recordPagedSolve } from '../plan/paged-solve';
import { recordBlockSolve } from '../plan/solve-graph';
import { QUICK_SOLVE } from '../plan/solve-ranges';
import { couplingIn } from '../store/coupling';
import { pivotOrder } from '../store/factor-reader';
import { stretchOf } from '../store/paged';
import { withTransfers } from '../store/range-file';
import type { Store } from '../store/store';
import { putVectors, type RowMap, rightHandSides, solutions, takeVectors } from '../store/vectors';
import type { Stretch } from '../store/workspace';
import { SOLVE_PROGRAM } from './sweeps';

/** The time of a QUICK_SOLVE. */
const QUICK_MILLISECONDS = 0.5;

/** In doubles a millisecond: a good disk's rate. It decides only where a solve runs. */
const DISK_RATE = 2 ** 18;

function rootsOf({ analysis: { matched }, view, arena }: Store): Int32Array | undefined {
  if (!matched?.coupled) return undefined;
  return couplingIn(view.integers, arena.coupling, matched.blocks).roots.subarray(0, matched.blocks);
}

function graphOf(store: Store, passes: number, transposed: boolean, stretch: Stretch | undefined): TaskGraph {
  const { file, fronts, plan, solveGraphs } = store;
  if (!file && !store.analysis.matched?.coupled) return store.graphs.solve;
  const [up, down] = [(passes & FORWARD) !== 0, passes !== FORWARD];
  const key = +up + 2 * +down + 4 * +transposed;
  const roots = rootsOf(store);
  solveGraphs[key] ??=
    file && stretch
      ? recordPagedSolve(fronts, { up, down, roots, transposed }, file.sizes, stretch.size)
      : withLoopsNow(fronts.supernodes, (loops) =>
          recordBlockSolve(loops, fronts, plan.solve, roots as Int32Array, transposed),
        );
  return solveGraphs[key];
}

function* runSweeps(
  store: Store,
  width: number,
  passes: number,
  { transposed = false, signal }: SolveCall,
  staged = NONE,
): Steps<void> {
  const { memory, view, plan, fronts, file } = store;
  const { matched } = store.analysis;
  const { tallAt, tallSize } = store.tall;
  const blocks = matched?.coupled ? matched.blocks : 0;
  const [x, y] = [rightHandSides(store, width).at, solutions(store, width).at];
  const movesRows = !file && blocks === 0;
  const stretch = file && stretchOf(store);
  const context = { memory, tallAt, tallSize, blocks, x, y, width, passes, transposed, stretch, staged, movesRows };
  const entries = fronts.factorAt[fronts.supernodes];
  const size = (entries * Math.sqrt(width)) / fronts.sides / QUICK_SOLVE;
  const threads = file ? 1 : Math.min(plan.threads, Math.ceil(3 * Math.sqrt(size)));
  const run = { program: SOLVE_PROGRAM, context, threads, runtime: store.setup.runtime, signal };
  const milliseconds = size * QUICK_MILLISECONDS + (file ? (2 * entries) / DISK_RATE : 0);
  const placement = { own: view, stays: size <= 1 || plan.small, milliseconds, longestTask: milliseconds / 16 };
  const steps = graphSteps(graphOf(store, passes, transposed, stretch), run, placement);
  store.brought = NONE;
  yield* file ? withTransfers(file, steps) : steps;
}

/** Of vectors that go with the rows of A, or, on side 1, with its columns. */
function rowMapOf(store: Store, side: number, isScaled: boolean, { inFactorOrder }: SolveCall): RowMap {
  if (inFactorOrder) return { rows: pivotOrder(store, 0), scale: undefined };
  return { rows: store.pivotsOf(side), scale: isScaled ? store.scaling?.[side === 0 ? 'rows' : 'cols'] : undefined };
}

/** One vector is staged whole, so that the tasks can share its permutation too. */
function* solveStaged(store: Store, vector: Float64Array, call: SolveCall): Steps<boolean> {
  const { staged, arena, plan } = store;
  const n = vector.length;
  copyInto(staged, call.from ?? vector, 0, plan.threads);
  staged[n] = 0;
  yield* runSweeps(store, 1, ALL_PASSES, call, arena.staging);
  if (staged[n] === 0 || !call.from) copyInto(vector, staged.subarray(0, n), 0, plan.threads);
  return staged[n] === 0;
}

/** As Engine.substitute. */
export function* substitute(store: Store, vectors: Float64Array[], passes: number, call: SolveCall): Steps<boolean> {
  // The kernel for one vector rounds otherwise, and which is left alone in a batch depends on the threads' memory.
  const inStrips = store.setup.request.deterministic && (call.isPart || vectors.length > 1) && store.batch > 1;
  if (vectors.length === 1 && !inStrips && passes === ALL_PASSES) return yield* solveStaged(store, vectors[0], call);
  const side = call.transposed ? 1 : 0;
  const from = rowMapOf(store, side, (passes & FORWARD) !== 0, call);
  const to = call.inFactorOrder ? from : rowMapOf(store, 1 - side, (passes & BACKWARD) !== 0, call);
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
