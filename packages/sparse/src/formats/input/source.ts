import { invalid, SLICE_MILLISECONDS, TaskfrontError } from '@taskfront/errors';
import { nextTurn, readChunks } from '#host';
import { describe } from '../../matrix/arguments';
import { ByteStream, type Origin } from './byte-stream';
import { streamChunks } from './chunks';
import { decompressed } from './decompress';

/** A path or file URL (in Node.js), bytes, a Blob or File, a fetch Response, or a web or Node.js stream. */
export type Source =
  | string
  | URL
  | ArrayBuffer
  | Uint8Array
  | Blob
  | Response
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

export interface ReadOptions {
  signal?: AbortSignal;
  /** What messages call the input. By default, its path. */
  name?: string;
}

/** Opens `source`, undoes gzip, and closes it however `parse` ends. */
export async function readBytes<T>(
  source: Source,
  parse: (bytes: ByteStream) => Promise<T>,
  options: ReadOptions = {},
): Promise<T> {
  const signal = options?.signal;
  signal?.throwIfAborted();
  const origin = { name: options?.name ?? nameOf(source), taken: 0, expanded: 0, pause: pacer(signal) };
  const raw = new ByteStream(counted(chunksOf(source), origin, signal), origin);
  const reading = decompressed(raw, parse).finally(() => raw.close());
  return unlessAborted(reading, signal);
}

/** A stream that stalls would hold the abort up, so it is left to notice that, and close, in its own time. */
export function unlessAborted<T>(waiting: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return waiting;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    waiting.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** A function to await between steps of long work. */
export function pacer(signal?: AbortSignal): () => Promise<void> {
  let lastTurn = performance.now();
  return async () => {
    if (performance.now() - lastTurn > SLICE_MILLISECONDS) {
      await nextTurn();
      lastTurn = performance.now();
    }
    signal?.throwIfAborted();
  };
}

/** Of any realm: Jest has two. */
const isBuffer = (source: unknown): source is ArrayBuffer =>
  Object.prototype.toString.call(source) === '[object ArrayBuffer]';

function nameOf(source: Source): string {
  if (typeof source === 'string' || source instanceof URL) return String(source);
  return source instanceof Blob && 'name' in source ? String(source.name) : 'The input';
}

type Chunks = AsyncIterable<unknown> | unknown[];

function chunksOf(source: Source): Chunks {
  if (typeof source === 'string' && source.includes('\n')) {
    throw invalid('A string is taken as a path. To read text that you already hold, pass new Blob([text]).');
  }
  if (typeof source === 'string' || source instanceof URL) return readChunks(source);
  // Copied, since the caller may reuse the bytes as soon as the call returns.
  if (isBuffer(source)) return [new Uint8Array(source).slice()];
  if (ArrayBuffer.isView(source)) return [new Uint8Array(source.buffer, source.byteOffset, source.byteLength).slice()];
  if (typeof source === 'object' && source !== null) {
    if ('getReader' in source) return streamChunks(source);
    if (Symbol.asyncIterator in source) return source;
    if (source instanceof Blob) return streamChunks(source.stream());
    if (source instanceof Response) {
      if (source.ok) return source.body === null ? [] : streamChunks(source.body);
      throw new TaskfrontError('IO_ERROR', `Cannot read ${source.url}: the status is ${source.status}. Check the URL.`);
    }
  }
  throw invalid(`Expected a path, bytes, a Blob, a Response or a stream to read, but got ${describe(source)}.`);
}

async function* counted(chunks: Chunks, origin: Origin, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of chunks) {
      const bytes = typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk;
      if (!ArrayBuffer.isView(bytes)) throw invalid(`A stream must give bytes or text, but gave ${describe(chunk)}.`);
      origin.taken += bytes.byteLength;
      // Never a Buffer, whose slice() does not copy.
      yield new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    }
  } catch (cause) {
    if (cause instanceof TaskfrontError || signal?.aborted) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new TaskfrontError('IO_ERROR', `${origin.name} could not be read: ${reason}`, { cause });
  }
}
