// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { KERNEL_SCRATCH, type Lease, lease, NONE, release, roundUp } from '@taskfront/dense';
import { formatBytes, invalid, TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import { graphSteps, physicalMemory, type Steps, sharedCopy } from '@taskfront/runtime';
import { firstNotFinite, invert, refilledOut, type SparseMatrix } from '@taskfront/sparse';
import { withLoopsNow } from '../analysis/pooled-loops';
import { frontsOfPivots } from '../analysis/tree';
import type { FrontFactors } from '../fronts/factors';
import { Front, NO_RECORDS } from '../fronts/front';
import { FLOPS_A_MILLISECOND } from '../fronts/layout';
import { LONGEST_HEAP, warnIfPastLimit } from '../fronts/setup';
import { planSolve, recordSolve } from '../fronts/solve-graph';
import type { Storage } from '../fronts/storage';
import type { Solver } from '../methods/solver';
import { overflowed } from '../solve/solve';
import { ENTRY_BYTES, matrixOfEntries } from './parts';
import { copySettled, settledFronts } from './settled';
import { type InverseMemory, inverseProgram } from './takahashi';

/** The bytes of an inverse and its factor, and their limit. */
interface Budget {
  bytes: number;
  maxMemory: number;
}

/** The entries of A⁻¹ on the pattern of L, which includes that of A. It outlives its factor. */
export class SelectedInverse {
  readonly diagonal: Float64Array<ArrayBuffer>;
  #lease: Lease | undefined;
  #memory: InverseMemory | undefined;
  readonly #front: Front;
  readonly #pivotOf: Int32Array;
  readonly #scale: Float64Array | undefined;
  readonly #budget: Budget;

  /** @internal */
  constructor(leased: Lease, memory: InverseMemory, scale: Float64Array | undefined, budget: Budget) {
    this.#budget = budget;
    this.#lease = leased;
    this.#memory = memory;
    this.#pivotOf = invert(memory.fronts.perm);
    this.#front = new Front(memory.fronts, { factor: memory.entries, pivots: 0 }, NO_RECORDS);
    this.#scale = scale;
    this.diagonal = new Float64Array(memory.fronts.n);
    for (let k = 0; k < memory.fronts.n; k++) {
      const i = memory.fronts.perm[k];
      this.diagonal[i] = this.#unscaled(this.#addressOf(k, k), i, i);
    }
  }

  /** Entry (i, j) of A⁻¹, or undefined where it was not computed. */
  get(i: number, j: number): number | undefined {
    warnOfExtraArguments('SelectedInverse.get', arguments, 2);
    const memory = this.#open();
    const [a, b] = [i, j].map((index) => {
      if (Number.isInteger(index) && index >= 0 && index < memory.fronts.n) return this.#pivotOf[index];
      throw invalid(`An index must be a whole number from 0 to ${memory.fronts.n - 1}, not ${String(index)}.`);
    });
    const address = this.#addressOf(Math.max(a, b), Math.min(a, b));
    return address === NONE ? undefined : this.#unscaled(address, i, j);
  }

  /** All that was computed, as a symmetric matrix in the caller's numbering. */
  toSparse(options?: { out?: SparseMatrix }): SparseMatrix;
  toSparse(): SparseMatrix {
    const { n, perm, supernodes, first, factorAt } = this.#open().fronts;
    const bytes = this.#budget.bytes + ENTRY_BYTES * factorAt[supernodes];
    warnIfPastLimit('The selected inverse as a matrix', bytes, this.#budget);
    const inverse = matrixOfEntries(n, true, (add) => {
      for (let s = 0; s < supernodes; s++) {
        this.#front.open(s).forEachEntry(0, (row, col, address) => {
          const [i, j] = [perm[row], perm[first[s] + col]];
          add(Math.max(i, j), Math.min(i, j), this.#unscaled(address, i, j));
        });
      }
    });
    return refilledOut('SelectedInverse.toSparse', arguments, 0, inverse) ?? inverse;
  }

  /** Frees all but `diagonal`. */
  dispose(): void {
    if (this.#lease) release(this.#lease);
    this.#lease = this.#memory = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #open(): InverseMemory {
    if (this.#memory) return this.#memory;
    throw new TaskfrontError('DISPOSED', 'This selected inverse was disposed. Only its diagonal remains.');
  }

  /** For two pivots, row ≥ col; or NONE outside the pattern. */
  #addressOf(row: number, col: number): number {
    const front = this.#front.open(this.#open().frontOf[col]);
    const local = front.rowOf(row);
    return local === NONE ? NONE : front.address(0, local, col - front.first);
  }

  #unscaled(address: number, i: number, j: number): number {
    const value = (this.#lease as Lease).heap.doubles[address];
    return this.#scale ? value * this.#scale[i] * this.#scale[j] : value;
  }
}

export function* invertSelected(solver: Solver, signal?: AbortSignal): Steps<SelectedInverse> {
  if (!solver.matrix.symmetric)
    throw invalid("The selected inverse needs a symmetric matrix, and kind: 'cholesky' or 'ldl'.");
  if (solver.zeros(0).length > 0) throw new TaskfrontError('SINGULAR', 'The matrix is singular, so it has no inverse.');
  const storage = solver.storage as Storage;
  const factors = solver.factors as FrontFactors;
  const { plan, setup, arena } = storage;
  const { dynamic, unit } = storage.scheme.shape;
  const fronts = dynamic ? settledFronts(storage, factors) : storage.fronts;
  const ranges = dynamic && withLoopsNow(fronts.supernodes, (loops) => planSolve(loops, fronts));
  const graph = ranges ? recordSolve(fronts, ranges) : storage.graphs.solve;
  const { peakBytes } = solver.outcome();
  const { tallest } = fronts;
  const scratchSize = KERNEL_SCRATCH + roundUp(tallest * (tallest + 1), 8);
  const size = fronts.factorAt[fronts.supernodes];
  const fixed = roundUp(2 * fronts.n, 8) + roundUp(size, 8);
  const room = Math.min((Math.min(physicalMemory(), setup.maxMemory) - peakBytes) / 8, LONGEST_HEAP) - fixed;
  const threads = Math.min(plan.threads, Math.floor(room / scratchSize));
  if (threads < 1) {
    const bytes = peakBytes + 8 * (fixed + scratchSize);
    const message = `The selected inverse and its factor need ${formatBytes(bytes)}, more than the host, maxMemory or the longest array allows.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }

  const leased = lease(setup.backend, fixed + threads * scratchSize);
  try {
    const { heap, start } = leased;
    const memory: InverseMemory = {
      heap: heap.shared,
      fronts,
      frontOf: sharedCopy(frontsOfPivots(fronts)),
      pivots: unit ? start : NONE,
      entries: start + roundUp(2 * fronts.n, 8),
      scratch: start + fixed,
      scratchSize,
    };
    heap.doubles.set(factors.diagonal(), start);
    if (dynamic) copySettled(storage, factors, fronts, heap, memory.entries);
    const context = { memory, factor: dynamic ? undefined : { heap: storage.memory.heap, at: arena.factor } };
    const run = { program: 'inverseProgram', context, threads, runtime: setup.runtime, signal };
    const milliseconds = (2 * fronts.totalCost) / FLOPS_A_MILLISECOND;
    const kernels = () => inverseProgram(context, 0, heap);
    yield* graphSteps(graph, run, { kernels, stays: plan.small, milliseconds, longestTask: milliseconds / 4 });
    const budget = { bytes: peakBytes + 8 * fixed, maxMemory: setup.maxMemory };
    const inverse = new SelectedInverse(leased, memory, solver.scaling?.rows, budget);
    if (firstNotFinite(inverse.diagonal) < 0) return inverse;
    throw overflowed();
  } catch (error) {
    release(leased);
    throw error;
  }
}
