// The header of a saved factor, and the checksummed blocks that carry its body. docs/factor-file.md describes both.
import type { ByteStream } from '../input/byte-stream';
import { hasMagic } from '../input/chunks';
import { checksum } from './checksum';

/** As in PNG: a transfer as text changes the first byte, or a line end. */
const MAGIC = '\x89TFF\r\n\x1a\n';
const VERSION = 1;
const HEADER_BYTES = 40;

/** A block ends with its checksum, and its number. */
const BLOCK_BYTES = 2 ** 19;
const TRAILER_BYTES = 8;
const CONTENT_BYTES = BLOCK_BYTES - TRAILER_BYTES;

/** The bytes of the three parts of the body, each a multiple of 8. */
export interface Parts {
  manifest: number;
  tables: number;
  streams: number;
}

export const bodyBytes = ({ manifest, tables, streams }: Parts): number => manifest + tables + streams;

/** By the start of the magic, which a transfer as text leaves. */
export const isFactorFile = (head: Uint8Array): boolean =>
  hasMagic(head, MAGIC.slice(0, 4)) || hasMagic(head, '\xef\xbf\xbdTFF') || hasMagic(head, '\xc2\x89TFF');

export type Bytes = Uint8Array | Int32Array | Float64Array;

/** In pieces, since a view of bytes may be too long for the engine. */
function* piecesOf({ buffer, byteOffset, byteLength }: Bytes): Generator<Uint8Array> {
  for (let at = 0; at < byteLength; at += 2 ** 30)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(2 ** 30, byteLength - at));
}

function headerOf({ manifest, tables, streams }: Parts): Int32Array {
  const words = new Int32Array(HEADER_BYTES / 4);
  const view = new DataView(words.buffer);
  for (let k = 0; k < MAGIC.length; k++) view.setUint8(k, MAGIC.charCodeAt(k));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, manifest, true);
  view.setBigUint64(16, BigInt(tables), true);
  view.setBigUint64(24, BigInt(streams), true);
  words[9] = checksum(words, 9, 0);
  return words;
}

/** The whole file. A block lasts until the next but one is taken. `body` must have the bytes that `parts` says. */
export function* inBlocks(parts: Parts, body: Iterable<Bytes>, onBlock: (done: number) => void): Generator<Uint8Array> {
  const header = headerOf(parts);
  yield new Uint8Array(header.buffer);
  const total = bodyBytes(parts);
  const buffers = [0, 1].map(() => new ArrayBuffer(Math.min(BLOCK_BYTES, total + TRAILER_BYTES)));
  let [sum, number, filled, done] = [header[9], 0, 0, 0];
  for (const bytes of body) {
    for (let piece of piecesOf(bytes)) {
      while (piece.length > 0) {
        const block = new Uint8Array(buffers[number % 2]);
        const count = Math.min(piece.length, CONTENT_BYTES - filled);
        block.set(piece.subarray(0, count), filled);
        piece = piece.subarray(count);
        filled += count;
        if (filled < CONTENT_BYTES && done + filled < total) continue;
        const words = new Int32Array(block.buffer);
        sum = checksum(words, filled / 4, sum);
        words.set([sum, number++], filled / 4);
        yield block.subarray(0, filled + TRAILER_BYTES);
        done += filled;
        filled = 0;
        onBlock(done);
      }
    }
  }
}

const AGAIN = 'Copy it again, as binary, or save the factor anew.';

/** Hands out no byte whose block has not passed its checksum. */
export class BlockReader {
  /** The bytes of the body that have been checked. */
  private checked = 0;
  private number = 0;
  private readonly block: Uint8Array;
  private unread: Uint8Array = new Uint8Array(0);

  private constructor(
    private readonly input: ByteStream,
    readonly parts: Parts,
    private sum: number,
    private readonly onBlock: (done: number) => void,
  ) {
    this.block = new Uint8Array(Math.min(BLOCK_BYTES, bodyBytes(parts) + TRAILER_BYTES));
  }

  static async open(input: ByteStream, onBlock: (done: number) => void): Promise<BlockReader> {
    const head = await input.peek(HEADER_BYTES);
    if (head.length === 0) throw input.error('it is empty. Check the step that wrote it.');
    if (!isFactorFile(head))
      throw input.error('it is not a saved factor. factor.save writes one; readMatrix reads a matrix.');
    if (head.length < HEADER_BYTES) throw input.error(`it is cut short, within its header. ${AGAIN}`);
    if (!hasMagic(head, MAGIC)) throw input.error(`it was changed by a transfer as text. ${AGAIN}`);
    const words = new Int32Array((await input.read(HEADER_BYTES)).slice().buffer);
    const view = new DataView(words.buffer);
    const version = view.getUint32(8, true);
    // A later header may be another throughout.
    if (version > VERSION) {
      const cause = `its format has version ${version}, and this Taskfront reads up to version ${VERSION}`;
      throw input.error(`${cause}. Upgrade Taskfront.`);
    }
    const [tables, streams] = [16, 24].map((at) => Number(view.getBigUint64(at, true)));
    const parts = { manifest: view.getUint32(12, true), tables, streams };
    const isAligned = Object.values(parts).every((bytes) => bytes % 8 === 0);
    if (version < 1 || words[8] !== 0 || !isAligned || words[9] !== checksum(words, 9, 0))
      throw input.error(`its header is damaged. ${AGAIN}`);
    return new BlockReader(input, parts, words[9], onBlock);
  }

  /** The bytes of the body that have been handed out. */
  get position(): number {
    return this.checked - this.unread.length;
  }

  /** The body must have that many bytes left. */
  async read(target: Bytes): Promise<void> {
    for (const piece of piecesOf(target)) {
      for (let at = 0; at < piece.length; ) {
        if (this.unread.length === 0) await this.nextBlock();
        const bytes = this.unread.subarray(0, piece.length - at);
        piece.set(bytes, at);
        this.unread = this.unread.subarray(bytes.length);
        at += bytes.length;
      }
    }
  }

  /** Reading to the end also checks a gzipped file. */
  async finish(): Promise<void> {
    if ((await this.input.read(1)).length > 0) throw this.input.error(`it goes on after its end. ${AGAIN}`);
  }

  private async nextBlock(): Promise<void> {
    const { input, block } = this;
    const total = bodyBytes(this.parts);
    const content = Math.min(CONTENT_BYTES, total - this.checked);
    const start = HEADER_BYTES + this.number * BLOCK_BYTES;
    for (let filled = 0; filled < content + TRAILER_BYTES; ) {
      const chunk = await input.read(content + TRAILER_BYTES - filled);
      if (chunk.length === 0) {
        const whole = HEADER_BYTES + total + TRAILER_BYTES * Math.ceil(total / CONTENT_BYTES);
        throw input.error(`it is cut short, at ${start + filled} of its ${whole} bytes. ${AGAIN}`);
      }
      block.set(chunk, filled);
      filled += chunk.length;
    }
    const words = new Int32Array(block.buffer);
    this.sum = checksum(words, content / 4, this.sum);
    if (words[content / 4] !== this.sum || words[content / 4 + 1] !== this.number++)
      throw input.error(`it was altered: the block at byte ${start} fails its checksum. ${AGAIN}`);
    this.unread = block.subarray(0, content);
    this.checked += content;
    this.onBlock(this.checked);
  }
}
