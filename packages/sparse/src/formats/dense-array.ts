// Values without indices, as NumPy, MATLAB, JSON and tables hold them.
import type { Origin } from './input/byte-stream';
import { type AnyMatrix, entryLists, toMatrix } from './stored-matrix';

export interface DenseArray {
  rows: number;
  cols: number;
  /** Element (i, j) of each part is at `i * strides[0] + j * strides[1]`. */
  strides: number[];
  parts: Float64Array[];
  /** Whether the reader has already left out the columns that were not asked for. */
  picked?: true;
}

/** What a file holds. */
export type Contents = AnyMatrix | DenseArray;

export const isDense = (contents: Contents): contents is DenseArray => 'strides' in contents;

export function byColumns(rows: number, cols: number, parts: Float64Array[]): DenseArray {
  return { rows, cols, strides: [1, rows], parts };
}

/** Zeros are not stored. */
export function compressDense({ rows, cols, strides, parts }: DenseArray, origin: Origin): Promise<AnyMatrix> {
  const [re, im] = parts;
  const lists = entryLists(im !== undefined);
  for (let j = 0; j < cols; j++) {
    for (let i = 0, p = j * strides[1]; i < rows; i++, p += strides[0]) {
      if (re[p] === 0 && (im === undefined || im[p] === 0)) continue;
      lists[0].add(i, j, re[p]);
      lists[1]?.add(i, j, im[p]);
    }
  }
  return toMatrix(lists, { rows, cols, symmetry: 'general' }, origin);
}
