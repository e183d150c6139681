import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { transcode } from '#host';
import { ByteStream, type Origin } from './byte-stream';
import { type Codec, hasMagic } from './chunks';

/**
 * An input may expand to FREE_BYTES plus MAX_RATIO times its size. Real matrices shrink 3 to 30 times, a file of one
 * repeated line about 1,000 times.
 */
const FREE_BYTES = 64 << 20;
const MAX_RATIO = 100;

/**
 * The binary arrays of a stencil, or of a dense matrix that is mostly zeros, shrink as far as deflate can go. They may
 * expand by that ratio too, up to a size that bounds what a hostile file can take.
 */
const DEFLATE_RATIO = 1032;
const MAX_ARRAY_BYTES = 1 << 30;

type Expansion = Exclude<Codec, 'gzip'>;

/** Browsers inflate a whole chunk at once, so its size bounds the memory that this takes. */
const COMPRESSED_CHUNK_BYTES = 1 << 16;

/** A download is now and then compressed twice. */
const MAX_LAYERS = 2;

const OTHER_COMPRESSORS = {
  'BZh91AY&SY': 'bzip2',
  '\xfd7zXZ': 'xz',
  '\x28\xb5\x2f\xfd': 'zstd',
  '7z\xbc\xaf': '7-Zip',
};

/** Runs `parse` on what `bytes` holds, gunzipped if need be. */
export async function decompressed<T>(
  bytes: ByteStream,
  parse: (bytes: ByteStream) => Promise<T>,
  layers = 0,
): Promise<T> {
  const head = await bytes.peek(10);
  for (const [magic, name] of Object.entries(OTHER_COMPRESSORS)) {
    if (hasMagic(head, magic)) throw bytes.error(`it is compressed with ${name}. Decompress it, or use gzip.`);
  }
  if (!hasMagic(head, '\x1f\x8b')) return parse(bytes);
  if (layers === MAX_LAYERS) throw bytes.error('it is gzipped over and over. Decompress it first.');
  const inner = expand(bytes, 'gunzip');
  try {
    return await decompressed(inner, parse, layers + 1);
  } finally {
    await inner.close();
  }
}

export function expand(bytes: ByteStream, codec: Expansion): ByteStream {
  return new ByteStream(expandedChunks(bytes, codec), bytes.origin);
}

function allowance({ taken, holdsArrays }: Origin): number {
  return FREE_BYTES + MAX_RATIO * taken + (holdsArrays ? Math.min(DEFLATE_RATIO * taken, MAX_ARRAY_BYTES) : 0);
}

async function* copies(bytes: ByteStream): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes.take(Infinity, COMPRESSED_CHUNK_BYTES)) yield chunk.slice();
}

async function* expandedChunks(bytes: ByteStream, codec: Expansion): AsyncGenerator<Uint8Array> {
  const { origin } = bytes;
  try {
    for await (const chunk of transcode(copies(bytes), codec)) {
      origin.expanded += chunk.length;
      if (origin.expanded > allowance(origin)) {
        const growth = `${formatBytes(origin.taken)} expand to more than ${formatBytes(origin.expanded)}`;
        throw new TaskfrontError('TOO_LARGE', `${origin.name}: ${growth}. If that is right, decompress it first.`);
      }
      yield new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    }
  } catch (cause) {
    if (cause instanceof TaskfrontError) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw bytes.error(`the compressed data is cut short or damaged (${reason}). Download or copy it again.`);
  }
}
