import { type ErrorCode, TaskfrontError } from '@taskfront/errors';
import { CHUNK_BYTES, concatenate } from './chunks';

/** What every layer over one input shares. */
export interface Origin {
  /** For messages. */
  name: string;
  /** Bytes taken from the source, and bytes that decompression has made of them. */
  taken: number;
  expanded: number;
  /** Whether the input has proved to be binary arrays, which may rightly expand much further than text. */
  holdsArrays?: boolean;
  /** Lets the event loop turn if it is due, and throws if the caller has aborted. */
  pause(): Promise<void>;
}

/** Chunks of bytes, with a look ahead. A chunk is valid only until the next call. */
export class ByteStream {
  readonly origin: Origin;
  private readonly chunks: AsyncIterator<Uint8Array>;
  private held: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterable<Uint8Array>, origin: Origin) {
    this.chunks = chunks[Symbol.asyncIterator]();
    this.origin = origin;
  }

  /** A stream over bytes that are already in memory. */
  static of(bytes: Uint8Array, origin: Origin): ByteStream {
    const stream = new ByteStream((async function* () {})(), origin);
    stream.held = bytes;
    return stream;
  }

  /** The next `length` bytes, or all that remain, without consuming them. */
  async peek(length: number): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for (let total = this.held.length; total < length; total += this.held.length) {
      parts.push(this.held.slice());
      const next = await this.chunks.next();
      this.held = next.done ? new Uint8Array(0) : next.value;
      if (next.done) break;
    }
    if (parts.length > 0) this.held = concatenate([...parts, this.held]);
    return this.held.subarray(0, length);
  }

  /** The next chunk of at most `limit` bytes. It is empty only at the end. */
  async read(limit = CHUNK_BYTES): Promise<Uint8Array> {
    await this.origin.pause();
    while (this.held.length === 0) {
      const next = await this.chunks.next();
      if (next.done) break;
      this.held = next.value;
    }
    const chunk = this.held.subarray(0, limit);
    this.held = this.held.subarray(chunk.length);
    return chunk;
  }

  /** Exactly `length` more bytes, or by default all the rest, in chunks of at most `limit`. */
  async *take(length = Infinity, limit = CHUNK_BYTES): AsyncGenerator<Uint8Array> {
    for (let left = length; left > 0; ) {
      const chunk = await this.read(Math.min(left, limit));
      if (chunk.length === 0 && length === Infinity) return;
      if (chunk.length === 0) throw this.error('the data ends too soon. Download or copy it again.');
      left -= chunk.length;
      yield chunk;
    }
  }

  /** A copy of what take() would give. */
  async collect(length = Infinity): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    for await (const chunk of this.take(length)) parts.push(chunk.slice());
    try {
      return concatenate(parts);
    } catch (cause) {
      const message = `${this.origin.name}: it is too large to hold in memory. Use Matrix Market, which is streamed.`;
      throw new TaskfrontError('TOO_LARGE', message, { cause });
    }
  }

  /** Reading to the end is what checks a compressed file's checksum. */
  async skip(length = Infinity): Promise<void> {
    for await (const _ of this.take(length));
  }

  error(cause: string, code: ErrorCode = 'PARSE_ERROR'): TaskfrontError {
    return new TaskfrontError(code, `${this.origin.name}: ${cause}`);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
