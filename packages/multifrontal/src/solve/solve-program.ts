// The codelets of a solve. plan/solve-graph.ts describes X, whose rows hold `width` right-hand sides each.
import { GATHER, type HeapView, MAX_WIDTH, SCATTER_ADD } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { type FactorMemory, Workspace } from '../numeric/workspace';
import { panelWidthOf } from '../plan/fronts';
import { updateCount } from '../plan/tree';
import { BatchSubstitution } from './batch-substitution';
import { type Substitution, VectorSubstitution } from './substitution';

/** The passes of a solve: with L, with D, with Lᵀ. DIAGONAL also zeroes the rows of a Schur complement. */
export const FORWARD = 1;
export const DIAGONAL = 2;
export const BACKWARD = 4;
export const ALL_PASSES = FORWARD | DIAGONAL | BACKWARD;

export interface SolveContext {
  memory: FactorMemory;
  bufferAt: Int32Array;
  /** 1, or whole strips. */
  width: number;
  passes: number;
}

class Sweeps {
  private readonly vector: VectorSubstitution;
  private readonly batch: BatchSubstitution;

  constructor(
    private readonly space: Workspace,
    private readonly context: SolveContext,
  ) {
    this.vector = new VectorSubstitution(space);
    this.batch = new BatchSubstitution(space);
  }

  forward(from: number, to: number): void {
    const { bufferAt, width, passes } = this.context;
    const { doubles, arena, fronts } = this.space;
    if (!(passes & FORWARD)) return;
    for (let s = from; s < to; s++) {
      const buffer = arena.work + bufferAt[s] * width;
      if (bufferAt[s] >= 0) doubles.fill(0, buffer, buffer + updateCount(fronts, s) * width);
    }
    for (let s = from; s < to; s++) {
      if (fronts.lowest[s] < from) this.handOver(SCATTER_ADD, s);
      if (s !== fronts.schur) this.substitutionFor(s).forward(s, width);
    }
  }

  backward(from: number, to: number): void {
    const { width, passes } = this.context;
    const { doubles, arena, fronts } = this.space;
    if (!(passes & (DIAGONAL | BACKWARD))) return;
    const divides = (passes & DIAGONAL) !== 0 && this.space.method !== 'cholesky';
    for (let s = to - 1; s >= from; s--) {
      if (s !== fronts.schur) this.substitutionFor(s).backward(s, width, divides, (passes & BACKWARD) !== 0);
      else if (passes & DIAGONAL) doubles.fill(0, arena.work + fronts.first[s] * width, arena.work + fronts.n * width);
      if (fronts.lowest[s] < from) this.handOver(GATHER, s);
    }
  }

  private substitutionFor(s: number): Substitution {
    return this.context.width === 1 && panelWidthOf(this.space.fronts, s) <= MAX_WIDTH ? this.vector : this.batch;
  }

  /** Empties, or fills, the buffers of the children of s. */
  private handOver(mode: number, s: number): void {
    const { bufferAt, width } = this.context;
    const { kernels, arena, fronts } = this.space;
    const { lowest, n, strip } = fronts;
    for (let child = s - 1; child >= lowest[s]; child = lowest[child] - 1) {
      if (bufferAt[child] < 0) continue;
      const table = arena.handover + bufferAt[child] - n;
      const buffer = arena.work + bufferAt[child] * width;
      kernels.moveRows(mode, arena.work, width, table, updateCount(fronts, child), buffer, strip, width);
    }
  }
}

export function solveProgram(context: SolveContext, worker: number, view?: HeapView): Record<string, Kernel> {
  const sweeps = new Sweeps(new Workspace(context.memory, worker, view), context);
  return {
    forward: (a, at) => sweeps.forward(a[at] | 0, a[at + 1] | 0),
    backward: (a, at) => sweeps.backward(a[at] | 0, a[at + 1] | 0),
  };
}
