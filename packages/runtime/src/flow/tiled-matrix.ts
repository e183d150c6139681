import { invalid } from '@taskfront/errors';
import { type ArrayType, sharedArray, type TypedArray } from '../memory/shared-array.js';
import type { HandleTable } from './handles.js';
import type { Handle, TiledMatrix, TiledMatrixOptions } from './types.js';

function checkIndex(name: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw invalid(`There is no ${name} ${index}: the matrix has ${count}, numbered from 0.`);
}

export function tiledMatrix<View extends TypedArray>(
  table: HandleTable,
  options: TiledMatrixOptions<View>,
): TiledMatrix<View> {
  const { rows, cols, tileSize, type = Float64Array as ArrayType<TypedArray> } = options ?? {};
  if (![rows, cols, tileSize - 1].every((size) => Number.isInteger(size) && size >= 0)) {
    throw invalid('tiledMatrix takes { rows, cols, tileSize }: whole numbers, with tileSize at least 1.');
  }
  const storage = sharedArray<TypedArray>(type, rows * cols);
  const tileRows = Math.ceil(rows / tileSize);
  const tileCols = Math.ceil(cols / tileSize);

  function height(i: number): number {
    checkIndex('tile row', i, tileRows);
    return Math.min(tileSize, rows - i * tileSize);
  }
  function width(j: number): number {
    checkIndex('tile column', j, tileCols);
    return Math.min(tileSize, cols - j * tileSize);
  }
  const startOf = (i: number, j: number): number => tileSize * (i * cols + j * height(i));
  function placeOf(row: number, col: number): number {
    checkIndex('row', row, rows);
    checkIndex('column', col, cols);
    const j = Math.floor(col / tileSize);
    return startOf(Math.floor(row / tileSize), j) + (row % tileSize) * width(j) + (col % tileSize);
  }

  const tiles: Handle<View>[] = [];
  for (let i = 0; i < tileRows; i++) {
    for (let j = 0; j < tileCols; j++) {
      tiles.push(table.register(storage.subarray(startOf(i, j), startOf(i, j) + height(i) * width(j)) as View));
    }
  }
  return {
    rows,
    cols,
    tileRows,
    tileCols,
    height,
    width,
    tile(i, j) {
      checkIndex('tile row', i, tileRows);
      checkIndex('tile column', j, tileCols);
      return tiles[i * tileCols + j];
    },
    get: (row, col) => storage[placeOf(row, col)],
    set(row, col, value) {
      storage[placeOf(row, col)] = value;
    },
  };
}
