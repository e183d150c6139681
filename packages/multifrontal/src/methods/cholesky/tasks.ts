// The partial factorization of one blocked front, as the sequential algorithm. The runtime finds the parallelism.

import { commutes, reads, writes } from '@taskfront/runtime';
import type { Recorder, TileHandles } from '../../fronts/assembly-tasks';
import { Grid } from '../../fronts/grid';
import { CALL_COST, MOVE_COST } from '../../fronts/layout';
import type { Recording } from '../../fronts/scheme';

/** The column Cholesky of a diagonal tile runs at about this fraction of the speed of an update. */
const DIAGONAL_SPEED = 0.5;

function submitExtendAdds({ assembly }: Recording, grid: Grid): TileHandles {
  const { front, blocks, supernodeBlocks: firstUpdate } = grid;
  const cost = (i: number, j: number): number => 2 * MOVE_COST * grid.rowsIn(i) * grid.columnsIn(j);
  return assembly.submitTiles(front, { codelet: 'extendAdd', origin: 0, blocks, firstUpdate, accesses: [], cost });
}

function submitBarrier(recorder: Recorder, { blocks }: Grid, tile: TileHandles): void {
  const accesses: number[] = [];
  for (let i = 0; i < blocks; i++) for (let j = 0; j <= i; j++) accesses.push(writes(tile(i, j)));
  recorder.submit('barrier', accesses, [], 0);
}

export function submitBlocked(recording: Recording, front: number): void {
  const { fronts, recorder, schedule } = recording;
  const grid = new Grid(fronts).open(front);
  const tiles = submitExtendAdds(recording, grid);
  if (front === fronts.schur) return;
  if (schedule.barriers) submitBarrier(recorder, grid, tiles);
  submitFront(recorder, grid, tiles, schedule.deterministic ? writes : commutes);
  if (schedule.barriers) submitBarrier(recorder, grid, tiles);
}

export function countBlocked(recording: Recording, front: number): number {
  const grid = new Grid(recording.fronts).open(front);
  const { blocks, panels } = grid;
  submitExtendAdds(recording, grid);
  return front === recording.fronts.schur ? 0 : Math.ceil(((blocks + 1) ** 3 - (blocks + 1 - panels) ** 3) / 6);
}

/** `accumulates` is the access of an update to its target: commute, or read-write for a fixed order. */
function submitFront(recorder: Recorder, grid: Grid, tile: TileHandles, accumulates: (handle: number) => number): void {
  const { front, blocks, supernodeBlocks, panels } = grid;
  const submit = (codelet: string, accesses: number[], args: number[], flops: number): void =>
    recorder.submit(codelet, accesses, [front, ...args], flops + CALL_COST);
  const factorizeCost = (j: number): number => (grid.pivotsIn(j) * grid.rowsIn(j) ** 2) / 3 / DIAGONAL_SPEED;
  const solveCost = (i: number, j: number): number =>
    grid.rowsIn(i) * grid.pivotsIn(j) * (2 * grid.columnsIn(j) - grid.pivotsIn(j));
  const updateCost = (k: number, i: number, j: number): number =>
    (k === i ? 1 : 2) * grid.rowsIn(k) * grid.columnsIn(i) * grid.pivotsIn(j);

  for (let j = 0; j < supernodeBlocks; j++) {
    submit('factorize', [writes(tile(j, j))], [j], factorizeCost(j));
    for (let i = j + 1; i < blocks; i++) {
      submit('solve', [reads(tile(j, j)), writes(tile(i, j))], [i, j], solveCost(i, j));
    }
    for (let i = j + 1; i < blocks; i++) {
      for (let k = i; k < blocks; k++) {
        submit(
          'update',
          [reads(tile(k, j)), reads(tile(i, j)), accumulates(tile(k, i))],
          [k, i, j],
          updateCost(k, i, j),
        );
      }
    }
  }
  if (supernodeBlocks === panels) return;

  // The border's pivot columns move to L, as tiles of their own. The rest of it stays, as part of the update.
  const b = supernodeBlocks;
  const moved: number[] = [];
  for (let i = b; i < blocks; i++) {
    moved[i] = recorder.handle();
    submit('rearrange', [reads(tile(i, b)), writes(moved[i])], [i], MOVE_COST * grid.rowsIn(i) * grid.pivotsIn(b));
  }
  submit('borderFactorize', [writes(moved[b]), writes(tile(b, b))], [b], factorizeCost(b));
  for (let i = b + 1; i < blocks; i++) {
    submit('borderSolve', [reads(moved[b]), writes(moved[i]), writes(tile(i, b))], [i, b], solveCost(i, b));
  }
  for (let i = b + 1; i < blocks; i++) {
    for (let k = i; k < blocks; k++) {
      submit(
        'borderUpdate',
        [reads(moved[k]), reads(moved[i]), accumulates(tile(k, i))],
        [k, i, b],
        updateCost(k, i, b),
      );
    }
  }
}
