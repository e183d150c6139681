import { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import type { Member } from './member';

export const TAR_BLOCK = 512;

/** Long names travel in members of their own, which are held in memory. */
const MAX_EXTENSION_BYTES = 1 << 20;

const DAMAGED = 'the tar archive is damaged. Download or copy it again.';

export function isTar(head: Uint8Array): boolean {
  return hasMagic(head, 'ustar\0', 257) || hasMagic(head, 'ustar  \0', 257);
}

/** The regular files of a POSIX or GNU tar archive. */
export async function* tarMembers(bytes: ByteStream): AsyncGenerator<Member> {
  let longPath: string | undefined;
  let longSize: number | undefined;
  for (;;) {
    const header = await bytes.collect(TAR_BLOCK);
    if (header.every((byte) => byte === 0)) return await bytes.skip();
    const size = longSize ?? numberAt(header, 124, 12);
    if (!Number.isSafeInteger(size) || numberAt(header, 148, 8) !== checksum(header)) throw bytes.error(DAMAGED);
    const body = new ByteStream(bytes.take(size), bytes.origin);
    const type = textAt(header, 156, 1);
    if (type === 'L' || type === 'x') {
      if (size > MAX_EXTENSION_BYTES) throw bytes.error(DAMAGED);
      const text = textAt(await body.collect(), 0, size);
      const sizeRecord = /^\d+ size=(\d+)$/m.exec(text);
      longPath = type === 'L' ? text : /^\d+ path=(.*)$/m.exec(text)?.[1];
      longSize = sizeRecord === null ? undefined : Number(sizeRecord[1]);
    } else {
      const prefix = hasMagic(header, 'ustar\0', 257) ? textAt(header, 345, 155) : '';
      const path = longPath ?? (prefix && `${prefix}/`) + textAt(header, 0, 100);
      longPath = longSize = undefined;
      if (type === '0' || type === '') yield { path, open: () => body };
    }
    await body.skip();
    await bytes.skip((TAR_BLOCK - (size % TAR_BLOCK)) % TAR_BLOCK);
  }
}

function textAt(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder().decode(bytes.subarray(start, start + length)).split('\0', 1)[0];
}

/** Octal digits, or base 256 after a byte of 128. */
function numberAt(header: Uint8Array, start: number, length: number): number {
  if (header[start] === 128)
    return header.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0);
  return Number(`0o${textAt(header, start, length).trim()}`);
}

/** The sum of the header's bytes, with spaces in place of the checksum itself. */
function checksum(header: Uint8Array): number {
  return header.reduce((sum, byte, k) => sum + (k >= 148 && k < 156 ? 32 : byte), 0);
}
