import { Byte } from './byte';
import { ByteStream } from './byte-stream';
import { hasMagic } from './chunks';

/** How far to look for a line ending. */
const SAMPLE_BYTES = 1 << 14;

/** The same text with no byte-order mark, in an encoding that extends ASCII, and with an LF in every line ending. */
export async function plainText(bytes: ByteStream): Promise<ByteStream> {
  const head = await bytes.peek(4);
  if (hasMagic(head, '\xff\xfe\0\0') || hasMagic(head, '\0\0\xfe\xff')) {
    throw bytes.error('it is in UTF-32. Save it as UTF-8.');
  }
  const encoding = utf16Of(head);
  const text = encoding === undefined ? bytes : new ByteStream(toUtf8(bytes, encoding), bytes.origin);
  while (hasMagic(await text.peek(3), '\xef\xbb\xbf')) await text.skip(3);
  const sample = await text.peek(SAMPLE_BYTES);
  const endsInCr = sample.includes(Byte.Return) && sample.subarray(0, -1).every((byte) => byte !== Byte.LineFeed);
  return endsInCr && sample[sample.indexOf(Byte.Return) + 1] !== Byte.LineFeed
    ? new ByteStream(crToLf(text), bytes.origin)
    : text;
}

/** Without a mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Of(head: Uint8Array): string | undefined {
  const zeros = Array.from(head, (byte) => (byte === 0 ? '0' : 'x')).join('');
  if (hasMagic(head, '\xff\xfe') || zeros === 'x0x0') return 'utf-16le';
  if (hasMagic(head, '\xfe\xff') || zeros === '0x0x') return 'utf-16be';
  return undefined;
}

async function* toUtf8(bytes: ByteStream, encoding: string): AsyncGenerator<Uint8Array> {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  // Copied, since browsers do not decode shared memory.
  for await (const chunk of bytes.take()) yield encoder.encode(decoder.decode(chunk.slice(), { stream: true }));
  yield encoder.encode(decoder.decode());
}

async function* crToLf(bytes: ByteStream): AsyncGenerator<Uint8Array> {
  for await (const chunk of bytes.take()) yield chunk.map((byte) => (byte === Byte.Return ? Byte.LineFeed : byte));
}
