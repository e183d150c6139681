// From the arrays of a NumPy, MATLAB, Octave or JSON file to its matrix. Only the elements that the matrix uses are checked.
import { TaskfrontError } from '@taskfront/errors';
import { firstNotFinite } from '../matrix/checks';
import { allocate, type Columns } from '../matrix/storage/columns';
import type { DenseArray } from './dense-array';
import type { ByteStream } from './input/byte-stream';
import { oversize } from './stored-matrix';

export function checkSize(rows: number, cols: number, entries: number, file: ByteStream): void {
  const refusal = oversize(rows, cols, entries);
  if (refusal !== undefined) throw file.error(refusal, 'TOO_LARGE');
}

export function checkedDense(array: DenseArray, file: ByteStream): DenseArray {
  checkSize(array.rows, array.cols, array.parts[0].length, file);
  for (const values of array.parts) {
    const bad = firstNotFinite(values);
    if (bad >= 0) throw file.error(`element ${bad} is ${values[bad]}. Every value must be finite.`, 'INVALID_INPUT');
  }
  return array;
}

/** Runs `build` on each part of the values. What it refuses as a wrong argument is here a fault of the file. */
export function buildParts<Part>(parts: Part[], build: (part: Part) => Columns, file: ByteStream): Columns[] {
  let built: Columns[];
  try {
    built = parts.map(build);
  } catch (error) {
    if (!(error instanceof TaskfrontError) || error.code !== 'INVALID_INPUT') throw error;
    throw file.error(`its arrays do not describe a matrix: ${error.message}`);
  }
  for (const { colPtr, rowIdx, values } of built) {
    const p = firstNotFinite(values);
    if (p < 0) continue;
    const place = `(${rowIdx[p]}, ${colPtr.findIndex((start) => start > p) - 1})`;
    throw file.error(`entry ${place}, counting from 0, is ${values[p]}. Every value must be finite.`, 'INVALID_INPUT');
  }
  return built;
}

/** SciPy and MATLAB may keep spare room after the last entry, with anything in it. */
export function withoutSpareRoom(array: Float64Array, pointers: Float64Array): Float64Array {
  return array.subarray(0, Math.max(0, pointers[pointers.length - 1]));
}

export function grown(array: Float64Array, length: number): Float64Array {
  const larger = allocate(Float64Array, length);
  larger.set(array);
  return larger;
}
