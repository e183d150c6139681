// biome-ignore-all lint/complexity/noArguments: a parameter for the arguments that are not taken would be public
// Tells formats apart by their content, never by a file's name.
import { warnOfExtraArguments, warnOfUnknownFields } from '@taskfront/errors';
import { ComplexMatrix } from '../matrix/complex-matrix';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { allocate } from '../matrix/storage/columns';
import { parseMember } from './archive/member';
import { isTar, TAR_BLOCK, tarMembers } from './archive/tar';
import { isZip, zipMembers } from './archive/zip';
import { type Contents, compressDense, isDense } from './dense-array';
import { isFactorFile } from './factor/blocks';
import { isHarwellBoeing } from './harwell-boeing/header';
import { parseHarwellBoeing, parseHarwellBoeingSides } from './harwell-boeing/read';
import type { ByteStream } from './input/byte-stream';
import { hasMagic } from './input/chunks';
import { plainText } from './input/encoding';
import { type ReadOptions, readBytes, type Source } from './input/source';
import { quote, TextScanner } from './input/text-scanner';
import { isJson, parseJson } from './json/read';
import { HEADER_BYTES } from './matlab/elements';
import { isMatlab, parseMatlab } from './matlab/read';
import { EXAMPLE_BANNER, isBanner } from './matrix-market/header';
import { parseMatrixMarket } from './matrix-market/read';
import { isNpy, parseNpy } from './numpy/npy';
import { isNpz, parseNpz } from './numpy/npz';
import { isOctave, parseOctave } from './octave/read';
import {
  MATRIX_FIELDS,
  matrixRequest,
  type ReadMatrixOptions,
  type ReadVectorsOptions,
  type Request,
  VECTORS_FIELDS,
  vectorsRequest,
  type WarningOptions,
} from './request';
import { type AnyMatrix, symmetryOf } from './stored-matrix';
import { parseTable } from './table/read';
import { type AnyVectors, toVectors } from './vectors';

/** Enough for the first lines of any text format. */
const SAMPLE_BYTES = 1 << 12;

/** Reads Matrix Market, Harwell-Boeing, MATLAB, Octave, NumPy, SciPy, JSON, CSV or triplets, gzipped or not. */
export async function readMatrix(source: Source, options?: ReadMatrixOptions): Promise<SparseMatrix> {
  warnOfExtraArguments('readMatrix', arguments, 2);
  warnOfUnknownFields('The options of readMatrix', options, MATRIX_FIELDS);
  return (await matrixFrom(source, matrixRequest(false, options), options)) as SparseMatrix;
}

/** Reads any format of `readMatrix`, complex or real. A real file gives imaginary parts of zero. */
export async function readComplexMatrix(source: Source, options?: ReadMatrixOptions): Promise<ComplexMatrix> {
  warnOfExtraArguments('readComplexMatrix', arguments, 2);
  warnOfUnknownFields('The options of readComplexMatrix', options, MATRIX_FIELDS);
  const A = await readAnyMatrix(source, options);
  if (A instanceof ComplexMatrix) return A;
  return ComplexMatrix.fromColumns({ ...A, re: A.values, im: allocate(Float64Array, A.nnz) }, symmetryOf(A));
}

/** A real or a complex matrix, as the file has it. */
export async function readAnyMatrix(source: Source, options?: ReadMatrixOptions & WarningOptions): Promise<AnyMatrix> {
  return matrixFrom(source, matrixRequest(true, options), options);
}

/** Reads right-hand sides, one array for each column, from any format of `readMatrix`. */
export async function readVectors(source: Source, options?: ReadVectorsOptions): Promise<Float64Array<ArrayBuffer>[]> {
  warnOfExtraArguments('readVectors', arguments, 2);
  warnOfUnknownFields('The options of readVectors', options, VECTORS_FIELDS);
  return (await vectorsFrom(source, vectorsRequest(false, options), options)) as Float64Array<ArrayBuffer>[];
}

/**
 * Right-hand sides that are all real or all complex, as the file has them. Given the `length` that they should have, it
 * takes a single row of that many values for one vector.
 */
export async function readAnyVectors(
  source: Source,
  options?: ReadVectorsOptions & WarningOptions & { length?: number },
): Promise<AnyVectors> {
  return vectorsFrom(source, vectorsRequest(true, options), options, options?.length);
}

