// Sends a file, piece by piece, to its destination.
import { invalid, TaskfrontError } from '@taskfront/errors';
import { transcode, writeChunks } from '#host';
import { describe } from '../../matrix/arguments';
import { CHUNK_BYTES } from '../input/chunks';
import { pacer, unlessAborted } from '../input/source';

/** A path or file URL (in Node.js), or a web stream, which is closed at the end. A path that ends in .gz is gzipped. */
export type Destination = string | URL | WritableStream<Uint8Array>;

export interface WriteOptions {
  signal?: AbortSignal;
}

/** A file's contents: all text, or all bytes. Bytes may be used again after CHUNKS_HELD pieces. */
export type Pieces = Iterable<string> | Iterable<Uint8Array>;

/** Characters gathered for each write. More saves calls; fewer lets the event loop turn sooner. */
const CHUNK_CHARACTERS = 1 << 16;

/** The shortest text that reads back to the same bits. */
export function exact(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

export function writeLines(destination: Destination, lines: Iterable<string>, options?: WriteOptions): Promise<void> {
  function* ended(): Generator<string> {
    for (const line of lines) yield `${line}\n`;
  }
  return writePieces(destination, ended(), options);
}

export async function writePieces(destination: Destination, pieces: Pieces, options?: WriteOptions): Promise<void> {
  const signal = options?.signal;
  signal?.throwIfAborted();
  const isGzipped = /\.gz$/i.test(String(destination));
  let thrown: { error: unknown } | undefined;
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* encoded(pieces, pacer(signal), isGzipped || destination instanceof WritableStream);
    } catch (error) {
      thrown = { error };
      throw error;
    }
  }
  try {
    if (destination instanceof WritableStream) return await pour(chunks(), destination, signal);
    if (typeof destination !== 'string' && !(destination instanceof URL)) {
      throw invalid(
        `Expected a path or a WritableStream to write to, but got ${describe(destination)}. Wrap a Node.js stream in Writable.toWeb().`,
      );
    }
    await writeChunks(destination, isGzipped ? transcode(chunks(), 'gzip') : chunks());
  } catch (error) {
    signal?.throwIfAborted();
    // What the maker of the pieces threw is no fault of the destination's.
    throw thrown ? thrown.error : error;
  }
}

/** A stream may keep its chunks, and so `copies` them. */
async function* encoded(pieces: Pieces, pause: () => Promise<void>, copies: boolean): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  let text = '';
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      text += piece;
      if (text.length < CHUNK_CHARACTERS) continue;
      yield encoder.encode(text);
      text = '';
      await pause();
    } else {
      for (let start = 0; start < piece.length; start += CHUNK_BYTES) {
        yield copies ? piece.slice(start, start + CHUNK_BYTES) : piece.subarray(start, start + CHUNK_BYTES);
        await pause();
      }
    }
  }
  yield encoder.encode(text);
}

async function pour(
  chunks: AsyncIterable<Uint8Array>,
  stream: WritableStream<Uint8Array>,
  signal?: AbortSignal,
): Promise<void> {
  let writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  try {
    writer = stream.getWriter();
    for await (const chunk of chunks) await unlessAborted(writer.write(chunk), signal);
    await unlessAborted(writer.close(), signal);
  } catch (cause) {
    if (writer) await unlessAborted(writer.abort(cause), signal).catch(() => {});
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TaskfrontError('IO_ERROR', `Cannot write to the stream: ${reason}`, { cause });
  }
}
