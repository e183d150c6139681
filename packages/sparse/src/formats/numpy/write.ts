import { TaskfrontError } from '@taskfront/errors';
import { allocate, type Columns } from '../../matrix/storage/columns';
import { expandParts } from '../../matrix/storage/mirror';
import { zipOf } from '../archive/write-zip';
import { ascii, bytesOf } from '../input/binary';
import type { VectorsToWrite, Writer } from '../output/writer';
import { NPY_MAGIC } from './npy';

/** A .npy file holds every zero, so a large sparse matrix would fill the disk. */
const MAX_DENSE_ELEMENTS = 1 << 28;

/** NumPy starts the data at a multiple of this. */
const ALIGNMENT = 64;

function header(type: string, shape: number[]): Uint8Array {
  const order = shape.length > 1 ? 'True' : 'False';
  const fields = `{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${shape.map((size) => `${size},`).join(' ')}), }`;
  const length = Math.ceil((fields.length + 11) / ALIGNMENT) * ALIGNMENT - 10;
  return ascii(`${NPY_MAGIC}\x01\0${String.fromCharCode(length, 0)}${fields.padEnd(length - 1)}\n`);
}

const typeOf = (parts: unknown[]): string => (parts.length === 2 ? '<c16' : '<f8');

function interleaved([re, im]: Float64Array[]): Uint8Array {
  if (im === undefined) return bytesOf(re);
  const both = allocate(Float64Array, 2 * re.length);
  for (let k = 0; k < re.length; k++) {
    both[2 * k] = re[k];
    both[2 * k + 1] = im[k];
  }
  return bytesOf(both);
}

function vectorsArray(vectors: VectorsToWrite): Uint8Array[] {
  const rows = vectors[0][0].length;
  const shape = vectors.length === 1 ? [rows] : [rows, vectors.length];
  return [header(typeOf(vectors[0]), shape), ...vectors.map(interleaved)];
}

function* denseArray(parts: Columns[]): Generator<Uint8Array> {
  const { rows, cols, colPtr, rowIdx } = parts[0];
  yield header(typeOf(parts), [rows, cols]);
  for (let j = 0; j < cols; j++) {
    const column = parts.map(({ values }) => {
      const full = allocate(Float64Array, rows);
      for (let p = colPtr[j]; p < colPtr[j + 1]; p++) full[rowIdx[p]] = values[p];
      return full;
    });
    yield interleaved(column);
  }
}

export const npyWriter: Writer = {
  matrix({ parts, symmetry }) {
    const { rows, cols } = parts[0];
    if (rows * cols > MAX_DENSE_ELEMENTS) {
      const message = `A .npy file is dense, and a ${rows} × ${cols} matrix is too large for that. Write it to .npz or .mtx.`;
      throw new TaskfrontError('TOO_LARGE', message);
    }
    return denseArray(expandParts(parts, symmetry));
  },
  vectors: vectorsArray,
};

export const npzWriter: Writer = {
  matrix(matrix) {
    const parts = expandParts(matrix.parts, matrix.symmetry);
    const { rows, cols, colPtr, rowIdx } = parts[0];
    const integers = (array: Int32Array) => [header('<i4', [array.length]), bytesOf(array)];
    return zipOf({
      'format.npy': [header('|S3', []), ascii('csc')],
      'shape.npy': integers(Int32Array.of(rows, cols)),
      'indptr.npy': integers(colPtr),
      'indices.npy': integers(rowIdx),
      'data.npy': [header(typeOf(parts), [rowIdx.length]), interleaved(parts.map(({ values }) => values))],
    });
  },
  vectors: (vectors) => zipOf({ 'x.npy': vectorsArray(vectors) }),
};
