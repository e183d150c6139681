// DecompressionStream refuses whatever follows a gzip member, and does not say where the member ended. bgzip and `cat`
// write several members, and tapes and block devices pad with zeros. This reads them as Node does.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from 'pako';
import { CHUNK_BYTES } from '../chunks';

/*! Includes pako, Copyright (C) 2014-2017 by Vitaly Puzrin and Andrei Tuputcyn, under the MIT and zlib licences. */

/** zlib's code for gzip with the largest window. */
const GZIP = 16 + 15;

export async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const stream = new ZStream();
  zlibInflateInit2(stream, GZIP);
  let isBetweenMembers = false;
  for await (const input of chunks) {
    Object.assign(stream, { input, next_in: 0, avail_in: input.length });
    while (stream.avail_in > 0 || (!isBetweenMembers && stream.avail_out === 0)) {
      if (isBetweenMembers && input[stream.next_in] === 0) return;
      if (isBetweenMembers) zlibInflateReset(stream);
      if (stream.avail_out === 0)
        Object.assign(stream, { output: new Uint8Array(CHUNK_BYTES), next_out: 0, avail_out: CHUNK_BYTES });
      const start = stream.next_out;
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status !== Z_OK && status !== Z_BUF_ERROR && status !== Z_STREAM_END) throw new Error(stream.msg);
      isBetweenMembers = status === Z_STREAM_END;
      if (stream.next_out > start) yield stream.output.subarray(start, stream.next_out);
    }
  }
  if (!isBetweenMembers) throw new Error('unexpected end of file');
}
