import type { SparseMatrix, SymbolicFactor } from '@taskfront/sparse';

/** Cells along a side. With the tree's limit on boxes, this bounds the size of the file. */
const MAX_CELLS = 160;

/** The entries of an n × n pattern, counted in square cells. */
export class Raster {
  readonly cells: number;
  /** By rows. */
  readonly counts: Float64Array;

  constructor(readonly n: number) {
    this.cells = Math.min(n, MAX_CELLS);
    this.counts = new Float64Array(this.cells ** 2);
  }

  cellOf(index: number): number {
    return Math.floor((index * this.cells) / this.n);
  }

  /** The first index in a cell. */
  startOf(cell: number): number {
    return Math.ceil((cell * this.n) / this.cells);
  }

  /** The share of a cell's positions that hold an entry. */
  density(row: number, column: number): number {
    const span = (cell: number): number => this.startOf(cell + 1) - this.startOf(cell);
    return this.counts[row * this.cells + column] / (span(row) * span(column));
  }
}

export function rasterOfMatrix({ cols, colPtr, rowIdx, symmetric }: SparseMatrix): Raster {
  const raster = new Raster(cols);
  const { cells, counts } = raster;
  for (let j = 0; j < cols; j++) {
    const column = raster.cellOf(j);
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) {
      const row = raster.cellOf(rowIdx[p]);
      counts[row * cells + column]++;
      if (symmetric && rowIdx[p] !== j) counts[column * cells + row]++;
    }
  }
  return raster;
}

/** L as its supernodes store it. The time follows their row lists, not the entries of L. */
export function rasterOfFactor({ n, supernodes, first, rowPtr, rows }: SymbolicFactor): Raster {
  const raster = new Raster(n);
  const { cells, counts } = raster;
  for (let s = 0; s < supernodes; s++) {
    const pivotsIn = (cell: number) =>
      Math.min(first[s + 1], raster.startOf(cell + 1)) - Math.max(first[s], raster.startOf(cell));
    const last = raster.cellOf(first[s + 1] - 1);
    for (let column = raster.cellOf(first[s]); column <= last; column++) {
      const width = pivotsIn(column);
      counts[column * cells + column] += (width * (width + 1)) / 2;
      for (let row = column + 1; row <= last; row++) counts[row * cells + column] += width * pivotsIn(row);
      for (let p = rowPtr[s]; p < rowPtr[s + 1]; p++) counts[raster.cellOf(rows[p]) * cells + column] += width;
    }
  }
  return raster;
}
