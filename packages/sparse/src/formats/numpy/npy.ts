import { allocate } from '../../matrix/columns';
import { EntryList } from '../../matrix/entry-list';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import type { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { quote } from '../input/text-scanner';
import { NO_COMPLEX, oversize, toMatrix } from '../stored-matrix';

export interface NumericArray {
  shape: number[];
  values: Float64Array;
  /** How far apart in `values` the neighbours along each axis are. */
  strides: number[];
}

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

const GETTERS: Record<string, Getter | undefined> = {
  f8: (view, offset, little) => view.getFloat64(offset, little),
  f4: (view, offset, little) => view.getFloat32(offset, little),
  i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
  i4: (view, offset, little) => view.getInt32(offset, little),
  i2: (view, offset, little) => view.getInt16(offset, little),
  i1: (view, offset) => view.getInt8(offset),
  u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
  u4: (view, offset, little) => view.getUint32(offset, little),
  u2: (view, offset, little) => view.getUint16(offset, little),
  u1: (view, offset) => view.getUint8(offset),
  b1: (view, offset) => view.getUint8(offset),
};

/** NumPy itself refuses a longer header. */
const MAX_HEADER_BYTES = 10_000;

const DAMAGED = 'the NumPy array is cut short or damaged. Save it again.';

export function isNpy(head: Uint8Array): boolean {
  return hasMagic(head, '\x93NUMPY');
}

async function readParts(stream: ByteStream) {
  const bytes = await stream.collect();
  if (!isNpy(bytes) || bytes.length < 12) throw stream.error(DAMAGED);
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const [start, length] = bytes[6] === 1 ? [10, view.getUint16(8, true)] : [12, view.getUint32(8, true)];
  if (length > MAX_HEADER_BYTES) throw stream.error(DAMAGED);
  const header = new TextDecoder().decode(bytes.subarray(start, start + length));
  const type = /'descr':\s*(\S+?),/.exec(header)?.[1].replaceAll("'", '');
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  const sizes = /'shape':\s*\(([\dL, ]*)\)/.exec(header)?.[1];
  if (type === undefined || order === undefined || sizes === undefined) throw stream.error(DAMAGED);
  const shape = (sizes.match(/\d+/g) ?? []).map(Number);
  return { type, shape, byColumn: order === 'True', data: bytes.subarray(start + length) };
}

/** A short ASCII string, whether saved as bytes or as Unicode. */
export async function readNpyWord(stream: ByteStream): Promise<string> {
  const { data } = await readParts(stream);
  return String.fromCharCode(...data.subarray(0, 64).filter((byte) => byte !== 0));
}

export async function readNpy(stream: ByteStream): Promise<NumericArray> {
  const { type, shape, byColumn, data } = await readParts(stream);
  if (type[1] === 'c') throw stream.error(NO_COMPLEX);
  const get = /^[<>|]\w\d$/.test(type) ? GETTERS[type.slice(1)] : undefined;
  if (get === undefined)
    throw stream.error(`NumPy's type ${quote(type)} is not supported. Save it with astype(float).`);
  const product = (sizes: number[]) => sizes.reduce((a, b) => a * b, 1);
  const width = Number(type[2]);
  if (data.length !== product(shape) * width) throw stream.error(DAMAGED);
  const values = allocate(Float64Array, data.length / width);
  const view = new DataView(data.buffer, data.byteOffset);
  const little = type[0] !== '>';
  for (let k = 0; k < values.length; k++) values[k] = get(view, k * width, little);
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw stream.error(`element ${bad} is ${values[bad]}. Every value must be finite.`, 'INVALID_INPUT');
  const strides = shape.map((_, axis) => product(byColumn ? shape.slice(0, axis) : shape.slice(axis + 1)));
  return { shape, values, strides };
}

/** A dense array from numpy.save. One of a single axis is a column. */
export async function parseNpy(stream: ByteStream): Promise<SparseMatrix> {
  const { shape, values, strides } = await readNpy(stream);
  if (shape.length !== 1 && shape.length !== 2) throw stream.error(`the array has ${shape.length} axes. Save 1 or 2.`);
  const [rows, cols = 1] = shape;
  const [rowStride, colStride = 0] = strides;
  const refusal = oversize(rows, cols, values.length);
  if (refusal !== undefined) throw stream.error(refusal, 'TOO_LARGE');
  const entries = new EntryList();
  for (let j = 0; j < cols; j++) {
    for (let i = 0; i < rows; i++) {
      const value = values[i * rowStride + j * colStride];
      if (value !== 0) entries.add(i, j, value);
    }
  }
  return toMatrix(entries, { rows, cols, symmetry: 'general' }, stream.origin);
}
