// The header of a saved factor, and the checksummed blocks that the file is cut into. docs/factor-file.md describes both.
import { accelerator } from '../../matrix/storage/accelerator';
import type { ByteStream } from '../input/byte-stream';
import { CHUNKS_HELD, hasMagic } from '../input/chunks';
import { checksum } from './checksum';

/** As in PNG: a transfer as text changes the first byte, or a line end. */
const MAGIC = '\x89TFF\r\n\x1a\n';
const VERSION = 1;

/** In words of 32 bits. A block ends with its checksum, and its number. */
const HEADER = 10;
const BLOCK = 2 ** 17;
const TRAILER = 2;
const CONTENT = BLOCK - TRAILER;
/** The blocks that are read and checked together. */
const RUN = 8;

const withTrailers = (words: number): number => words + TRAILER * Math.ceil(words / CONTENT);

/** The bytes of the three parts that follow the header, each a multiple of 8. */
export interface Parts {
  manifest: number;
  tables: number;
  streams: number;
}

const wordsIn = ({ manifest, tables, streams }: Parts): number => HEADER + (manifest + tables + streams) / 4;

/** By the start of the magic, as it is or as an editor leaves it. */
export const isFactorFile = (head: Uint8Array): boolean =>
  ['\x89', '\xef\xbf\xbd', '\xc2\x89'].some((first) => hasMagic(head, `${first}TFF`));

/** Whole words. */
export type Bytes = Uint8Array | Int32Array | Float64Array;

const wordsOf = ({ buffer, byteOffset, byteLength }: Bytes): Int32Array =>
  new Int32Array(buffer, byteOffset, byteLength / 4);

/** Copies as many words as both have, and returns how many. */
function copyWords(target: Int32Array, source: Int32Array): number {
  const count = Math.min(target.length, source.length);
  const native = accelerator();
  if (native) native.stream(target.subarray(0, count), source.subarray(0, count), 1, false);
  else target.set(source.subarray(0, count));
  return count;
}

function headerOf({ manifest, tables, streams }: Parts): Int32Array {
  const words = new Int32Array(HEADER);
  const view = new DataView(words.buffer);
  for (let k = 0; k < MAGIC.length; k++) view.setUint8(k, MAGIC.charCodeAt(k));
  view.setUint32(8, VERSION, true);
  view.setUint32(12, manifest, true);
  view.setBigUint64(16, BigInt(tables), true);
  view.setBigUint64(24, BigInt(streams), true);
  words[HEADER - 1] = checksum(words.subarray(0, HEADER - 1), 0);
  return words;
}

/** The whole file. Its blocks are used again in turn. `body` must have the bytes that `parts` says. */
export function* inBlocks(
  parts: Parts,
  body: Iterable<Bytes>,
  tell: (fraction: number) => void,
): Generator<Uint8Array> {
  const total = wordsIn(parts);
  const count = Math.min(CHUNKS_HELD, Math.ceil(total / CONTENT));
  const blocks = Array.from({ length: count }, () => new Int32Array(Math.min(BLOCK, total + TRAILER)));
  blocks[0].set(headerOf(parts));
  let [sum, number, filled] = [0, 0, HEADER];
  for (const bytes of body) {
    for (let left = wordsOf(bytes); left.length > 0; ) {
      const block = blocks[number % blocks.length];
      const copied = copyWords(block.subarray(filled, CONTENT), left);
      left = left.subarray(copied);
      filled += copied;
      const done = number * CONTENT + filled;
      if (filled < CONTENT && done < total) continue;
      sum = checksum(block.subarray(0, filled), sum);
      block.set([sum, number++], filled);
      yield new Uint8Array(block.buffer, 0, 4 * (filled + TRAILER));
      filled = 0;
      tell(done / total);
    }
  }
}

const AGAIN = 'Copy it again, as binary, or save the factor anew.';

