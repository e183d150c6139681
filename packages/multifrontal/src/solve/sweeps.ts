// The codelets of a solve. plan/solve-graph.ts describes X, whose rows hold `width` right-hand sides each.

import { GATHER, type HeapView, SCATTER_ADD } from '@taskfront/dense';
import { compiled, functionsOf, type real } from '@taskfront/loops';
import { type Kernel, keysOf } from '@taskfront/runtime';
import { childBefore, lastChild, updateCount } from '../analysis/tree';
import { BatchSubstitution } from '../numeric/batch-substitution';
import { BACKWARD, DIAGONAL, FORWARD } from '../numeric/engine';
import { type Direction, VectorSubstitution } from '../numeric/substitution';
import { hasUnitDiagonal } from '../plan/layout';
import { type Coupling, couplingIn } from '../store/coupling';
import type { Front } from '../store/front';
import { openPager } from '../store/pager';
import { type FactorMemory, openWorkspace, type Stretch, type Workspace } from '../store/workspace';

interface SolveSettings {
  /** See Store.tall, which is unset if the size is 0. */
  tallAt: real;
  tallSize: number;
  /** The blocks that have a Coupling. */
  blocks: number;
  /** The address of X for the way up, and for the way down. */
  x: number;
  y: number;
  /** 1, or whole strips. */
  width: number;
  passes: number;
  transposed: boolean;
}

interface SolveContext extends SolveSettings {
  memory: FactorMemory;
  /** Set out-of-core. */
  stretch?: Stretch;
}

class Sweeps {
  private readonly front: Front;
  private readonly direction: Direction;
  private readonly vector: VectorSubstitution;
  private readonly batch: BatchSubstitution;
  private readonly coupling: Coupling;

  constructor(
    private readonly space: Workspace,
    private readonly context: SolveSettings,
  ) {
    const { x, y, width, tallAt, tallSize, transposed } = context;
    const { arena, fronts } = space;
    const other = fronts.sides - 1;
    const scratch = tallSize > 0 ? space.inRoom(tallAt) + space.worker * tallSize : space.stack;
    const up = transposed ? other : 0;
    const direction: Direction = { up, down: other - up, x, y, width, scratch };
    this.direction = direction;
    this.front = space.createFront();
    this.vector = new VectorSubstitution(space, direction);
    this.batch = new BatchSubstitution(space, direction);
    this.coupling = couplingIn(space.integers, arena.coupling, context.blocks);
  }

  forward(from: number, to: number): void {
    const { width, passes } = this.context;
    const { bufferAt } = this.space.data;
    const { doubles, fronts } = this.space;
    const { x } = this.direction;
    if (!(passes & FORWARD)) return;
    for (let s = from; s < to; s++) {
      const buffer = x + bufferAt[s] * width;
      if (bufferAt[s] >= 0) doubles.fill(0, buffer, buffer + updateCount(fronts, s) * width);
    }
    for (let s = from; s < to; s++) {
      if (fronts.lowest[s] < from) this.handOver(SCATTER_ADD, s, x);
      if (s === fronts.schur) continue;
      if (width === 1) this.vector.forward(this.front.open(s));
      else this.batch.forward(this.front.open(s));
    }
  }

  backward(from: number, to: number): void {
    const { width, passes } = this.context;
    const { doubles, fronts } = this.space;
    const { y } = this.direction;
    if (!(passes & (DIAGONAL | BACKWARD))) return;
    const divides = (passes & DIAGONAL) !== 0 && hasUnitDiagonal(fronts);
    const substitutes = (passes & BACKWARD) !== 0;
    for (let s = to - 1; s >= from; s--) {
      if (s === fronts.schur) {
        if (passes & DIAGONAL) doubles.fill(0, y + fronts.first[s] * width, y + fronts.n * width);
      } else if (width === 1) this.vector.backward(this.front.open(s), divides, substitutes);
      else this.batch.backward(this.front.open(s), divides, substitutes);
      if (fronts.lowest[s] < from) this.handOver(GATHER, s, y);
    }
  }

  /** Solves with small blocks, from one to another in either direction. */
  blocks(from: number, last: number): void {
    const { transposed } = this.context;
    const { lowest } = this.space.fronts;
    for (let block = from; transposed ? block <= last : block >= last; block += transposed ? 1 : -1) {
      const root = this.coupling.roots[block];
      if (transposed) this.couple(block);
      this.forward(lowest[root], root + 1);
      this.backward(lowest[root], root + 1);
      if (!transposed) this.couple(block);
    }
  }

  /** Applies the entries above a block: after it is solved for, or, transposed, before. */
  couple(block: number): void {
    const { start, entries } = this.coupling;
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
    const { width } = this.context;
    const { bufferAt } = this.space.data;
    const { kernels, arena, fronts } = this.space;
    const { lowest, n, strip } = fronts;
    for (let child = lastChild(lowest, s); child >= 0; child = childBefore(lowest, s, child)) {
      if (bufferAt[child] < 0) continue;
      const table = arena.handover + bufferAt[child] - n;
      kernels.moveRows(mode, x, width, table, updateCount(fronts, child), x + bufferAt[child] * width, strip, width);
    }
  }
}

const openSweeps = (space: Workspace, settings: SolveSettings): Sweeps => new Sweeps(space, settings);

enum SolveTask {
  Forward,
  Backward,
  Blocks,
  Couple,
}

function runSweep(sweeps: Sweeps, task: SolveTask, a: number, b: number): void {
  if (task === SolveTask.Forward) sweeps.forward(a, b);
  else if (task === SolveTask.Backward) sweeps.backward(a, b);
  else if (task === SolveTask.Blocks) sweeps.blocks(a, b);
  else sweeps.couple(a);
}

const LOOPS = compiled({ openSweeps, runSweep });

export function solveProgram(context: SolveContext, worker: number, view?: HeapView): Record<string, Kernel> {
  const [loops, space] = openWorkspace(context.memory, worker, view);
  const sweeps = loops.call(LOOPS.openSweeps, space, context);
  const { runSweep } = functionsOf(LOOPS, loops.exports);
  const pager = openPager(context.memory, worker, view, [loops, space]);
  const stretch = context.stretch as Stretch;
  const codelet =
    (task: SolveTask): Kernel =>
    (a, at) =>
      runSweep(sweeps, task, a[at] | 0, a[at + 1] | 0);
  return {
    forward: codelet(SolveTask.Forward),
    backward: codelet(SolveTask.Backward),
    blocks: codelet(SolveTask.Blocks),
    couple: codelet(SolveTask.Couple),
    read: (a, at) => pager?.beginRead(stretch, a[at] | 0, a[at + 1], a[at + 2]),
    await: (a, at) => pager?.endRead(stretch, a[at] | 0, a[at + 1], a[at + 2]),
  };
}

export const SOLVE_PROGRAM = keysOf({ solveProgram }).solveProgram;
