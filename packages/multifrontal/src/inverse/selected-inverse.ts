import { KERNEL_SCRATCH, type Lease, lease, NONE, physicalMemory, release, roundUp } from '@taskfront/dense';
import { formatBytes, invalid, TaskfrontError } from '@taskfront/errors';
import { runGraph, runGraphSync, sharedCopy } from '@taskfront/runtime';
import type { SparseMatrix } from '@taskfront/sparse';
import type { Solver } from '../driver/solver';
import type { Steps } from '../driver/steps';
import { addressOf, heightOf } from '../plan/addresses';
import { frontsOfPivots } from '../plan/tree';
import { everyEntry, matrixOfEntries } from '../results/parts';
import { finalOrder, inertiaOf } from '../results/pivots';
import { overflowed } from '../solve/solve';
import { firstNotFinite } from '../solve/vectors';
import { type InverseMemory, inverseProgram } from './takahashi';

/** The entries of A⁻¹ on the pattern of L, which includes that of A. It outlives its factor. */
export class SelectedInverse {
  readonly diagonal: Float64Array;
  #lease: Lease | undefined;
  #memory: InverseMemory | undefined;
  readonly #pivotOf: Int32Array;
  readonly #scale: Float64Array | undefined;

  /** @internal */
  constructor(leased: Lease, memory: InverseMemory, { storage, scale }: Solver) {
    this.#lease = leased;
    this.#memory = memory;
    this.#pivotOf = storage.pivotOf.slice();
    this.#scale = scale;
    this.diagonal = new Float64Array(memory.fronts.n);
    for (let k = 0; k < memory.fronts.n; k++) {
      const i = memory.fronts.perm[k];
      this.diagonal[i] = this.#unscaled(memory.entries + addressOf(memory.fronts, memory.frontOf[k], k, k), i, i);
    }
  }

  /** Entry (i, j) of A⁻¹, or undefined where it was not computed. */
  get(i: number, j: number): number | undefined {
    const memory = this.#open();
    const [a, b] = [i, j].map((index) => {
      if (Number.isInteger(index) && index >= 0 && index < memory.fronts.n) return this.#pivotOf[index];
      throw invalid(`An index must be a whole number from 0 to ${memory.fronts.n - 1}, not ${String(index)}.`);
    });
    const address = addressOf(memory.fronts, memory.frontOf[Math.min(a, b)], Math.max(a, b), Math.min(a, b));
    return address === NONE ? undefined : this.#unscaled(memory.entries + address, i, j);
  }

  /** All that was computed, as a symmetric matrix in the caller's numbering. */
  toSparse(): SparseMatrix {
    const { fronts, entries } = this.#open();
    return matrixOfEntries(fronts.n, true, (add) =>
      everyEntry(fronts, entries, (row, col, address) => {
        const i = fronts.perm[row];
        const j = fronts.perm[col];
        add(Math.max(i, j), Math.min(i, j), this.#unscaled(address, i, j));
      }),
    );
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

  #unscaled(address: number, i: number, j: number): number {
    const value = (this.#lease as Lease).heap.doubles[address];
    return this.#scale ? value * this.#scale[i] * this.#scale[j] : value;
  }
}

export function* invertSelected(solver: Solver): Steps<SelectedInverse> {
  const { storage } = solver;
  const { fronts, plan, setup, arena, graphs } = storage;
  if (inertiaOf(solver).zero > 0) throw new TaskfrontError('SINGULAR', 'The matrix is singular, so it has no inverse.');
  let tallest = 0;
  for (let s = 0; s < fronts.supernodes; s++) tallest = Math.max(tallest, heightOf(fronts, s));
  const scratchSize = KERNEL_SCRATCH + roundUp(tallest * (tallest + 1), 8);
  const size = fronts.factorAt[fronts.supernodes];
  const fixed = roundUp(2 * fronts.n, 8) + roundUp(size, 8);
  const room = (Math.min(physicalMemory(), setup.maxMemory) - plan.peakBytes) / 8 - fixed;
  const threads = Math.min(plan.threads, Math.floor(room / scratchSize));
  if (threads < 1) {
    const bytes = plan.peakBytes + 8 * (fixed + scratchSize);
    const message = `The selected inverse and its factor need ${formatBytes(bytes)}, more than the host or maxMemory allows.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }

  const leased = lease(setup.backend, fixed + threads * scratchSize);
  try {
    const { heap, start } = leased;
    const memory: InverseMemory = {
      heap: heap.shared,
      fronts,
      frontOf: sharedCopy(frontsOfPivots(fronts)),
      order: plan.method === 'pivoted' ? sharedCopy(finalOrder(storage)) : undefined,
      pivots: plan.method === 'cholesky' ? NONE : start,
      entries: start + roundUp(2 * fronts.n, 8),
      scratch: start + fixed,
      scratchSize,
    };
    heap.doubles.set(storage.view.doubles.subarray(arena.pivots, arena.pivots + 2 * fronts.n), start);
    const context = { memory, factor: { heap: storage.memory.heap, at: arena.factor } };
    const run = { module: 'codelets', program: 'inverseProgram', context, threads, runtime: setup.runtime };
    yield {
      here: () => runGraphSync(graphs.solve, () => inverseProgram(context, 0, heap), context),
      elsewhere: !plan.small && (() => runGraph(graphs.solve, run)),
    };
    const inverse = new SelectedInverse(leased, memory, solver);
    if (firstNotFinite(inverse.diagonal) < 0) return inverse;
    throw overflowed();
  } catch (error) {
    release(leased);
    throw error;
  }
}