async function readHeader(input: ByteStream): Promise<Parts> {
  const head = await input.peek(4 * HEADER);
  if (head.length === 0) throw input.error('it is empty. Check the step that wrote it.');
  if (!isFactorFile(head))
    throw input.error('it is not a saved factor. factor.save writes one; readMatrix reads a matrix.');
  if (head.length < 4 * HEADER) throw input.error(`it is cut short, within its header. ${AGAIN}`);
  if (!hasMagic(head, MAGIC)) throw input.error(`it was changed by a transfer as text. ${AGAIN}`);
  const words = wordsOf(head.slice());
  const view = new DataView(words.buffer);
  const version = view.getUint32(8, true);
  // A later header may be another throughout.
  if (version > VERSION) {
    const cause = `its format has version ${version}, and this Taskfront reads up to version ${VERSION}`;
    throw input.error(`${cause}. Upgrade Taskfront, unless the file is damaged.`);
  }
  const [tables, streams] = [16, 24].map((at) => Number(view.getBigUint64(at, true)));
  const parts = { manifest: view.getUint32(12, true), tables, streams };
  const isWhole = version === VERSION && words[8] === 0 && Object.values(parts).every((bytes) => bytes % 8 === 0);
  if (isWhole && words[HEADER - 1] === checksum(words.subarray(0, HEADER - 1), 0)) return parts;
  throw input.error(`its header is damaged. ${AGAIN}`);
}

/** Hands out nothing from a block that has not passed its checksum. */
export class BlockReader {
  /** The words of the blocks that have been opened, without trailers. */
  private opened = 0;
  private number = 0;
  private sum = 0;
  /** For a run that comes in several chunks. */
  private gathered: Uint8Array | undefined;
  /** The blocks that are checked, and not yet opened. */
  private run: Int32Array = new Int32Array(0);
  private unread: Int32Array = new Int32Array(0);

  private constructor(
    private readonly input: ByteStream,
    readonly parts: Parts,
    private readonly isLent: boolean,
    private readonly tell: (fraction: number) => void,
  ) {}

  static async open(input: ByteStream, isLent: boolean, tell: (fraction: number) => void): Promise<BlockReader> {
    return new BlockReader(input, await readHeader(input), isLent, tell);
  }

  /** The bytes after the header that have been handed out. */
  get position(): number {
    return 4 * (this.opened - this.unread.length - HEADER);
  }

  /** The parts must have that many bytes left. */
  async read(target: Bytes): Promise<void> {
    for (let left = wordsOf(target); left.length > 0; ) {
      if (this.unread.length === 0) await this.nextBlock();
      const count = copyWords(left, this.unread);
      left = left.subarray(count);
      this.unread = this.unread.subarray(count);
    }
  }

  /** Reading to the end also checks a gzipped file. */
  async finish(): Promise<void> {
    if ((await this.input.read(1)).length > 0) throw this.input.error(`it goes on after its end. ${AGAIN}`);
  }

  private async take(bytes: number): Promise<Uint8Array> {
    const { input } = this;
    for (let filled = 0; ; ) {
      const chunk = await input.read(bytes - filled);
      // The caller's own bytes might change after their check.
      if (chunk.length === bytes && chunk.byteOffset % 4 === 0 && !this.isLent) return chunk;
      if (chunk.length === 0) {
        const whole = 4 * withTrailers(wordsIn(this.parts));
        throw input.error(`it is cut short, at ${4 * BLOCK * this.number + filled} of its ${whole} bytes. ${AGAIN}`);
      }
      // No later run is longer.
      this.gathered ??= new Uint8Array(bytes);
      this.gathered.set(chunk, filled);
      filled += chunk.length;
      if (filled === bytes) return this.gathered.subarray(0, bytes);
    }
  }

  /** Takes the next few blocks, and checks them. */
  private async takeRun(): Promise<Int32Array> {
    const length = Math.min(RUN * BLOCK, withTrailers(wordsIn(this.parts) - this.opened));
    const words = wordsOf(await this.take(4 * length));
    const areSound = length === RUN * BLOCK && accelerator()?.haveChecksums(words, this.sum);
    for (let at = 0, { number } = this; at < length; at += BLOCK, number++) {
      const end = Math.min(at + BLOCK, length) - TRAILER;
      this.sum = areSound ? words[end] : checksum(words.subarray(at, end), this.sum);
      if (words[end] !== this.sum || words[end + 1] !== number)
        throw this.input.error(`it was altered: the block at byte ${4 * BLOCK * number} fails its checksum. ${AGAIN}`);
    }
    return words;
  }

  private async nextBlock(): Promise<void> {
    if (this.run.length === 0) this.run = await this.takeRun();
    const content = Math.min(CONTENT, this.run.length - TRAILER);
    this.unread = this.run.subarray(this.number === 0 ? HEADER : 0, content);
    this.run = this.run.subarray(BLOCK);
    this.number++;
    this.opened += content;
    this.tell(this.opened / wordsIn(this.parts));
  }
}
