// One small matrix in every format, and writers for the archives that hold them.
import { deflateRawSync, gzipSync } from 'node:zlib';

export const DENSE = [
  [4, -1.5, 0],
  [-1.5, 1000, 0.25],
  [0, 0.25, 3],
];

export const MATRIX_MARKET = `%%MatrixMarket matrix coordinate real symmetric
% A comment
3 3 5
1 1 4
2 1 -1.5
2 2 1.0e+3
3 2 .25
3 3 3
`;

export const HARWELL_BOEING = `A title                                                                 KEY
             5             1             1             2             1
RSA                        3             3             5             0
(4I3)           (5I1)           (3E11.4)            (3F5.1)
F                          1             0
  1  3  5  6
12233
 4.0000E+00-1.5000E+00 1.0000D 03
 2.5000E-01 3.0000E+00
  1.0 -2.0  3.5
`;

export const banner = (words: string, ...lines: string[]) => [`%%MatrixMarket ${words}`, ...lines, ''].join('\n');
export const boeing = (type: string, formats: string, ...lines: string[]) =>
  ['Title', '1 1 1 1', type, formats, ...lines, ''].join('\n');

export const bytesOf = (text: string): Buffer => Buffer.from(text, 'latin1');

export function npy(type: string, shape: number[], data: ArrayBufferView, byColumn = false): Buffer {
  const sizes = shape.map((size) => `${size},`).join(' ');
  const header = `{'descr': '${type}', 'fortran_order': ${byColumn ? 'True' : 'False'}, 'shape': (${sizes}), }`;
  const body = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  return Buffer.concat([bytesOf(`\x93NUMPY\x01\0v\0${header.padEnd(117)}\n`), body]);
}

export const ints = (...values: number[]): Buffer => npy('<i4', [values.length], Int32Array.from(values));
export const reals = (shape: number[], ...values: number[]): Buffer => npy('<f8', shape, Float64Array.from(values));

export function npz(layout: string, arrays: Record<string, Buffer>, shape = [3, 3], deflate = true): Buffer {
  const format = npy('|S3', [], bytesOf(layout));
  const all = { format, shape: npy('<i8', [shape.length], BigInt64Array.from(shape.map(BigInt))), ...arrays };
  return zip(Object.fromEntries(Object.entries(all).map(([name, bytes]) => [`${name}.npy`, bytes])), deflate);
}

export const CSR = {
  indptr: ints(0, 2, 5, 7),
  indices: ints(1, 0, 0, 1, 2, 1, 2),
  data: reals([7], -1.5, 4, -1.5, 1000, 0.25, 0.25, 3),
};

/** Little-endian fields, given as width, value, width, value… */
function record(magic: string, ...fields: number[]): Buffer {
  const parts = [bytesOf(magic)];
  for (let k = 0; k < fields.length; k += 2) {
    const part = Buffer.alloc(Math.max(fields[k], 8));
    part.writeBigUInt64LE(BigInt(fields[k + 1]));
    parts.push(part.subarray(0, fields[k]));
  }
  return Buffer.concat(parts);
}

export function zip(files: Record<string, Buffer>, deflate = true, zip64 = false): Buffer {
  const body: Buffer[] = [];
  const directory: Buffer[] = [];
  for (const [name, contents] of Object.entries(files)) {
    const packed = deflate ? deflateRawSync(contents) : contents;
    const crc = gzipSync(contents).subarray(-8).readUInt32LE();
    const offset = Buffer.concat(body).length;
    const narrow = (value: number) => (zip64 ? 0xffffffff : value);
    const extra = zip64 ? record('\x01\0', 2, 24, 8, contents.length, 8, packed.length, 8, offset) : Buffer.alloc(0);
    const sizes = [4, narrow(packed.length), 4, narrow(contents.length), 2, name.length, 2, extra.length];
    const shared = [2, 20, 2, 0, 2, deflate ? 8 : 0, 4, 0, 4, crc, ...sizes];
    body.push(record('PK\x03\x04', ...shared), bytesOf(name), extra, packed);
    directory.push(record('PK\x01\x02', 2, 20, ...shared, 10, 0, 4, narrow(offset)), bytesOf(name), extra);
  }
  const [count, start, size] = [Object.keys(files).length, Buffer.concat(body).length, Buffer.concat(directory).length];
  const end64 = [
    record('PK\x06\x06', 8, 44, 12, 0, 8, count, 8, count, 8, size, 8, start),
    record('PK\x06\x07', 4, 0, 8, start + size, 4, 1),
  ];
  const end = record('PK\x05\x06', 4, 0, 2, count, 2, count, 4, size, 4, zip64 ? 0xffffffff : start, 2, 0);
  return Buffer.concat([...body, ...directory, ...(zip64 ? end64 : []), end]);
}

export function tar(files: Record<string, Buffer>): Buffer {
  function member(name: string, contents: Buffer, type: string): Buffer[] {
    const header = Buffer.alloc(512);
    header.write(name, 0, 100);
    header.write(contents.length.toString(8).padStart(11, '0'), 124);
    header.write(`        ${type}`, 148);
    header.write('ustar  ', 257);
    header.write(
      `${header
        .reduce((a, b) => a + b)
        .toString(8)
        .padStart(6, '0')}\0`,
      148,
    );
    return [header, contents, Buffer.alloc(-contents.length & 511)];
  }
  const blocks = Object.entries(files).flatMap(([name, contents]) => [
    ...(name.length > 100 ? member('././@LongLink', bytesOf(`${name}\0`), 'L') : []),
    ...member(name, contents, '0'),
  ]);
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}
