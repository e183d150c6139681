import { allocate } from '../../matrix/storage/columns';

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

/** Named as in NumPy: the kind, then the width in bytes. */
const GETTERS = {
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
  b1: (view, offset) => Math.sign(view.getUint8(offset)),
} satisfies Record<string, Getter>;

export type NumberType = keyof typeof GETTERS;

export const isNumberType = (type: string): type is NumberType => Object.hasOwn(GETTERS, type);

export const widthOf = (type: NumberType): number => Number(type[1]);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** The numbers in `bytes`: all of them, or one part of `parts` that alternate. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, little: boolean, part = 0, parts = 1): Float64Array {
  const get: Getter = GETTERS[type];
  const width = widthOf(type);
  const view = viewOf(bytes);
  const values = allocate(Float64Array, Math.floor(bytes.length / (width * parts)));
  for (let k = 0; k < values.length; k++) values[k] = get(view, (k * parts + part) * width, little);
  return values;
}

/** Little-endian, as every host is that runs WebAssembly or the addon. */
export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

export const lengthOf = (pieces: Uint8Array[]): number => pieces.reduce((length, piece) => length + piece.length, 0);

/** One byte a character. */
export const ascii = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));
