import { TaskfrontError } from '@taskfront/errors';
import { ascii, bytesOf, lengthOf } from '../input/binary';
import { updateCrc } from './zip';

/** Without Zip64 records, sizes and offsets have 32 bits. This leaves room for the directory. */
const MAX_BYTES = 2 ** 32 - 2 ** 16;

/** Zip 2.0, and 1 January 1980: the same contents give the same bytes. */
const [VERSION, DATE] = [20, 0x21];

const record = (magic: string, words: number[]): Uint8Array[] => [ascii(magic), bytesOf(Uint16Array.from(words))];

/** A 32-bit field as two words. */
const long = (value: number): number[] => [value & 0xffff, value >>> 16];

/** A zip archive of files that are stored as they are. Their names are ASCII. */
export function zipOf(files: Record<string, Uint8Array[]>): Uint8Array[] {
  if (lengthOf(Object.values(files).flat()) > MAX_BYTES) {
    throw new TaskfrontError('TOO_LARGE', 'A .npz file is written only up to 4 GiB. Write to .mtx.');
  }
  let body: Uint8Array[] = [];
  const directory: Uint8Array[] = [];
  for (const [name, contents] of Object.entries(files)) {
    const size = long(lengthOf(contents));
    const crc = long(~contents.reduce(updateCrc, -1));
    // No flags, no compression, midnight; and after the name's length, no extra field.
    const shared = [VERSION, 0, 0, 0, DATE, ...crc, ...size, ...size, name.length, 0];
    directory.push(...record('PK\x01\x02', [VERSION, ...shared, 0, 0, 0, 0, 0, ...long(lengthOf(body))]), ascii(name));
    body = body.concat(record('PK\x03\x04', shared), [ascii(name)], contents);
  }
  const count = Object.keys(files).length;
  const end = record('PK\x05\x06', [0, 0, count, count, ...long(lengthOf(directory)), ...long(lengthOf(body)), 0]);
  return body.concat(directory, end);
}
