// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
import { KERNEL_SCRATCH, type Lease, lease, NONE, release, roundUp } from '@taskfront/dense';
import { formatBytes, invalid, TaskfrontError, warnOfExtraArguments } from '@taskfront/errors';
import { graphSteps, physicalMemory, type Steps, sharedArray, sharedCopy } from '@taskfront/runtime';
import { firstNotFinite, invert, refilledOut, type SparseMatrix } from '@taskfront/sparse';
import { withLoopsNow } from '../analysis/pooled-loops';
import { frontsOfPivots } from '../analysis/tree';
import { FLOPS_A_MILLISECOND, hasUnitDiagonal } from '../plan/layout';
import { warnIfPastLimit } from '../plan/limits';
import { LONGEST_HEAP } from '../plan/setup';
import { segmentTableSize } from '../plan/sizes';
import { recordSolve } from '../plan/solve-graph';
import { planSolve } from '../plan/solve-ranges';
import type { Factorization } from '../solve/factorization';
import { overflowed } from '../solve/sides';
import type { Front } from '../store/front';
import { bring } from '../store/paged';
import { placeRanges } from '../store/segments';
import { ENTRY_BYTES, matrixOfEntries } from './parts';
import { copySettled, settledFronts } from './settled';
import { frontOfInverse, INVERSE_PROGRAM, type InverseMemory } from './takahashi';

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
    this.#front = frontOfInverse(memory);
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

export function* invertSelected(factor: Factorization, signal?: AbortSignal): Steps<SelectedInverse> {
  const { engine, setup } = factor;
  const { store } = engine;
  if (!factor.matrix.symmetric || !store)
    throw invalid("The selected inverse needs a symmetric matrix, and kind: 'cholesky' or 'ldl'.");
  if (factor.zeros(0).length > 0) throw new TaskfrontError('SINGULAR', 'The matrix is singular, so it has no inverse.');
  const { plan } = store;
  const { dynamic } = store.fronts;
  const fronts = dynamic ? settledFronts(store, engine) : store.fronts;
  const isCopied = dynamic || store.file !== undefined;
  const graph = withLoopsNow(fronts.supernodes, (loops) =>
    recordSolve(loops, fronts, planSolve(loops, fronts, undefined, false)),
  );
  const { peakBytes } = factor.figures;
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
    const entries = start + roundUp(2 * fronts.n, 8);
    const memory: InverseMemory = {
      heap: heap.shared,
      fronts,
      frontOf: sharedCopy(frontsOfPivots(fronts)),
      pivots: hasUnitDiagonal(store.fronts) ? start : NONE,
      segments: sharedArray(Float64Array, segmentTableSize(fronts.rangeStart.length - 1)),
      scratch: start + fixed,
      scratchSize,
    };
    placeRanges(memory.segments, fronts, entries);
    heap.doubles.set(engine.diagonal(), start);
    if (dynamic) {
      heap.doubles.fill(0, entries, entries + size);
      copySettled(store, frontOfInverse(memory), heap);
    }
    for (let s = 0, front = store.createFront(); isCopied && !dynamic && s < fronts.supernodes; s++) {
      const { start, size } = bring(store, front, s);
      heap.doubles.set(store.view.doubles.subarray(start, start + size), entries + fronts.factorAt[s]);
    }
    const context = { memory, factor: isCopied ? undefined : { heap: store.memory.heap, segments: store.segments } };
    const run = { program: INVERSE_PROGRAM, context, threads, runtime: setup.runtime, signal };
    const milliseconds = (2 * fronts.totalCost) / FLOPS_A_MILLISECOND;
    yield* graphSteps(graph, run, { own: heap, stays: plan.small, milliseconds, longestTask: milliseconds / 4 });
    const budget = { bytes: peakBytes + 8 * fixed, maxMemory: setup.maxMemory };
    const inverse = new SelectedInverse(leased, memory, factor.scaling?.rows, budget);
    if (firstNotFinite(inverse.diagonal) < 0) return inverse;
    throw overflowed();
  } catch (error) {
    release(leased);
    throw error;
  }
}
