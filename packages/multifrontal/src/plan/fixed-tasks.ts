// The partial factorization of one blocked front whose pivots keep their order, as the sequential algorithm.
// The runtime finds the parallelism.

import { roundUp } from '@taskfront/dense';
import { real } from '@taskfront/loops';
import { Integers, type TaskList } from '@taskfront/runtime';
import type { AssemblyTasks } from './assembly-tasks';
import { Grid } from './grid';
import { CALL_COST, MOVE_COST } from './layout';
import { Codelet, handleToPanels, writePivots } from './recording';

/** The column Cholesky of a diagonal tile runs at about this fraction of the speed of an update. */
const DIAGONAL_SPEED = 0.5;

const factorizeCost = (grid: Grid, j: number): real =>
  CALL_COST + (real(grid.pivotsIn(j)) * grid.rowsIn(j) * grid.rowsIn(j)) / 3 / DIAGONAL_SPEED;
const solveCost = (grid: Grid, i: number, j: number): real =>
  CALL_COST + real(grid.rowsIn(i)) * grid.pivotsIn(j) * (2 * grid.columnsIn(j) - grid.pivotsIn(j));
const updateCost = (grid: Grid, k: number, i: number, j: number): real =>
  CALL_COST + real(k === i ? 1 : 2) * grid.rowsIn(k) * grid.columnsIn(i) * grid.pivotsIn(j);

export class FixedTasks {
  private readonly grid: Grid;
  private readonly tasks: TaskList;
  /** By block row: the handle of the pivot columns that are being eliminated, in L. */
  private readonly column: Integers = new Integers();
  /** The handle of their D. */
  private diagonal = 0;

  constructor(private readonly assembly: AssemblyTasks) {
    this.grid = new Grid(assembly.fronts);
    this.tasks = assembly.tasks;
  }

  /** Without `eliminates` it only takes the slots, and returns about how many tasks it left out. */
  submit(front: number, eliminates: boolean): real {
    const { assembly } = this;
    const grid = this.grid.open(front);
    const { blocks, supernodeBlocks, panels } = grid;
    this.submitExtendAdds();
    if (front === grid.fronts.schur) return 0;
    if (!eliminates) return (cube(blocks + 1) - cube(blocks + 1 - panels)) / 6;
    if (assembly.schedule.barriers) this.submitBarrier();
    this.column.reset(blocks);
    for (let j = 0; j < supernodeBlocks; j++) this.submitColumn(j);
    if (supernodeBlocks < panels) this.submitBorder(supernodeBlocks);
    if (assembly.schedule.barriers) this.submitBarrier();
    return 0;
  }

  private submitColumn(j: number): void {
    const { assembly, grid, tasks, column } = this;
    for (let i = j; i < grid.blocks; i++) column.at[i] = assembly.tile(i, j);
    this.findsPivots(j).submit(Codelet.Factorize, factorizeCost(grid, j));
    for (let i = j + 1; i < grid.blocks; i++) {
      tasks.reads(column.at[j]).writes(column.at[i]);
      this.usesPivots()
        .pass(i)
        .pass(j)
        .submit(Codelet.Solve, solveCost(grid, i, j));
    }
    this.submitUpdates(Codelet.Update, j);
  }

  /** The border's pivot columns move to L, as tiles of their own. The rest of it stays, as part of the update. */
  private submitBorder(b: number): void {
    const { assembly, grid, tasks, column } = this;
    for (let i = b; i < grid.blocks; i++) {
      column.at[i] = this.handleInFactor(i, b);
      tasks.reads(assembly.tile(i, b)).writes(column.at[i]).pass(grid.front).pass(i);
      tasks.submit(Codelet.Rearrange, CALL_COST + MOVE_COST * grid.rowsIn(i) * grid.pivotsIn(b));
    }
    this.findsPivots(b).writes(assembly.tile(b, b)).submit(Codelet.BorderFactorize, factorizeCost(grid, b));
    for (let i = b + 1; i < grid.blocks; i++) {
      tasks.reads(column.at[b]).writes(column.at[i]).writes(assembly.tile(i, b));
      this.usesPivots()
        .pass(i)
        .pass(b)
        .submit(Codelet.BorderSolve, solveCost(grid, i, b));
    }
    this.submitUpdates(Codelet.BorderUpdate, b);
  }

  /** C(k,i) −= L(k,j) D L(i,j)ᵀ */
  private submitUpdates(codelet: Codelet, j: number): void {
    const { assembly, grid, tasks, column } = this;
    for (let i = j + 1; i < grid.blocks; i++) {
      for (let k = i; k < grid.blocks; k++) {
        tasks.reads(column.at[k]).reads(column.at[i]).accumulates(assembly.tile(k, i), assembly.schedule.deterministic);
        this.usesPivots()
          .pass(k)
          .pass(i)
          .pass(j)
          .submit(codelet, updateCost(grid, k, i, j));
      }
    }
  }

  private submitExtendAdds(): void {
    const { assembly, grid } = this;
    const { front, blocks, supernodeBlocks: first } = grid;
    assembly.beginTiles(front, 0, blocks);
    for (let j = 0; j < blocks; j++) {
      for (let i = j; i < blocks; i++) {
        const handle = j < first ? this.handleInFactor(i, j) : assembly.takeSlot(front, i - first, j - first);
        assembly.submitTile(Codelet.ExtendAdd, front, i, j, handle, 2 * MOVE_COST * grid.rowsIn(i) * grid.columnsIn(j));
      }
    }
  }

  private submitBarrier(): void {
    const { assembly, grid, tasks } = this;
    for (let i = 0; i < grid.blocks; i++) for (let j = 0; j <= i; j++) tasks.writes(assembly.tile(i, j));
    tasks.pass(grid.front).submit(Codelet.Barrier, 0);
  }

  /** Makes the handle of the pivot columns of tile (i, j), in L. */
  private handleInFactor(i: number, j: number): number {
    const { grid } = this;
    const size = roundUp(grid.rowsIn(i), grid.fronts.strip) * grid.pivotsIn(j);
    return handleToPanels(this.tasks, grid.fronts, grid.front, grid.factorOffset(i, j), size);
  }

  /** Begins the task that factorizes tile (j, j). */
  private findsPivots(j: number): TaskList {
    const { tasks, grid } = this;
    const { fronts, front } = grid;
    tasks.writes(this.column.at[j]);
    this.diagonal = writePivots(tasks, fronts, fronts.first[front] + j * fronts.blockSize, grid.pivotsIn(j));
    return tasks.pass(front).pass(j);
  }

  /** For a later task of that column. Cholesky's have no use for D. */
  private usesPivots(): TaskList {
    const { tasks, grid } = this;
    if (grid.fronts.guarded) tasks.reads(this.diagonal);
    return tasks.pass(grid.front);
  }
}

const cube = (x: real): real => x * x * x;
