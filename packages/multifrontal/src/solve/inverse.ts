// Multiplies vectors by the inverse of a factor, or of one of its parts.

import { roundUp } from '@taskfront/dense';
import { graphSteps, type Steps } from '@taskfront/runtime';
import type { Storage } from '../fronts/storage';
import { type Placement, putVectors, rightHandSides, solutions, takeVectors } from '../fronts/vectors';
import type { Solver } from '../methods/solver';
import { blockGraph } from './block-graph';
import { ALL_PASSES, solveProgram } from './sweeps';

export interface Call {
  transposed?: boolean;
  /** Whether the vectors are some of several that the caller gave. */
  isPart?: boolean;
  signal?: AbortSignal;
}

/** Up to this many entries of L, a solve with one right-hand side is done before threads would wake. Larger ones get more. */
const QUICK_SOLVE = 400_000;
const QUICK_MILLISECONDS = 0.5;

/** Runs these passes (see sweeps.ts) on X. */
export function* substitute(
  solver: Solver,
  width: number,
  passes: number,
  { transposed = false, signal }: Call = {},
): Steps<void> {
  const storage = solver.storage as Storage;
  const { memory, view, plan, fronts, tall } = storage;
  const { matched } = solver.analysis;
  const blocks = matched?.coupled ? matched.blocks : 0;
  const graph = blocks > 0 ? blockGraph(storage, blocks, transposed) : storage.graphs.solve;
  const y = solutions(storage, width).at;
  const context = { memory, tallAt: tall?.at ?? 0, tallSize: tall?.size ?? 0, blocks, y, width, passes, transposed };
  const size = (fronts.factorAt[fronts.supernodes] * Math.sqrt(width)) / fronts.sides / QUICK_SOLVE;
  const threads = Math.min(plan.threads, Math.ceil(2 * Math.sqrt(size)));
  const run = { program: 'solveProgram', context, threads, runtime: solver.setup.runtime, signal };
  const milliseconds = size * QUICK_MILLISECONDS;
  const kernels = () => solveProgram(context, 0, view);
  yield* graphSteps(graph, run, {
    kernels,
    stays: size <= 1 || plan.small,
    milliseconds,
    longestTask: milliseconds / 16,
  });
}

/** Of the caller's vectors in X: those that go with the rows of A, or, on side 1, with its columns. */
export function placementOf(solver: Solver, side = 0): Placement {
  return { rows: solver.pivotsOf(side), scale: side === 0 ? solver.scaling?.rows : solver.scaling?.cols };
}

export interface Sweep extends Call {
  passes: number;
  from: Placement;
  to: Placement;
}

/** Replaces each vector by the result of the sweep, in batches. Returns whether all results are finite. */
export function* sweep(solver: Solver, vectors: Float64Array[], how: Sweep): Steps<boolean> {
  const storage = solver.storage as Storage;
  // The kernel for one vector rounds otherwise, and which is left alone in a batch depends on the threads' memory.
  const inStrips = solver.setup.request.deterministic && (how.isPart || vectors.length > 1) && storage.batch > 1;
  let finite = true;
  for (let done = 0; done < vectors.length; done += storage.batch) {
    const batch = vectors.length <= storage.batch ? vectors : vectors.slice(done, done + storage.batch);
    const width = batch.length === 1 && !inStrips ? 1 : roundUp(batch.length, storage.fronts.strip);
    yield* putVectors(storage, batch, rightHandSides(storage, width), how.from);
    yield* substitute(solver, width, how.passes, how);
    if (!(yield* takeVectors(storage, batch, solutions(storage, width), how.to))) finite = false;
  }
  return finite;
}

/** Returns whether all results are finite. */
export function* applyInverse(
  solver: Solver,
  vectors: Float64Array[],
  { transposed = false, signal, isPart }: Call = {},
): Steps<boolean> {
  signal?.throwIfAborted();
  const finite = solver.solveByColumns(vectors, transposed);
  if (finite !== undefined) return finite;
  const [from, to] = [placementOf(solver, transposed ? 1 : 0), placementOf(solver, transposed ? 0 : 1)];
  return yield* sweep(solver, vectors, { passes: ALL_PASSES, from, to, transposed, signal, isPart });
}
