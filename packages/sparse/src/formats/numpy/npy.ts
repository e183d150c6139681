import { checkedDense } from '../arrays';
import type { DenseArray } from '../dense-array';
import { decodeNumbers, isNumberType, viewOf, widthOf } from '../input/binary';
import type { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { quote } from '../input/text-scanner';
import { NO_COMPLEX, type Request } from '../request';

export interface NumericArray {
  shape: number[];
  /** The real part, and the imaginary part if there is one. */
  parts: Float64Array[];
  /** How far apart in a part the neighbours along each axis are. */
  strides: number[];
  boolean: boolean;
}

export const NPY_MAGIC = '\x93NUMPY';

/** The type of each part of a complex number. */
const PART_TYPES: Record<string, string | undefined> = { c8: 'f4', c16: 'f8' };

/** NumPy itself refuses a longer header. */
const MAX_HEADER_BYTES = 10_000;

const DAMAGED = 'the NumPy array is cut short or damaged. Save it again.';

export function isNpy(head: Uint8Array): boolean {
  return hasMagic(head, NPY_MAGIC);
}

function parseHeader(bytes: Uint8Array, stream: ByteStream) {
  if (!isNpy(bytes) || bytes.length < 12) throw stream.error(DAMAGED);
  const view = viewOf(bytes);
  const [start, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (length > MAX_HEADER_BYTES) throw stream.error(DAMAGED);
  const header = new TextDecoder().decode(bytes.slice(start, start + length));
  const type = /'descr':\s*(\S+?),/.exec(header)?.[1].replaceAll("'", '');
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  const sizes = /'shape':\s*\(([\dL, ]*)\)/.exec(header)?.[1];
  if (type === undefined || order === undefined || sizes === undefined) throw stream.error(DAMAGED);
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  return { type, shape, byColumn: order === 'True', data: bytes.subarray(start + length) };
}

/** Reads no further than the header, and closes the stream. */
export async function readNpyShape(stream: ByteStream): Promise<number[]> {
  try {
    return parseHeader(await stream.peek(12 + MAX_HEADER_BYTES), stream).shape;
  } finally {
    await stream.close();
  }
}

/** A short ASCII string, whether saved as bytes or as Unicode. */
export async function readNpyWord(stream: ByteStream): Promise<string> {
  const { data } = parseHeader(await stream.collect(), stream);
  return String.fromCharCode(...data.subarray(0, 64).filter((byte) => byte !== 0));
}

export async function readNpy(stream: ByteStream, takesComplex: boolean): Promise<NumericArray> {
  const { type, shape, byColumn, data } = parseHeader(await stream.collect(), stream);
  const isComplex = type[1] === 'c';
  if (isComplex && !takesComplex) throw stream.error(NO_COMPLEX);
  const stored = (isComplex ? PART_TYPES[type.slice(1)] : type.slice(1)) ?? '';
  if (!/^[<>|]/.test(type) || !isNumberType(stored)) {
    const wide = isComplex ? 'complex' : 'float';
    throw stream.error(`NumPy's type ${quote(type)} is not supported. Save it with astype(${wide}).`);
  }
  const product = (sizes: number[]) => sizes.reduce((a, b) => a * b, 1);
  const count = isComplex ? 2 : 1;
  if (data.length !== product(shape) * widthOf(stored) * count) throw stream.error(DAMAGED);
  const parts = Array.from({ length: count }, (_, part) => decodeNumbers(data, stored, type[0] !== '>', part, count));
  const strides = shape.map((_, axis) => product(byColumn ? shape.slice(0, axis) : shape.slice(axis + 1)));
  return { shape, parts, strides, boolean: stored === 'b1' };
}

/** A dense array from numpy.save. One of a single axis is a column. */
export async function parseNpy(stream: ByteStream, request: Request): Promise<DenseArray> {
  stream.origin.holdsArrays = true;
  const { shape, parts, strides } = await readNpy(stream, request.takesComplex);
  if (shape.length !== 1 && shape.length !== 2) throw stream.error(`the array has ${shape.length} axes. Save 1 or 2.`);
  return checkedDense({ rows: shape[0], cols: shape[1] ?? 1, strides: [strides[0], strides[1] ?? 0], parts }, stream);
}
