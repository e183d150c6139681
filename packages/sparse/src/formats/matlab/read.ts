// MATLAB's MAT-files of versions 5 to 7, which Octave and SciPy write too.
import { columnsOfCsc } from '../../matrix/conversions';
import { buildParts, checkedDense, checkSize, withoutSpareRoom } from '../arrays';
import { byColumns, type Contents } from '../dense-array';
import { decodeNumbers } from '../input/binary';
import type { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { NO_COMPLEX, type Request } from '../request';
import { joinParts } from '../stored-matrix';
import { chooseVariable } from '../variables';
import {
  ArrayClass,
  ArrayFlag,
  BIG_ENDIAN,
  DAMAGED,
  Elements,
  HEADER_BYTES,
  LITTLE_ENDIAN,
  VERSION_AT,
} from './elements';
import { listVariables, type MatlabVariable } from './variables';

const SAVE_AS_V7 = "In MATLAB, load it and save it again with save('name.mat', '-v7'); in Octave, with save -v7.";

export function isMatlab(head: Uint8Array): boolean {
  const hasVersion = [LITTLE_ENDIAN, BIG_ENDIAN].some((mark) => hasMagic(head, mark, VERSION_AT));
  return hasVersion || hasMagic(head, 'MAT-file', 11) || hasMagic(head, '\x89HDF');
}

export async function parseMatlab(file: ByteStream, request: Request): Promise<Contents> {
  const header = await file.peek(HEADER_BYTES);
  if (hasMagic(header, '\x89HDF')) throw file.error(`HDF5 files are not supported. ${SAVE_AS_V7}`);
  if (hasMagic(header, 'MATLAB 7.3')) {
    throw file.error(`it is a MATLAB v7.3 file, which is HDF5 and not supported. ${SAVE_AS_V7}`);
  }
  const little = hasMagic(header, LITTLE_ENDIAN, VERSION_AT);
  if (!little && !hasMagic(header, BIG_ENDIAN, VERSION_AT)) throw file.error(DAMAGED);
  request.uses(['variable']);
  file.origin.holdsArrays = true;
  const variables = await listVariables(new Elements((await file.collect()).subarray(HEADER_BYTES), little, file));
  const chosen = chooseVariable(variables, request, file);
  if (chosen.flags & ArrayFlag.Complex && !request.takesComplex) throw file.error(NO_COMPLEX);
  return readArray(await chosen.open(), chosen);
}

function readArray(array: Elements, { rows, cols, flags }: MatlabVariable): Contents {
  const { file } = array;
  const withImaginary = (re: Float64Array) => (flags & ArrayFlag.Complex ? [re, array.numbers()] : [re]);
  const first = array.numbers();
  const isLogical = (flags & ArrayFlag.Logical) !== 0;
  // Octave gives a sparse logical array the class of a dense one, which would end here.
  if ((flags & 0xff) !== ArrayClass.Sparse && (!isLogical || array.atEnd)) {
    const parts = withImaginary(first);
    if (parts.some(({ length }) => length !== rows * cols)) throw file.error(DAMAGED);
    return checkedDense(byColumns(rows, cols, parts), file);
  }
  const colPtr = array.numbers();
  const rowIdx = withoutSpareRoom(first, colPtr);
  checkSize(rows, cols, rowIdx.length, file);
  const parts = withImaginary(isLogical ? readTruths(array, rowIdx.length) : array.numbers());
  const build = (part: Float64Array) =>
    columnsOfCsc({ rows, cols, colPtr, rowIdx, values: withoutSpareRoom(part, colPtr) });
  return joinParts(buildParts(parts, build, file));
}

/** MATLAB writes a byte for each value of a sparse logical array, but may tag them as doubles. */
function readTruths(array: Elements, count: number): Float64Array {
  const element = array.next();
  const areBytes = element.data.subarray(0, count).every((byte) => byte === 1);
  return areBytes ? decodeNumbers(element.data, 'b1', array.little) : array.numbers(element);
}
