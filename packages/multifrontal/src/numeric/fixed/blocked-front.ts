// The codelets of a blocked front. plan/fixed-tasks.ts submits them.

import { LOWER, NONE, packedOffset, roundUp } from '@taskfront/dense';
import type { Grid } from '../../plan/grid';
import type { Workspace } from '../../store/workspace';
import type { Updates } from '../updates';
import { Block, type Elimination } from './elimination';

export class BlockedFronts {
  private readonly block: Block = new Block();

  constructor(
    private readonly space: Workspace,
    private readonly updates: Updates,
    private readonly elimination: Elimination,
  ) {}

  /** Starts tile (i, j) from A's entries, and adds pieces[first..end] of the children's updates. */
  extendAdd(grid: Grid, i: number, j: number, first: number, end: number): void {
    const { updates } = this;
    const { strip, blockSize } = grid.fronts;
    const target = this.assembled(grid, i, j);
    const width = grid.columnsIn(j);
    const size = roundUp(grid.rowsIn(i), strip) * width;
    if (j < grid.panels) updates.assemble(target, size, grid.part(i, j));
    else this.space.kernels.assemble(target, size, 0, 0, NONE, 0);
    updates.addPieces(target, width, i * blockSize, j * blockSize, first, end);
  }

  factorize(grid: Grid, j: number): void {
    this.elimination.factorize(this.blockAt(grid, j, j));
  }

  solve(grid: Grid, i: number, j: number): void {
    this.elimination.solve(this.blockAt(grid, i, j), this.space.tileInFactor(grid, j, j));
  }

  /** C(k,i) −= L(k,j) D L(i,j)ᵀ */
  update(grid: Grid, k: number, i: number, j: number): void {
    const { strip } = grid.fronts;
    const depth = grid.pivotsIn(j);
    const width = grid.columnsIn(i);
    // biome-ignore format: one operand's address and stride stay together
    this.space.kernels.gemm(
      this.assembled(grid, k, i), width * strip,
      this.space.tileInFactor(grid, k, j), depth * strip,
      this.space.tileInFactor(grid, i, j), depth * strip,
      grid.rowsIn(k), width, depth, k === i ? LOWER : 0, this.pivotsOf(grid, j), 0,
    );
  }

  /** Copies the pivot columns of border tile i to L. */
  rearrange(grid: Grid, i: number): void {
    const { strip } = grid.fronts;
    const b = grid.supernodeBlocks;
    const pivots = grid.pivotsIn(b);
    const source = this.assembled(grid, i, b);
    const target = this.space.tileInFactor(grid, i, b);
    this.space.kernels.copy(target, pivots * strip, source, grid.columnsIn(b) * strip, grid.rowsIn(i), pivots);
  }

  borderFactorize(grid: Grid, b: number): void {
    this.factorize(grid, b);
    this.updateBorder(grid, b, b);
  }

  borderSolve(grid: Grid, i: number, b: number): void {
    this.solve(grid, i, b);
    this.updateBorder(grid, i, b);
  }

  /** Updates what border tile i holds of the update area with the same tile's pivot columns. */
  private updateBorder(grid: Grid, i: number, b: number): void {
    const { strip } = grid.fronts;
    const depth = grid.pivotsIn(b);
    const width = grid.columnsIn(b);
    const left = roundUp(depth, strip);
    const top = i === b ? left : 0;
    // biome-ignore format: one operand's address and stride stay together
    this.space.kernels.gemm(
      this.assembled(grid, i, b) + packedOffset(top, left, width, strip), width * strip,
      this.space.tileInFactor(grid, i, b) + top * depth, depth * strip,
      this.space.tileInFactor(grid, b, b) + left * depth, depth * strip,
      grid.rowsIn(i) - top, width - left, depth, i === b ? LOWER : 0, this.pivotsOf(grid, b), 0,
    );
  }

  private assembled(grid: Grid, i: number, j: number): number {
    return j < grid.supernodeBlocks ? this.space.tileInFactor(grid, i, j) : this.updates.tile(grid.updateTile(i, j));
  }

  private pivotsOf({ fronts, front }: Grid, j: number): number {
    return this.elimination.pivotsFrom(fronts.first[front] + j * fronts.blockSize);
  }

  private blockAt(grid: Grid, i: number, j: number): Block {
    const { block } = this;
    const { first, blockSize } = grid.fronts;
    block.pivot = first[grid.front] + j * blockSize;
    block.at = this.space.tileInFactor(grid, i, j);
    block.m = grid.rowsIn(i);
    block.n = grid.pivotsIn(j);
    return block;
  }
}
