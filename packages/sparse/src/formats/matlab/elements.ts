// A MAT-file of version 5 to 7 is a sequence of elements: a type, a length, and data, which may be more elements.
import { decodeNumbers, type NumberType, viewOf, widthOf } from '../input/binary';
import type { ByteStream } from '../input/byte-stream';

export const HEADER_BYTES = 128;
export const TAG_BYTES = 8;

/** The header ends in the version and "MI", each a 16-bit number in the file's byte order. */
export const VERSION_AT = HEADER_BYTES - 4;
export const LITTLE_ENDIAN = '\0\x01IM';
export const BIG_ENDIAN = '\x01\0MI';

export enum ElementType {
  Int8 = 1,
  Int32 = 5,
  Uint32 = 6,
  Double = 9,
  Array = 14,
  Compressed = 15,
}

/** The lowest byte of an array's flags. The classes from Double to Uint64 are dense numbers. */
export enum ArrayClass {
  Struct = 2,
  Sparse = 5,
  Double = 6,
  Uint64 = 15,
}

export enum ArrayFlag {
  Logical = 0x200,
  Complex = 0x800,
}

/** How numbers are stored, which may be narrower than their array's class. */
const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};

export const DAMAGED = 'the MATLAB file is cut short or damaged. Save or copy it again.';

export interface Element {
  type: number;
  data: Uint8Array;
}

/** Reads elements one after another. No length is believed beyond the bytes that are there. */
export class Elements {
  readonly file: ByteStream;
  readonly little: boolean;
  private readonly bytes: Uint8Array;
  private position = 0;

  constructor(bytes: Uint8Array, little: boolean, file: ByteStream) {
    this.bytes = bytes;
    this.little = little;
    this.file = file;
  }

  get atEnd(): boolean {
    return this.position >= this.bytes.length;
  }

  /** The elements of other bytes of the same file. */
  within(bytes: Uint8Array): Elements {
    return new Elements(bytes, this.little, this.file);
  }

  next(): Element {
    const { bytes, position, little } = this;
    if (position + TAG_BYTES > bytes.length) throw this.file.error(DAMAGED);
    const view = viewOf(bytes);
    const word = view.getUint32(position, little);
    // Up to four bytes of data fit in the tag itself. Their length then shares a word with the type.
    const isSmall = word > 0xffff;
    const type = word & 0xffff;
    const length = isSmall ? word >>> 16 : view.getUint32(position + 4, little);
    const start = position + (isSmall ? 4 : TAG_BYTES);
    if (start + length > bytes.length || (isSmall && length > 4)) throw this.file.error(DAMAGED);
    const end = start + length;
    this.position = type === ElementType.Compressed ? end : end + ((position - end) & 7);
    return { type, data: bytes.subarray(start, end) };
  }

  numbers({ type, data }: Element = this.next()): Float64Array {
    const stored = NUMBER_TYPES[type];
    if (stored === undefined || data.length % widthOf(stored) !== 0) throw this.file.error(DAMAGED);
    return decodeNumbers(data, stored, this.little);
  }
}
