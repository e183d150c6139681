// The codelets of a solve. plan/solve-ranges.ts describes X, whose rows hold `width` right-hand sides each.

import { GATHER, type HeapView, NONE, SCATTER_ADD } from '@taskfront/dense';
import { compiled, functionsOf, type real } from '@taskfront/loops';
import { type Kernel, keysOf } from '@taskfront/runtime';
import { childBefore, lastChild, pivotCount, updateCount } from '../analysis/tree';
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
  /** The address of one right-hand side in the caller's order, or NONE; and whether each range puts and takes its own rows. */
  staged: number;
  movesRows: boolean;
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

  /** Unless it `substitutes`, the one front is left to its tiles. */
  forward(from: number, to: number, substitutes: boolean): void {
    const { width, passes, movesRows } = this.context;
    const { bufferAt } = this.space.data;
    const { doubles, fronts } = this.space;
    const { x } = this.direction;
    if (!(passes & FORWARD)) return;
    if (movesRows) this.put(fronts.first[from], fronts.first[to]);
    for (let s = from; s < to; s++) {
      const buffer = x + bufferAt[s] * width;
      if (bufferAt[s] >= 0) doubles.fill(0, buffer, buffer + updateCount(fronts, s) * width);
    }
    for (let s = from; s < to; s++) {
      if (fronts.lowest[s] < from) this.handOver(SCATTER_ADD, s, x);
      if (s === fronts.schur || !substitutes) continue;
      const front = this.front.open(s);
      this.up(front, 0, front.candidates, front.updates);
    }
  }

  backward(from: number, to: number, substitutes: boolean): void {
    const { width, passes, movesRows } = this.context;
    const { doubles, fronts } = this.space;
    const { y } = this.direction;
    if (!(passes & (DIAGONAL | BACKWARD))) return;
    for (let s = to - 1; s >= from; s--) {
      if (s === fronts.schur) {
        if (passes & DIAGONAL) doubles.fill(0, y + fronts.first[s] * width, y + fronts.n * width);
      } else if (substitutes) {
        const front = this.front.open(s);
        this.down(front, 0, front.candidates, front.updates, passes);
      }
      if (fronts.lowest[s] < from) this.handOver(GATHER, s, y);
    }
    if (movesRows) this.take(fronts.first[from], fronts.first[to]);
  }

  /** Before the tiles of front s go down. A 2×2 pivot may lie in two of them. */
  divide(s: number): void {
    const front = this.front.open(s);
    if (this.context.passes & DIAGONAL) this.down(front, 0, front.candidates, 0, DIAGONAL);
  }

  /** Tile (i, j) of front s, as plan/solve-graph.ts counts them. The last block of candidates takes those that were delayed. */
  tile(pass: number, s: number, size: number, i: number, j: number): void {
    const { width, passes } = this.context;
    const front = this.front.open(s);
    const { candidates, padded } = front;
    const blocks = Math.ceil(pivotCount(this.space.fronts, s) / size);
    const from = j * size;
    const to = j + 1 < blocks ? from + size : candidates;
    const solved = Math.min(to, front.pivots);
    const row = i < blocks ? i * size : padded + (i - blocks) * size;
    const rowEnd = i + 1 === blocks ? candidates : Math.min(row + size, padded + front.updates);
    if (!(passes & pass)) return;
    if (i === j && pass === FORWARD) this.up(front, from, to, 0);
    else if (i === j) this.down(front, from, to, 0, BACKWARD);
    else if (solved <= from) return;
    else if (pass === FORWARD && width === 1) this.vector.forwardBelow(front, from, solved, row, rowEnd);
    else if (pass === FORWARD) this.batch.forwardBelow(front, from, solved, row, rowEnd);
    else if (width === 1) this.vector.backwardBelow(front, from, solved, row, rowEnd);
    else this.batch.backwardBelow(front, from, solved, row, rowEnd);
  }

  /** Fills the rows of these pivots from the staged vector. The double after it becomes 1 if one is not finite. */
  put(from: number, to: number): void {
    const { doubles, integers, arena, fronts } = this.space;
    const { staged } = this.context;
    const { up, x } = this.direction;
    if (staged === NONE) return;
    const indices = arena.indexOf + up * fronts.n;
    const scales = arena.scales + up * fronts.n;
    for (let k = from; k < to; k++) {
      const value = doubles[staged + integers[indices + k]];
      if (!Number.isFinite(value)) doubles[staged + fronts.n] = 1;
      doubles[x + k] = value;
    }
    for (let k = from; fronts.dynamic && k < to; k++) doubles[x + k] = doubles[x + k] * doubles[scales + k];
  }

  /** Their solutions replace it, and are checked likewise. */
  take(from: number, to: number): void {
    const { doubles, integers, arena, fronts } = this.space;
    const { staged } = this.context;
    const { down, y } = this.direction;
    const { dynamic, n } = fronts;
    if (staged === NONE) return;
    const indices = arena.indexOf + down * n;
    const scales = arena.scales + down * n;
    for (let k = from; k < to; k++) {
      const value = dynamic ? doubles[y + k] * doubles[scales + k] : doubles[y + k];
      if (!Number.isFinite(value)) doubles[staged + n] = 1;
      doubles[staged + integers[indices + k]] = value;
    }
  }

  /** Solves with small blocks, from one to another in either direction. */
  blocks(from: number, last: number): void {
    const { transposed } = this.context;
    const { lowest } = this.space.fronts;
    for (let block = from; transposed ? block <= last : block >= last; block += transposed ? 1 : -1) {
      const root = this.coupling.roots[block];
      if (transposed) this.couple(block);
      this.forward(lowest[root], root + 1, true);
      this.backward(lowest[root], root + 1, true);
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

  private up(front: Front, from: number, to: number, updates: number): void {
    if (this.context.width === 1) this.vector.forward(front, from, to, updates);
    else this.batch.forward(front, from, to, updates);
  }

  private down(front: Front, from: number, to: number, updates: number, passes: number): void {
    const divides = (passes & DIAGONAL) !== 0 && hasUnitDiagonal(front.fronts);
    const substitutes = (passes & BACKWARD) !== 0;
    if (this.context.width === 1) this.vector.backward(front, from, to, updates, divides, substitutes);
    else this.batch.backward(front, from, to, updates, divides, substitutes);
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
  Divide,
  ForwardTile,
  BackwardTile,
  Put,
  Take,
}

// biome-ignore format: a table
function runSweep(sweeps: Sweeps, task: SolveTask, a: number, b: number, c: number, d: number): void {
  switch (task) {
    case SolveTask.Forward: sweeps.forward(a, b, c === 1); break;
    case SolveTask.Backward: sweeps.backward(a, b, c === 1); break;
    case SolveTask.Blocks: sweeps.blocks(a, b); break;
    case SolveTask.Couple: sweeps.couple(a); break;
    case SolveTask.Divide: sweeps.divide(a); break;
    case SolveTask.ForwardTile: sweeps.tile(FORWARD, a, b, c, d); break;
    case SolveTask.BackwardTile: sweeps.tile(BACKWARD, a, b, c, d); break;
    case SolveTask.Put: sweeps.put(a, b); break;
    case SolveTask.Take: sweeps.take(a, b); break;
  }
}

const LOOPS = compiled({ openSweeps, runSweep });

export function solveProgram(context: SolveContext, worker: number, view?: HeapView): Record<string, Kernel> {
  const [loops, space] = openWorkspace(context.memory, worker, view);
  const sweeps = loops.call(LOOPS.openSweeps, space, context);
  const { runSweep } = functionsOf(LOOPS, loops.exports);
  const pager = openPager(context.memory, worker, view, [loops, space]);
  const stretch = context.stretch as Stretch;
  // A task with fewer arguments ignores the rest.
  const codelet =
    (task: SolveTask): Kernel =>
    (a, at) =>
      runSweep(sweeps, task, a[at] | 0, a[at + 1] | 0, a[at + 2] | 0, a[at + 3] | 0);
  return {
    forward: codelet(SolveTask.Forward),
    backward: codelet(SolveTask.Backward),
    blocks: codelet(SolveTask.Blocks),
    couple: codelet(SolveTask.Couple),
    divide: codelet(SolveTask.Divide),
    forwardTile: codelet(SolveTask.ForwardTile),
    backwardTile: codelet(SolveTask.BackwardTile),
    put: codelet(SolveTask.Put),
    take: codelet(SolveTask.Take),
    read: (a, at) => pager?.beginRead(stretch, a[at] | 0, a[at + 1], a[at + 2]),
    await: (a, at) => pager?.endRead(stretch, a[at] | 0, a[at + 1], a[at + 2]),
  };
}

export const SOLVE_PROGRAM = keysOf({ solveProgram }).solveProgram;
