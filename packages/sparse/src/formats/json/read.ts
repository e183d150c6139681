// JSON in the shapes that the library's own functions take: vectors, rows of a matrix, or compressed columns.
import { formatBytes } from '@taskfront/errors';
import { describe } from '../../matrix/arguments';
import { type CscArrays, columnsOfCsc } from '../../matrix/conversions';
import { allocate } from '../../matrix/storage/columns';
import { buildParts, checkedDense, checkSize } from '../arrays';
import { byColumns, type Contents, type DenseArray } from '../dense-array';
import type { ByteStream } from '../input/byte-stream';
import { NO_COMPLEX, type Request } from '../request';
import { type AnyMatrix, joinParts } from '../stored-matrix';
import { MAX_VECTORS } from '../vectors';

/** JSON is parsed on the JavaScript heap, and running out of that ends the process. */
const MAX_BYTES = 500 << 20;
const MAX_VALUES = 1 << 26;

const SHAPES =
  'Write an array of numbers, { "re": […], "im": […] }, an array of either, or ' +
  '{ "rows", "cols", "colPtr", "rowIdx", "values" }.';

type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** A heading such as "[kN]" is not JSON, nor is an object or a lone "[" on a line of its own above a table. */
export function isJson(sample: string): boolean {
  return (
    /^\s*(\[\s*([[{\]]|-?\d|null)|\{\s*"[^"]*"\s*:)/.test(sample) &&
    !/^.*[}\]]\s*\n\s*[^\s,[\]{}]/.test(sample.trimStart()) &&
    !/^\[[ \t\r]*\n\s*(?=-?\d)[^\n\]]*[^\s,\]][ \t\r]*\n\s*([^\s,\]]|$)/.test(sample.trimStart())
  );
}

export async function parseJson(file: ByteStream, request: Request): Promise<Contents> {
  const json = await readJson(file);
  if (isObject(json) && 'colPtr' in json) return readCompressed(json, file, request);
  const isList = Array.isArray(json) && isObject(json[0]);
  const array = readLists(isList ? json : [json], file, request);
  // Each list is a vector, or else a row of the matrix.
  if (request.wanted === 'vectors' || !isList) return array;
  return { ...array, rows: array.cols, cols: array.rows, strides: [array.rows, 1] };
}

async function readJson(file: ByteStream): Promise<unknown> {
  const decoder = new TextDecoder();
  let text = '';
  let [values, containers] = [0, 0];
  for await (const chunk of file.take()) {
    // Copied, since browsers do not decode shared memory.
    const piece = decoder.decode(chunk.slice(), { stream: true });
    values += piece.match(/,/g)?.length ?? 0;
    containers += piece.match(/[[{"]/g)?.length ?? 0;
    text += piece;
    if (text.length <= MAX_BYTES && values <= MAX_VALUES && containers <= MAX_VECTORS) continue;
    const limits = `${formatBytes(MAX_BYTES)}, ${MAX_VALUES} values or ${MAX_VECTORS} arrays`;
    throw file.error(`it passes the limit for JSON of ${limits}. Use Matrix Market or .npy.`, 'TOO_LARGE');
  }
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw file.error(`it starts as JSON, but is cut short or malformed (${(cause as Error).message}).`);
  }
}

function readLists(lists: unknown[], file: ByteStream, request: Request): DenseArray {
  const split = lists.map((list) => (isObject(list) && !Array.isArray(list) ? [list.re, list.im] : [list]));
  const length = Array.isArray(split[0][0]) ? split[0][0].length : 0;
  for (const [j, parts] of split.entries()) {
    for (const part of parts) {
      if (!Array.isArray(part)) throw file.error(`this JSON is not a vector or a matrix. ${SHAPES}`);
      if (part.length === length) continue;
      throw file.error(`array ${j}, counting from 0, has ${part.length} values, but the first has ${length}.`);
    }
  }
  const isComplex = split.some((parts) => parts.length === 2);
  if (isComplex && !request.takesComplex) throw file.error(NO_COMPLEX);
  const arrays = Array.from({ length: isComplex ? 2 : 1 }, () => allocate(Float64Array, length * lists.length));
  for (const [j, parts] of (split as unknown[][][]).entries()) {
    for (const [k, part] of parts.entries()) {
      const bad = part.findIndex((value) => typeof value !== 'number');
      if (bad >= 0) throw file.error(`element ${j * length + bad} is ${describe(part[bad])}, but must be a number.`);
      arrays[k].set(part as number[], j * length);
    }
  }
  return checkedDense(byColumns(length, lists.length, arrays), file);
}

function readCompressed(json: Fields, file: ByteStream, request: Request): AnyMatrix {
  const isComplex = 'im' in json;
  if (isComplex && !request.takesComplex) throw file.error(NO_COMPLEX);
  const parts = isComplex ? [json.re, json.im] : [json.values];
  const { rows, cols, colPtr, rowIdx, symmetry = json.symmetric ? 'symmetric' : 'general' } = json;
  if (
    typeof rows !== 'number' ||
    typeof cols !== 'number' ||
    !Array.isArray(rowIdx) ||
    ![colPtr, ...parts].every(Array.isArray)
  ) {
    throw file.error(`this JSON is not a matrix. ${SHAPES}`);
  }
  if (symmetry !== 'general' && symmetry !== 'symmetric' && symmetry !== 'hermitian') {
    throw file.error(`its symmetry is ${describe(symmetry)}, but must be "general", "symmetric" or "hermitian".`);
  }
  checkSize(rows, cols, rowIdx.length, file);
  const build = (values: unknown) => columnsOfCsc({ rows, cols, colPtr, rowIdx, values } as CscArrays);
  return joinParts(buildParts(parts, build, file), symmetry);
}
