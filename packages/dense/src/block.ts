/** A matrix within a caller's array. Entry (i, j) is tile[start + i * down + j * across], and one of the two steps is 1. */
export interface Block {
  readonly tile: Float64Array;
  readonly start: number;
  readonly rows: number;
  readonly cols: number;
  readonly down: number;
  readonly across: number;
}

export function rowMajor(tile: Float64Array, rows: number, cols: number): Block {
  return { tile, start: 0, rows, cols, down: cols, across: 1 };
}

export function transposed({ tile, start, rows, cols, down, across }: Block): Block {
  return { tile, start, rows: cols, cols: rows, down: across, across: down };
}

/** The rows × cols entries from (row, col) on. */
export function part(
  { tile, start, down, across }: Block,
  row: number,
  col: number,
  rows: number,
  cols: number,
): Block {
  return { tile, start: start + row * down + col * across, rows, cols, down, across };
}
