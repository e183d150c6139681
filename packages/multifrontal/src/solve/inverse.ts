// Multiplies vectors by the inverse of a factor, or of one of its parts.
import { roundUp } from '@taskfront/dense';
import { graphSteps, type Steps } from '@taskfront/runtime';
import { firstNotFinite } from '../analysis/input';
import type { Storage } from '../fronts/storage';
import type { Solver } from '../methods/solver';
import { blockGraph } from './block-graph';
import { ALL_PASSES, solveProgram } from './sweeps';
import { type Placement, putVectors, solutionAt, takeVectors } from './vectors';

export interface Call {
  transposed?: boolean;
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
  const { coupling } = solver;
  const graph = coupling ? blockGraph(plan, coupling, transposed) : storage.graphs.solve;
  const y = solutionAt(storage, width);
  const context = { memory, bufferAt: plan.solve.bufferAt, tall, coupling, y, width, passes, transposed };
  const size = (fronts.factorAt[fronts.supernodes] * Math.sqrt(width)) / fronts.sides / QUICK_SOLVE;
  const threads = Math.min(plan.threads, Math.ceil(2 * Math.sqrt(size)));
  const run = { module: 'codelets', program: 'solveProgram', context, threads, runtime: solver.setup.runtime, signal };
  const milliseconds = size * QUICK_MILLISECONDS;
  const kernels = () => solveProgram(context, 0, view);
  yield* graphSteps(graph, run, {
    kernels,
    stays: size <= 1 || plan.small,
    milliseconds,
    longestTask: milliseconds / 16,
  });
}

const rowPivots = new WeakMap<Storage, Int32Array>();

/** Of the caller's vectors in X: those that go with the rows of A, or, on side 1, with its columns. */
export function placementOf({ storage, scaling, analysis }: Solver, side = 0): Placement {
  const fronts = storage as Storage;
  const rowOf = analysis.matched?.rowOf;
  if (side === 1 || !rowOf) return { rows: fronts.pivotOf, scale: scaling?.cols };
  let rows = rowPivots.get(fronts);
  if (!rows) {
    rows = new Int32Array(rowOf.length);
    for (let j = 0; j < rowOf.length; j++) rows[rowOf[j]] = fronts.pivotOf[j];
    rowPivots.set(fronts, rows);
  }
  return { rows, scale: scaling?.rows };
}

export interface Sweep extends Call {
  passes: number;
  from: Placement;
  to: Placement;
}

/** Replaces each vector by the result of the sweep, in batches. Returns whether all results are finite. */
export function* sweep(solver: Solver, vectors: Float64Array[], how: Sweep): Steps<boolean> {
  const storage = solver.storage as Storage;
  let finite = true;
  for (let done = 0; done < vectors.length; done += storage.batch) {
    const batch = vectors.length <= storage.batch ? vectors : vectors.slice(done, done + storage.batch);
    const width = batch.length === 1 ? 1 : roundUp(batch.length, storage.fronts.strip);
    putVectors(storage, batch, width, how.from);
    yield* substitute(solver, width, how.passes, how);
    if (!takeVectors(storage, batch, width, how.to)) finite = false;
  }
  return finite;
}

/** Returns whether all results are finite. */
export function* applyInverse(
  solver: Solver,
  vectors: Float64Array[],
  { transposed = false, signal }: Call = {},
): Steps<boolean> {
  signal?.throwIfAborted();
  if (solver.solveByColumns(vectors, transposed)) return vectors.every((vector) => firstNotFinite(vector) < 0);
  const [from, to] = [placementOf(solver, transposed ? 1 : 0), placementOf(solver, transposed ? 0 : 1)];
  return yield* sweep(solver, vectors, { passes: ALL_PASSES, from, to, transposed, signal });
}
