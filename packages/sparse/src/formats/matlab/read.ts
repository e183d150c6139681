// MATLAB's MAT-files of versions 5 to 7, which Octave and SciPy write too.
import { combine } from '../../algebra/sum';
import type { Columns } from '../../matrix/columns';
import { columnsOfCsc } from '../../matrix/conversions';
import { buildParts, checkedDense, checkSize, withoutSpareRoom } from '../arrays';
import { byColumns, type Contents } from '../dense-array';
import { decodeNumbers } from '../input/binary';
import type { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { NO_COMPLEX, type Request } from '../request';
import { joinParts } from '../stored-matrix';
import { chooseVariable } from '../variables';
import { ArrayClass, ArrayFlag, DAMAGED, Elements, HEADER_BYTES } from './elements';
import { listVariables, type MatlabVariable } from './variables';

/** The header ends in the version and "MI", each a 16-bit number in the file's byte order. */
const VERSION_AT = HEADER_BYTES - 4;
const [LITTLE_ENDIAN, BIG_ENDIAN] = ['\0\x01IM', '\x01\0MI'];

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
  file.origin.holdsArrays = true;
  const variables = await listVariables(new Elements((await file.collect()).subarray(HEADER_BYTES), little, file));
  const chosen = chooseVariable(variables, request, file);
  if (chosen.flags & ArrayFlag.Complex && !request.takesComplex) throw file.error(NO_COMPLEX);
  if (!isSparse(chosen)) return readDense(chosen);

  const parts = await readSparse(chosen);
  // MATLAB stores no zeros, so the SuiteSparse collection keeps the pattern of a matrix's explicit ones beside it.
  const zeros = variables.find(({ name }) => chosen.name === 'Problem.A' && name === 'Problem.Zeros');
  if (zeros === undefined || !isSparse(zeros) || zeros.rows !== chosen.rows || zeros.cols !== chosen.cols) {
    return joinParts(parts);
  }
  const [pattern] = await readSparse(zeros);
  return joinParts(parts.map((part) => combine(part, pattern, 1, 0)));
}

const isSparse = ({ flags }: MatlabVariable): boolean => (flags & 0xff) === ArrayClass.Sparse;

function readValues(array: Elements, flags: number): Float64Array[] {
  return flags & ArrayFlag.Complex ? [array.numbers(), array.numbers()] : [array.numbers()];
}

async function readDense({ rows, cols, flags, open }: MatlabVariable): Promise<Contents> {
  const array = await open();
  const parts = readValues(array, flags);
  if (parts.some(({ length }) => length !== rows * cols)) throw array.file.error(DAMAGED);
  return checkedDense(byColumns(rows, cols, parts), array.file);
}

async function readSparse({ rows, cols, flags, open }: MatlabVariable): Promise<Columns[]> {
  const array = await open();
  const [indices, colPtr] = [array.numbers(), array.numbers()];
  const rowIdx = withoutSpareRoom(indices, colPtr);
  checkSize(rows, cols, rowIdx.length, array.file);
  const parts = flags & ArrayFlag.Logical ? [readTruths(array, rowIdx.length)] : readValues(array, flags);
  const build = (part: Float64Array) =>
    columnsOfCsc({ rows, cols, colPtr, rowIdx, values: withoutSpareRoom(part, colPtr) });
  return buildParts(parts, build, array.file);
}

/** MATLAB writes a byte for each value of a sparse logical array, but may tag them as doubles. */
function readTruths(array: Elements, count: number): Float64Array {
  const element = array.next();
  const areBytes = element.data.subarray(0, count).every((byte) => byte === 1);
  return areBytes ? decodeNumbers(element.data, 'b1', array.little) : array.numbers(element);
}
