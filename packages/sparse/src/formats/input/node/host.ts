import { chmod, type FileHandle, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { createGunzip, createGzip, createInflate, createInflateRaw } from 'node:zlib';
import { ioError } from '@taskfront/errors';
import { CHUNK_BYTES, CHUNKS_HELD, type Codec } from '../chunks';

export { setImmediate as nextTurn } from 'node:timers/promises';

/** Each call waits for a thread of the system's to get a core, so a long file is read and written in fewer. */
const LONG_FILE_BYTES = 2 ** 25;
const LONG_CHUNK_BYTES = 2 ** 22;

/** Reads ahead into one buffer while the other is parsed. */
export async function* readChunks(path: string | URL): AsyncGenerator<Uint8Array> {
  try {
    const file = await open(path);
    try {
      const size = (await file.stat()).size > LONG_FILE_BYTES ? LONG_CHUNK_BYTES : CHUNK_BYTES;
      const buffers = [new Uint8Array(size), new Uint8Array(size)];
      let ahead = file.read(buffers[0], 0, size);
      for (let turn = 1; ; turn ^= 1) {
        const { buffer, bytesRead } = await ahead;
        if (bytesRead === 0) return;
        ahead = file.read(buffers[turn], 0, size);
        // A failure is reported when it is awaited, and does not matter if the reader has stopped.
        ahead.catch(() => {});
        yield buffer.subarray(0, bytesRead);
      }
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw ioError('read', path, cause);
  }
}

export function transcode(chunks: AsyncIterable<Uint8Array>, codec: Codec): AsyncIterable<Uint8Array> {
  const create = { gzip: createGzip, gunzip: createGunzip, inflate: createInflateRaw, zlib: createInflate }[codec];
  const source = Readable.from(chunks, { highWaterMark: 1 });
  // Failures reach the caller through the stream that is returned.
  return pipeline(source, create({ chunkSize: CHUNK_BYTES }), () => {});
}

/** The disk is asked to catch up after this many bytes, so that the last flush finds little left to do. */
const FLUSH_BYTES = 2 ** 24;

async function writeAll(file: FileHandle, chunks: Uint8Array[]): Promise<void> {
  let { bytesWritten } = await file.writev(chunks);
  // After a short write, the next tells why.
  for (const chunk of chunks) {
    if (bytesWritten < chunk.length) await file.writeFile(chunk.subarray(Math.max(0, bytesWritten)));
    bytesWritten -= chunk.length;
  }
}

/** Chunks are written several at a time, while the next are made. */
async function writeAhead(file: FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  let writing: Promise<void> | undefined;
  let flushing: Promise<void> | undefined;
  let unflushed = 0;
  const batch: Uint8Array[] = [];
  for await (const chunk of chunks) {
    unflushed += chunk.length;
    if (batch.push(chunk) < CHUNKS_HELD / 2) continue;
    await writing;
    // A failure of either is reported when it is awaited.
    writing = writeAll(file, batch.splice(0));
    writing.catch(() => {});
    if (unflushed < FLUSH_BYTES || flushing) continue;
    unflushed = 0;
    flushing = file.datasync().then(() => {
      flushing = undefined;
    });
    flushing.catch(() => {});
  }
  await writing;
  await writeAll(file, batch);
  await flushing;
  await file.sync();
}

/** Writes beside `path` and renames, so that the file is whole or untouched. */
export async function writeChunks(path: string | URL, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  let draft: string | undefined;
  try {
    const existing = await stat(path).catch(() => undefined);
    // A device or a pipe cannot be replaced.
    if (existing !== undefined && !existing.isFile()) return await writeFile(path, chunks);
    const given = typeof path === 'string' ? path : fileURLToPath(path);
    const target = existing === undefined ? given : await realpath(given);
    draft = join(dirname(target), `.${basename(target).slice(0, 64)}.${crypto.randomUUID()}`);
    const file = await open(draft, 'wx');
    await writeAhead(file, chunks).finally(() => file.close());
    if (existing !== undefined) await chmod(draft, existing.mode);
    await rename(draft, target);
  } catch (cause) {
    if (draft !== undefined) await rm(draft, { force: true }).catch(() => {});
    throw ioError('write', path, cause);
  }
}
