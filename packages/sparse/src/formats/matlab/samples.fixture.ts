// Builds MAT-files in either byte order, apart from the library's own writer.
import { deflateSync } from 'node:zlib';

type Numbers = Float64Array | Float32Array | BigInt64Array | Int32Array | Int16Array | Uint8Array;

const TYPES = new Map<unknown, number>([
  [Uint8Array, 2],
  [Int16Array, 3],
  [Int32Array, 5],
  [Float32Array, 7],
  [Float64Array, 9],
  [BigInt64Array, 12],
]);

export const [CELL, STRUCT, CHAR, SPARSE, DOUBLE, SINGLE, UINT8, INT16, INT64] = [1, 2, 4, 5, 6, 7, 9, 10, 14];
export const [LOGICAL, COMPLEX] = [0x200, 0x800];

export class MatFile {
  private readonly little: boolean;
  private readonly compressed: boolean;

  constructor(little = true, compressed = false) {
    this.little = little;
    this.compressed = compressed;
  }

  element(type: number, data: Buffer): Buffer {
    const isSmall = data.length > 0 && data.length <= 4;
    const tag = this.ordered(isSmall ? Int32Array.of((data.length << 16) | type) : Int32Array.of(type, data.length));
    return Buffer.concat([tag, data, Buffer.alloc(type === 15 ? 0 : -(tag.length + data.length) & 7)]);
  }

  numbers(values: Numbers): Buffer {
    return this.element(TYPES.get(values.constructor) ?? 0, this.ordered(values));
  }

  array(name: string, flags: number, shape: number[], ...contents: (Numbers | Buffer)[]): Buffer {
    const head = [
      this.element(6, this.ordered(Int32Array.of(flags, 0))),
      this.numbers(Int32Array.from(shape)),
      this.element(1, Buffer.from(name)),
    ];
    const body = contents.map((part) => (Buffer.isBuffer(part) ? part : this.numbers(part)));
    return this.element(14, Buffer.concat([...head, ...body]));
  }

  dense(name: string, shape: number[], ...values: number[]): Buffer {
    return this.array(name, DOUBLE, shape, Float64Array.from(values));
  }

  /** The pattern of [1 3; 2 0], with room for a fourth entry. */
  sparse(name: string, flags: number, ...values: (Numbers | Buffer)[]): Buffer {
    return this.array(name, flags, [2, 2], Int32Array.of(0, 1, 0, 77), Int32Array.of(0, 2, 3), ...values);
  }

  struct(name: string, fields: Record<string, Buffer>): Buffer {
    const names = Object.keys(fields).map((field) => field.padEnd(8, '\0'));
    const list = this.element(1, Buffer.from(names.join('')));
    return this.array(name, STRUCT, [1, 1], Int32Array.of(8), list, ...Object.values(fields));
  }

  file(...variables: Buffer[]): Buffer {
    const header = 'MATLAB 5.0 MAT-file'.padEnd(124) + (this.little ? '\0\x01IM' : '\x01\0MI');
    const body = variables.map((variable) => (this.compressed ? this.element(15, deflateSync(variable)) : variable));
    return Buffer.concat([Buffer.from(header), ...body]);
  }

  private ordered(values: Numbers): Buffer {
    const bytes = Buffer.from(values.slice().buffer);
    const width = values.BYTES_PER_ELEMENT;
    for (let p = 0; !this.little && p < bytes.length; p += width) bytes.subarray(p, p + width).reverse();
    return bytes;
  }
}
