// The partial factorization of one blocked front, as the sequential algorithm. The runtime finds the parallelism.
import { reads, writes } from '@taskfront/runtime';
import type { Recorder, TileHandles } from './assembly-tasks';
import { CALL_COST, MOVE_COST } from './fronts';
import type { Grid } from './grid';

/** The column Cholesky of a diagonal tile runs at about this fraction of the speed of an update. */
const DIAGONAL_SPEED = 0.5;

/** `accumulates` is the access of an update to its target: commute, or read-write for a fixed order. */
export function submitFront(
  recorder: Recorder,
  grid: Grid,
  tile: TileHandles,
  accumulates: (handle: number) => number,
): void {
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
