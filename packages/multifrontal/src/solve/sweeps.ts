// The codelets of a solve. fronts/solve-graph.ts describes X, whose rows hold `width` right-hand sides each.
import { GATHER, type HeapView, SCATTER_ADD } from '@taskfront/dense';
import type { Kernel } from '@taskfront/runtime';
import { childBefore, lastChild, updateCount } from '../analysis/tree';
import type { Front } from '../fronts/front';
import type { Storage } from '../fronts/storage';
import { type FactorMemory, Workspace } from '../fronts/workspace';
import type { Coupling } from '../methods/lu/coupling';
import { BatchSubstitution } from './batch-substitution';
import { type Direction, type Substitution, VectorSubstitution } from './substitution';

/** The passes of a solve: with L, with D, with U. DIAGONAL also zeroes the rows of a Schur complement. */
export const FORWARD = 1;
export const DIAGONAL = 2;
export const BACKWARD = 4;
export const ALL_PASSES = FORWARD | DIAGONAL | BACKWARD;

export interface SolveContext {
  memory: FactorMemory;
  bufferAt: Int32Array;
  tall: Storage['tall'];
  coupling: Coupling | undefined;
  /** The address of X for the way down. */
  y: number;
  /** 1, or whole strips. */
  width: number;
  passes: number;
  transposed: boolean;
}

class Sweeps {
  private readonly front: Front;
  private readonly direction: Direction;
  private readonly substitution: Substitution;

  constructor(
    private readonly space: Workspace,
    private readonly context: SolveContext,
    worker: number,
  ) {
    const { y, width, tall, transposed } = context;
    const { arena, fronts } = space;
    const other = fronts.sides - 1;
    const scratch = tall ? arena.factor + tall.at + worker * tall.size : space.stack;
    this.direction = { up: transposed ? other : 0, down: transposed ? 0 : other, x: arena.work, y, width, scratch };
    this.front = space.createFront();
    this.substitution = new (width === 1 ? VectorSubstitution : BatchSubstitution)(space, this.direction);
  }

  forward(from: number, to: number): void {
    const { bufferAt, width, passes } = this.context;
    const { doubles, fronts } = this.space;
    const { x } = this.direction;
    if (!(passes & FORWARD)) return;
    for (let s = from; s < to; s++) {
      const buffer = x + bufferAt[s] * width;
      if (bufferAt[s] >= 0) doubles.fill(0, buffer, buffer + updateCount(fronts, s) * width);
    }
    for (let s = from; s < to; s++) {
      if (fronts.lowest[s] < from) this.handOver(SCATTER_ADD, s, x);
      if (s !== fronts.schur) this.substitution.forward(this.front.open(s));
    }
  }

  backward(from: number, to: number): void {
    const { width, passes } = this.context;
    const { doubles, fronts, shape } = this.space;
    const { y } = this.direction;
    if (!(passes & (DIAGONAL | BACKWARD))) return;
    const divides = (passes & DIAGONAL) !== 0 && shape.unit;
    for (let s = to - 1; s >= from; s--) {
      if (s !== fronts.schur) this.substitution.backward(this.front.open(s), divides, (passes & BACKWARD) !== 0);
      else if (passes & DIAGONAL) doubles.fill(0, y + fronts.first[s] * width, y + fronts.n * width);
      if (fronts.lowest[s] < from) this.handOver(GATHER, s, y);
    }
  }

  /** Solves with small blocks, from one to another in either direction. */
  blocks(from: number, last: number): void {
    const { coupling, transposed } = this.context;
    const { lowest } = this.space.fronts;
    for (let block = from; transposed ? block <= last : block >= last; block += transposed ? 1 : -1) {
      const root = (coupling as Coupling).roots[block];
      if (transposed) this.couple(block);
      this.forward(lowest[root], root + 1);
      this.backward(lowest[root], root + 1);
      if (!transposed) this.couple(block);
    }
  }

  /** Applies the entries above a block: after it is solved for, or, transposed, before. */
  couple(block: number): void {
    const { start, entries } = this.context.coupling as Coupling;
    const { doubles, arena, fronts } = this.space;
    const { up, down, x, y, width } = this.direction;
    for (let e = 3 * start[block], end = 3 * start[block + 1]; e < end; e += 3) {
      const rowScale = doubles[arena.scales + entries[e]];
      const value =
        doubles[arena.values + entries[e + 2]] * rowScale * doubles[arena.scales + fronts.n + entries[e + 1]];
      const target = x + entries[e + up] * width;
      const source = y + entries[e + down] * width;
      for (let c = 0; c < width; c++) doubles[target + c] -= value * doubles[source + c];
    }
  }

  /** Empties, or fills, the buffers of the children of s. */
  private handOver(mode: number, s: number, x: number): void {
    const { bufferAt, width } = this.context;
    const { kernels, arena, fronts } = this.space;
    const { lowest, n, strip } = fronts;
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      if (bufferAt[child] < 0) continue;
      const table = arena.handover + bufferAt[child] - n;
      kernels.moveRows(mode, x, width, table, updateCount(fronts, child), x + bufferAt[child] * width, strip, width);
    }
  }
}

export function solveProgram(context: SolveContext, worker: number, view?: HeapView): Record<string, Kernel> {
  const sweeps = new Sweeps(new Workspace(context.memory, worker, view), context, worker);
  return {
    forward: (a, at) => sweeps.forward(a[at] | 0, a[at + 1] | 0),
    backward: (a, at) => sweeps.backward(a[at] | 0, a[at + 1] | 0),
    blocks: (a, at) => sweeps.blocks(a[at] | 0, a[at + 1] | 0),
    couple: (a, at) => sweeps.couple(a[at] | 0),
  };
}
