import { invalid, warnOfUnknownFields } from '@taskfront/errors';
import { type ArrayType, elementBytes, sharedBuffer, type TypedArray, viewOf } from '../memory/shared-array.js';
import type { HandleTable } from './table.js';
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
  warnOfUnknownFields('The options of tiledMatrix', options, ['rows', 'cols', 'tileSize', 'type']);
  // No view spans the whole, which may have more elements than one array can.
  const bytes = elementBytes(type);
  const buffer = sharedBuffer(rows * cols * bytes);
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
  function viewAt(row: number, col: number): TypedArray {
    checkIndex('row', row, rows);
    checkIndex('column', col, cols);
    return tiles[Math.floor(row / tileSize) * tileCols + Math.floor(col / tileSize)].view;
  }
  const placeOf = (row: number, col: number): number =>
    (row % tileSize) * width(Math.floor(col / tileSize)) + (col % tileSize);

  const tiles: Handle<View>[] = [];
  for (let i = 0; i < tileRows; i++) {
    for (let j = 0; j < tileCols; j++) {
      const start = tileSize * (i * cols + j * height(i));
      tiles.push(table.register(viewOf(type, buffer, start * bytes, height(i) * width(j)) as View));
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
    get: (row, col) => viewAt(row, col)[placeOf(row, col)],
    set(row, col, value) {
      viewAt(row, col)[placeOf(row, col)] = value;
    },
  };
}
