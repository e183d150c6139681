import { TaskfrontError } from '@taskfront/errors';
import { type Codec, streamChunks } from '../chunks';
import { gunzip } from './gunzip';

export function nextTurn(): Promise<void> {
  // Timers are clamped to 4 ms, and to a second in a hidden tab. Messages are not.
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

export function readChunks(path: string | URL): AsyncGenerator<Uint8Array> {
  throw new TaskfrontError(
    'IO_ERROR',
    `Cannot read ${path}: a browser has no paths. Pass a File, a Blob or a Response.`,
  );
}

export function transcode(chunks: AsyncIterable<Uint8Array>, codec: Codec): AsyncIterable<Uint8Array> {
  if (codec === 'gunzip') return gunzip(chunks);
  const iterator = chunks[Symbol.asyncIterator]();
  const source = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value as BufferSource);
    },
  });
  const format = codec === 'zlib' ? 'deflate' : 'deflate-raw';
  return streamChunks(
    source.pipeThrough(codec === 'gzip' ? new CompressionStream('gzip') : new DecompressionStream(format)),
  );
}

export async function writeChunks(path: string | URL, _chunks: AsyncIterable<Uint8Array>): Promise<void> {
  throw new TaskfrontError('IO_ERROR', `Cannot write ${path}: a browser has no paths. Pass a WritableStream.`);
}
