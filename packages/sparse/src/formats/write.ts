// Checks and copies what is to be written, and takes the format from the destination's name.

import { invalid, warnOfUnknownFields } from '@taskfront/errors';
import { checkArray, copyValues } from '../matrix/arguments';
import { checkFinite, checkStructure, firstNotFinite } from '../matrix/checks';
import { type ComplexMatrix, isComplexVector } from '../matrix/complex-matrix';
import { SparseMatrix } from '../matrix/sparse-matrix';
import type { ComplexVector } from '../matrix/storage/complex-columns';
import { jsonWriter } from './json/write';
import { matlabWriter } from './matlab/write';
import { matrixMarketWriter } from './matrix-market/write';
import { npyWriter, npzWriter } from './numpy/write';
import { type Destination, type WriteOptions, writePieces } from './output/pieces';
import type { Writer } from './output/writer';
import { partsOf, symmetryOf } from './stored-matrix';
import { tableLines } from './table/write';

type Vector = ArrayLike<number> | ComplexVector<ArrayLike<number>>;

const WRITERS = new Map<string | undefined, Writer>([
  ['npy', npyWriter],
  ['npz', npzWriter],
  ['mat', matlabWriter],
  ['json', jsonWriter],
  // A table could hold neither the symmetry of a matrix nor its pattern.
  ['csv', { ...matrixMarketWriter, vectors: (vectors) => tableLines(vectors, ',') }],
  ['txt', { ...matrixMarketWriter, vectors: (vectors) => tableLines(vectors, ' ') }],
]);

function writerFor(destination: Destination): Writer {
  const extension = /\.(\w+?)(\.gz)?$/i.exec(String(destination))?.[1].toLowerCase();
  return WRITERS.get(extension) ?? matrixMarketWriter;
}

/**
 * Writes .npz, .npy, .mat or .json to a path that ends so, and otherwise Matrix Market. A file is replaced whole, or
 * left as it was.
 */
export async function writeMatrix(
  destination: Destination,
  A: SparseMatrix | ComplexMatrix,
  options?: WriteOptions,
): Promise<void> {
  warnOfUnknownFields('The options of writeMatrix', options, ['signal']);
  const parts = partsOf(A).map((part) => {
    checkStructure(part);
    checkFinite(part);
    const { nnz, colPtr, rowIdx, values } = part;
    return SparseMatrix.wrap({
      ...part,
      colPtr: colPtr.slice(),
      rowIdx: rowIdx.slice(0, nnz),
      values: copyValues(values.subarray(0, nnz), 'values'),
    });
  });
  await writePieces(destination, writerFor(destination).matrix({ parts, symmetry: symmetryOf(A) }), options);
}

/**
 * Writes one vector or several, real or complex: as .csv, .txt, .npy, .npz, .mat or .json to a path that ends so, and
 * otherwise as a Matrix Market array.
 */
export async function writeVectors(
  destination: Destination,
  vectors: Vector | readonly Vector[],
  options?: WriteOptions,
): Promise<void> {
  warnOfUnknownFields('The options of writeVectors', options, ['signal']);
  if (!isComplexVector(vectors)) checkArray(vectors, 'vectors');
  const isList = !isComplexVector(vectors) && typeof vectors[0] === 'object';
  const given = Array.from((isList ? vectors : [vectors]) as Vector[]);
  let length: number | undefined;
  function copy(part: ArrayLike<number>, name: string): Float64Array {
    const values = copyValues(part, name, length);
    length = values.length;
    const bad = firstNotFinite(values);
    if (bad >= 0) throw invalid(`${name}[${bad}] is ${values[bad]}. Every value must be finite.`, bad);
    return values;
  }
  const hasComplex = given.some(isComplexVector);
  const copies = given.map((vector, j) => {
    if (isComplexVector(vector)) return [copy(vector.re, `vectors[${j}].re`), copy(vector.im, `vectors[${j}].im`)];
    const re = copy(vector, `vectors[${j}]`);
    return hasComplex ? [re, new Float64Array(re.length)] : [re];
  });
  await writePieces(destination, writerFor(destination).vectors(copies), options);
}
