// An uncompressed MAT-file of version 5, with one variable: A for a matrix, x for vectors.

import { TaskfrontError } from '@taskfront/errors';
import { expandParts } from '../../matrix/storage/mirror';
import { ascii, bytesOf, lengthOf } from '../input/binary';
import type { Writer } from '../output/writer';
import { ArrayClass, ArrayFlag, ElementType, LITTLE_ENDIAN, VERSION_AT } from './elements';

/** MATLAB loads no larger variable from this version. */
const MAX_BYTES = 2 ** 31 - 1;

/** The text of the header, and its offset of object data, where blanks mean none. */
const TITLE = 'MATLAB 5.0 MAT-file, written by Taskfront'.padEnd(VERSION_AT);

function element(type: ElementType, contents: ArrayBufferView[]): Uint8Array[] {
  const data = contents.map(bytesOf);
  const length = lengthOf(data);
  if (length > MAX_BYTES) {
    throw new TaskfrontError('TOO_LARGE', 'A variable of a .mat file ends at 2 GiB. Write to .mtx.');
  }
  return [bytesOf(Uint32Array.of(type, length)), ...data, new Uint8Array(-length & 7)];
}

/** `flags` are the class and, for a sparse array, its room for entries. */
function file(
  name: string,
  flags: number[],
  shape: number[],
  indices: Int32Array[],
  parts: Float64Array[][],
): Uint8Array[] {
  const [kind, room = 0] = flags;
  const contents = [
    element(ElementType.Uint32, [Uint32Array.of(kind | (parts.length === 2 ? ArrayFlag.Complex : 0), room)]),
    element(ElementType.Int32, [Int32Array.from(shape)]),
    element(ElementType.Int8, [ascii(name)]),
    ...indices.map((array) => element(ElementType.Int32, [array])),
    ...parts.map((part) => element(ElementType.Double, part)),
  ];
  return [ascii(TITLE + LITTLE_ENDIAN), ...element(ElementType.Array, contents.flat())];
}

export const matlabWriter: Writer = {
  matrix(matrix) {
    const parts = expandParts(matrix.parts, matrix.symmetry);
    const { rows, cols, colPtr, rowIdx } = parts[0];
    const values = parts.map((part) => [part.values]);
    return file('A', [ArrayClass.Sparse, Math.max(1, rowIdx.length)], [rows, cols], [rowIdx, colPtr], values);
  },

  vectors(vectors) {
    const parts = vectors[0].map((_, part) => vectors.map((vector) => vector[part]));
    return file('x', [ArrayClass.Double], [vectors[0][0].length, vectors.length], [], parts);
  },
};
