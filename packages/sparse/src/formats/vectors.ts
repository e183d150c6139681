// The columns of what a file holds, as right-hand sides.

import { allocate, type Columns, transposeColumns } from '../matrix/storage/columns';
import type { ComplexVector } from '../matrix/storage/complex-columns';
import { expandParts } from '../matrix/storage/mirror';
import { type Contents, isDense } from './dense-array';
import type { ByteStream } from './input/byte-stream';
import type { Request } from './request';
import { partsOf, symmetryOf } from './stored-matrix';
import { pickColumns } from './table/columns';

type Vector = Float64Array<ArrayBuffer>;

export type AnyVectors = Vector[] | ComplexVector[];

/** Every zero takes memory though the file says nothing of it, and every vector some of the JavaScript heap. */
const MAX_IMPLIED_ZEROS = 1 << 28;
export const MAX_VECTORS = 1 << 22;

/** If vectors are to have `length` values, a single row of that many is one vector. */
export function toVectors(contents: Contents, { columns }: Request, file: ByteStream, length?: number): AnyVectors {
  const picked = columns && !('picked' in contents) ? pickColumns(columns, contents.cols, [], file) : undefined;
  const alongRow = contents.rows === 1 && contents.cols === length && picked === undefined;
  const [rows, count] = alongRow ? [length, 1] : [contents.rows, picked?.length ?? contents.cols];
  function each(stored: number, fill: (vector: Vector, j: number) => void): Vector[] {
    if (count > MAX_VECTORS || rows * count > MAX_IMPLIED_ZEROS + stored) {
      throw file.error(`${count} vectors of length ${rows} are too many. Is this the matrix itself?`, 'TOO_LARGE');
    }
    const vectors = new Array<Vector>(count);
    for (let k = 0; k < count; k++) {
      vectors[k] = allocate(Float64Array, rows) as Vector;
      fill(vectors[k], picked?.[k] ?? k);
    }
    return vectors;
  }
  let parts: Vector[][];
  if (isDense(contents)) {
    const strides = alongRow ? [contents.strides[1], 0] : contents.strides;
    parts = contents.parts.map((part) => each(part.length, gather(part, strides)));
  } else {
    const full = expandParts(partsOf(contents), symmetryOf(contents));
    parts = full.map((part) => each(part.values.length, scatter(alongRow ? transposeColumns(part) : part)));
  }
  const [re, im] = parts;
  return im === undefined ? re : re.map((part, k) => ({ re: part, im: im[k] }));
}

function gather(part: Float64Array, strides: number[]) {
  return (vector: Vector, j: number): void => {
    for (let i = 0; i < vector.length; i++) vector[i] = part[i * strides[0] + j * strides[1]];
  };
}

function scatter({ colPtr, rowIdx, values }: Columns) {
  return (vector: Vector, j: number): void => {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) vector[rowIdx[p]] = values[p];
  };
}
