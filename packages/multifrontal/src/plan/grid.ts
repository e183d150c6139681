import { roundUp } from '@taskfront/dense';
import { real } from '@taskfront/loops';
import { pivotCount, updateCount } from '../analysis/tree';
import { type Fronts, panelOffset, triangle, updateShift } from './layout';

/**
 * The tiles of a blocked front that is not dynamic. Block columns that hold only pivots are the supernode area, and live in L. The rest
 * live in slots: the border, whose first columns are the last pivots, and the update area.
 */
export class Grid {
  front = 0;
  pivots = 0;
  /** Rows, with the padding after the pivots. */
  size = 0;
  blocks = 0;
  /** Block columns that hold pivots. */
  panels = 0;
  /** Block columns of the supernode area. The border, if there is one, is the next. */
  supernodeBlocks = 0;

  constructor(readonly fronts: Fronts) {}

  open(front: number): Grid {
    const { fronts } = this;
    const { strip, blockSize } = fronts;
    const m = updateCount(fronts, front);
    this.front = front;
    this.pivots = pivotCount(fronts, front);
    const padded = roundUp(this.pivots, strip);
    this.size = m > 0 ? padded + m : this.pivots;
    this.blocks = Math.ceil(this.size / blockSize);
    this.panels = Math.ceil(this.pivots / blockSize);
    this.supernodeBlocks = m > 0 ? Math.floor(padded / blockSize) : this.panels;
    return this;
  }

  rowsIn(i: number): number {
    return Math.min(this.fronts.blockSize, this.size - i * this.fronts.blockSize);
  }

  pivotsIn(j: number): number {
    return Math.min(this.fronts.blockSize, this.pivots - j * this.fronts.blockSize);
  }

  /** The columns of the tiles that block column j is assembled in. */
  columnsIn(j: number): number {
    return j < this.supernodeBlocks ? this.pivotsIn(j) : this.rowsIn(j);
  }

  /** Where the pivot columns of tile (i, j) start among the front's panels. */
  factorOffset(i: number, j: number): real {
    const { strip, blockSize } = this.fronts;
    return panelOffset(roundUp(this.size, strip), blockSize, j) + real(i - j) * blockSize * this.pivotsIn(j);
  }

  /** The number of tile (i, j), which is outside the supernode area, among all update tiles. */
  updateTile(i: number, j: number): number {
    return updateTile(this.fronts, this.front, i - this.supernodeBlocks, j - this.supernodeBlocks);
  }

  /** The number of tile (i, j), which holds pivots, among all parts that take entries of A. */
  part(i: number, j: number): number {
    return this.fronts.firstPart[this.front] + j * this.blocks + i;
  }
}

/** Tile (i, j) of a front's update, counted from the first tile that holds any of it. */
export function updateTile(fronts: Fronts, s: number, i: number, j: number): number {
  return fronts.firstTile[s] + triangle(i) + j;
}

/** The rows, or columns, in the i-th tile of a front's update. */
export function updateExtent(fronts: Fronts, s: number, i: number): number {
  return Math.min(fronts.blockSize, updateCount(fronts, s) + updateShift(fronts, s) - i * fronts.blockSize);
}
