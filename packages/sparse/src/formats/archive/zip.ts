import { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { expand } from '../input/decompress';
import { quote } from '../input/text-scanner';
import type { Member } from './member';

const [STORED, DEFLATED] = [0, 8];

/** In a 32-bit field: the value is in a Zip64 record. */
const IN_ZIP64 = 0xffffffff;

/** The end record, with the longest comment. */
const MAX_END_BYTES = 22 + 0xffff;

const DAMAGED = 'the zip archive is cut short or damaged. Download or copy it again.';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

export function isZip(head: Uint8Array): boolean {
  return hasMagic(head, 'PK\x03\x04');
}

/** The files of a zip archive. Its directory comes last, so the archive is held in memory. */
export async function zipMembers(archive: ByteStream): Promise<Member[]> {
  const bytes = await archive.collect();

  function span(start: number, length: number): Uint8Array {
    if (start < 0 || start + length > bytes.length) throw archive.error(DAMAGED);
    return bytes.subarray(start, start + length);
  }
  const integer = (start: number, length: number) =>
    span(start, length).reduceRight((sum, byte) => sum * 256 + byte, 0);
  function expectRecord(start: number, magic: string): void {
    if (!hasMagic(bytes, magic, start)) throw archive.error(DAMAGED);
  }

  function member(entry: number): Member {
    const nameLength = integer(entry + 28, 2);
    const path = new TextDecoder().decode(span(entry + 46, nameLength));
    function open(): ByteStream {
      const method = integer(entry + 10, 2);
      if (integer(entry + 8, 2) & 1 || (method !== STORED && method !== DEFLATED)) {
        throw archive.error(
          `${quote(path)} is encrypted, or compressed by another method than deflate. Unpack it first.`,
        );
      }
      let extra = entry + 46 + nameLength;
      const extraEnd = extra + integer(entry + 30, 2);
      while (extra < extraEnd && integer(extra, 2) !== 1) extra += 4 + integer(extra + 2, 2);
      let wide = 0;
      const [, packedSize, local] = [24, 20, 42].map((field) => {
        const value = integer(entry + field, 4);
        return value === IN_ZIP64 ? integer(extra + 4 + 8 * wide++, 8) : value;
      });
      expectRecord(local, 'PK\x03\x04');
      const start = local + 30 + integer(local + 26, 2) + integer(local + 28, 2);
      const packed = ByteStream.of(span(start, packedSize), archive.origin);
      const contents = method === STORED ? packed : expand(packed, 'inflate');
      return new ByteStream(verified(contents, integer(entry + 16, 4)), archive.origin);
    }
    return { path, open };
  }

  let end = bytes.length - 22;
  while (end > bytes.length - MAX_END_BYTES && end > 0 && !hasMagic(bytes, 'PK\x05\x06', end)) end--;
  expectRecord(end, 'PK\x05\x06');
  const end64 = hasMagic(bytes, 'PK\x06\x07', end - 20) ? integer(end - 12, 8) : undefined;
  const count = end64 === undefined ? integer(end + 10, 2) : integer(end64 + 32, 8);
  let entry = end64 === undefined ? integer(end + 16, 4) : integer(end64 + 48, 8);
  const members: Member[] = [];
  while (members.length < count) {
    expectRecord(entry, 'PK\x01\x02');
    members.push(member(entry));
    entry += 46 + integer(entry + 28, 2) + integer(entry + 30, 2) + integer(entry + 32, 2);
  }
  return members;
}

async function* verified(contents: ByteStream, expected: number): AsyncGenerator<Uint8Array> {
  let crc = -1;
  try {
    for await (const chunk of contents.take()) {
      crc = updateCrc(crc, chunk);
      yield chunk;
    }
  } finally {
    await contents.close();
  }
  if (~crc >>> 0 !== expected) throw contents.error(DAMAGED);
}

export function updateCrc(start: number, chunk: Uint8Array): number {
  let crc = start;
  for (let k = 0; k < chunk.length; k++) crc = CRC_TABLE[(crc ^ chunk[k]) & 255] ^ (crc >>> 8);
  return crc;
}
