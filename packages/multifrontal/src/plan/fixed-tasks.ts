// The partial factorization of one blocked front whose pivots keep their order, as the sequential algorithm.
// The runtime finds the parallelism.

import { roundUp } from '@taskfront/dense';
import { commutes, reads, writes } from '@taskfront/runtime';
import type { AssemblyTasks, TileHandles } from './assembly-tasks';
import { Grid } from './grid';
import { CALL_COST, MOVE_COST } from './layout';
import { handlesToPivots, handleToPanels, type Recorder } from './recording';

/** The column Cholesky of a diagonal tile runs at about this fraction of the speed of an update. */
const DIAGONAL_SPEED = 0.5;

/** Makes the handle of the pivot columns of tile (i, j), in L. */
function handleInFactor({ fronts, recorder }: AssemblyTasks, grid: Grid, i: number, j: number): number {
  const size = roundUp(grid.rowsIn(i), fronts.strip) * grid.pivotsIn(j);
  return handleToPanels(recorder, fronts, grid.front, grid.factorOffset(i, j), size);
}

function submitExtendAdds(assembly: AssemblyTasks, grid: Grid): TileHandles {
  return assembly.submitTiles(grid.front, {
    codelet: 'extendAdd',
    origin: 0,
    blocks: grid.blocks,
    firstUpdate: grid.supernodeBlocks,
    inFactor: (i, j) => handleInFactor(assembly, grid, i, j),
    accesses: [],
    cost: (i, j) => 2 * MOVE_COST * grid.rowsIn(i) * grid.columnsIn(j),
  });
}

function submitBarrier(recorder: Recorder, { blocks }: Grid, tile: TileHandles): void {
  const accesses: number[] = [];
  for (let i = 0; i < blocks; i++) for (let j = 0; j <= i; j++) accesses.push(writes(tile(i, j)));
  recorder.submit('barrier', accesses, [], 0);
}

export function submitFixed(assembly: AssemblyTasks, front: number): void {
  const { fronts, recorder, schedule } = assembly;
  const grid = new Grid(fronts).open(front);
  const tiles = submitExtendAdds(assembly, grid);
  if (front === fronts.schur) return;
  if (schedule.barriers) submitBarrier(recorder, grid, tiles);
  submitFront(assembly, grid, tiles);
  if (schedule.barriers) submitBarrier(recorder, grid, tiles);
}

/** Takes the slots that `submitFixed` would, and returns about how many tasks it left out. */
export function countFixed(assembly: AssemblyTasks, front: number): number {
  const grid = new Grid(assembly.fronts).open(front);
  const { blocks, panels } = grid;
  submitExtendAdds(assembly, grid);
  return front === assembly.fronts.schur ? 0 : Math.ceil(((blocks + 1) ** 3 - (blocks + 1 - panels) ** 3) / 6);
}

/** The accesses to D(j, j): of the task that finds it, and of those that use it. Cholesky's only note it. */
function diagonalOf({ fronts, recorder }: AssemblyTasks, grid: Grid, j: number): [number[], number[]] {
  const handles = handlesToPivots(recorder, fronts, fronts.first[grid.front] + j * fronts.blockSize, grid.pivotsIn(j));
  return [handles.map(writes), fronts.guarded ? [reads(handles[0])] : []];
}

function submitFront(assembly: AssemblyTasks, grid: Grid, tile: TileHandles): void {
  const { recorder, schedule } = assembly;
  const { front, blocks, supernodeBlocks, panels } = grid;
  const accumulates = schedule.deterministic ? writes : commutes;
  const submit = (codelet: string, accesses: number[], args: number[], flops: number): void =>
    recorder.submit(codelet, accesses, [front, ...args], flops + CALL_COST);
  const factorizeCost = (j: number): number => (grid.pivotsIn(j) * grid.rowsIn(j) ** 2) / 3 / DIAGONAL_SPEED;
  const solveCost = (i: number, j: number): number =>
    grid.rowsIn(i) * grid.pivotsIn(j) * (2 * grid.columnsIn(j) - grid.pivotsIn(j));
  const updateCost = (k: number, i: number, j: number): number =>
    (k === i ? 1 : 2) * grid.rowsIn(k) * grid.columnsIn(i) * grid.pivotsIn(j);

  for (let j = 0; j < supernodeBlocks; j++) {
    const [writesD, readsD] = diagonalOf(assembly, grid, j);
    submit('factorize', [writes(tile(j, j)), ...writesD], [j], factorizeCost(j));
    for (let i = j + 1; i < blocks; i++) {
      submit('solve', [reads(tile(j, j)), writes(tile(i, j)), ...readsD], [i, j], solveCost(i, j));
    }
    for (let i = j + 1; i < blocks; i++) {
      for (let k = i; k < blocks; k++) {
        const accesses = [reads(tile(k, j)), reads(tile(i, j)), accumulates(tile(k, i)), ...readsD];
        submit('update', accesses, [k, i, j], updateCost(k, i, j));
      }
    }
  }
  if (supernodeBlocks === panels) return;

  // The border's pivot columns move to L, as tiles of their own. The rest of it stays, as part of the update.
  const b = supernodeBlocks;
  const [writesD, readsD] = diagonalOf(assembly, grid, b);
  const moved: number[] = [];
  for (let i = b; i < blocks; i++) {
    moved[i] = handleInFactor(assembly, grid, i, b);
    submit('rearrange', [reads(tile(i, b)), writes(moved[i])], [i], MOVE_COST * grid.rowsIn(i) * grid.pivotsIn(b));
  }
  submit('borderFactorize', [writes(moved[b]), writes(tile(b, b)), ...writesD], [b], factorizeCost(b));
  for (let i = b + 1; i < blocks; i++) {
    submit('borderSolve', [reads(moved[b]), writes(moved[i]), writes(tile(i, b)), ...readsD], [i, b], solveCost(i, b));
  }
  for (let i = b + 1; i < blocks; i++) {
    for (let k = i; k < blocks; k++) {
      const accesses = [reads(moved[k]), reads(moved[i]), accumulates(tile(k, i)), ...readsD];
      submit('borderUpdate', accesses, [k, i, b], updateCost(k, i, b));
    }
  }
}