function matrixFrom(source: Source, request: Request, options?: ReadOptions): Promise<AnyMatrix> {
  async function parse(bytes: ByteStream): Promise<AnyMatrix> {
    const contents = await parseInput(bytes, request);
    return isDense(contents) ? compressDense(contents, bytes.origin) : contents;
  }
  return readBytes(source, parse, options);
}

function vectorsFrom(source: Source, request: Request, options?: ReadOptions, length?: number): Promise<AnyVectors> {
  const parse = async (bytes: ByteStream) => toVectors(await parseInput(bytes, request), request, bytes, length);
  return readBytes(source, parse, options);
}

async function parseInput(bytes: ByteStream, request: Request): Promise<Contents> {
  const parse = (file: ByteStream) => parseFile(file, request);
  // What follows the problem's name in the SuiteSparse collection's archives.
  const suffix = request.wanted === 'matrix' ? '' : '_b';
  const head = await bytes.peek(TAR_BLOCK);
  if (isTar(head)) return parseMember(bytes, tarMembers(bytes), suffix, parse);
  if (!isZip(head)) return parse(bytes);
  const members = await zipMembers(bytes);
  if (members.some(({ path }) => path === 'xl/workbook.xml' || path === 'content.xml')) {
    throw bytes.error('it is a spreadsheet. Save it as CSV.');
  }
  return isNpz(members) ? parseNpz(bytes, members, request) : parseMember(bytes, members, suffix, parse);
}

async function parseFile(bytes: ByteStream, request: Request): Promise<Contents> {
  const head = await bytes.peek(HEADER_BYTES);
  function withoutOptions(contents: Contents): Contents {
    request.uses([]);
    return contents;
  }
  if (isFactorFile(head)) throw bytes.error('it is a saved factor, which loadFactor opens.');
  if (isNpy(head)) return withoutOptions(await parseNpy(bytes, request));
  if (isMatlab(head)) return parseMatlab(bytes, request);
  if (hasMagic(head, 'Octave-1-')) throw bytes.error("it is in Octave's binary format. Save it with -text or -v7.");
  const text = new TextScanner(await plainText(bytes));
  const sample = new TextDecoder('latin1').decode((await text.input.peek(SAMPLE_BYTES)).slice());
  const lines = sample.split('\n').filter((line) => line.trim() !== '');
  const wantsMatrix = request.wanted === 'matrix';
  if (isBanner(lines[0] ?? '')) return withoutOptions(await parseMatrixMarket(text, request));
  if (isOctave(lines)) return parseOctave(text, request);
  if (isHarwellBoeing(lines)) {
    return withoutOptions(await (wantsMatrix ? parseHarwellBoeing : parseHarwellBoeingSides)(text, request));
  }
  if (isJson(sample)) return withoutOptions(await parseJson(text.input, request));
  // Under a damaged or misplaced banner, the size line would pass for data.
  if (lines.some((line) => /^\s*%+\s*matrix\s*market/i.test(line))) return refuseText(text);
  const isNoTable = /^\s*(<|$)|\0|\smatrix\s+(coordinate|array)\s+\w+\s+(general|\S*symmetric|hermitian)/i.test(sample);
  if (wantsMatrix && isNoTable) return refuseText(text);
  request.uses(['layout', 'indexBase', 'decimal']);
  return parseTable(text, request);
}

async function refuseText(text: TextScanner): Promise<never> {
  const line = (await text.readFilledLine())?.trim();
  if (line === undefined) throw text.error('it is empty. Check the step that wrote it.');
  if (line.startsWith('<')) throw text.error('it is a web page or XML, not a matrix. Check the download.');
  if (line.includes('\0')) {
    throw text.error('it is binary, in no format that is known here. If it is from MATLAB, save it with -v7, not -v4.');
  }
  throw text.error(
    `expected a Matrix Market banner, such as ${EXAMPLE_BANNER}, but found ${quote(line)}. The other formats are ` +
      'Harwell-Boeing, Rutherford-Boeing, .mat of versions 5 to 7, Octave text, .npz, .npy, JSON, CSV and triplets.',
  );
}
