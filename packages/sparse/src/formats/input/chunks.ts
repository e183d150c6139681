/** The unit of reading. Larger saves calls; smaller stays in cache and lets the event loop turn sooner. */
export const CHUNK_BYTES = 1 << 19;

/** A file's writer holds up to so many chunks, the one that is being made included. */
export const CHUNKS_HELD = 8;

/** 'inflate' takes bare deflate data, as in a zip archive; 'zlib' takes it with zlib's header and checksum. */
export type Codec = 'gzip' | 'gunzip' | 'inflate' | 'zlib';

/** A web stream as an async iterable, which Safari's streams are not. */
export async function* streamChunks(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // A stream that failed has already thrown from read().
    reader.cancel().catch(() => {});
  }
}

export function concatenate(parts: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return bytes;
}

/** Whether `bytes` holds the characters of `text`, one a byte, at `offset`. */
export function hasMagic(bytes: Uint8Array, text: string, offset = 0): boolean {
  return [...text].every((character, k) => bytes[offset + k] === character.charCodeAt(0));
}
