// Takes a saved factor apart and seals it again, as docs/factor-file.md says. It shares only XXH32 with the reader.
import { checksumInJavaScript } from '../../../sparse/src/formats/factor/checksum';

const BLOCK = 2 ** 19;
const TYPES = { int32: Int32Array, float64: Float64Array };

const xxh32 = (bytes, seed) => checksumInJavaScript(new Int32Array(new Uint8Array(bytes).buffer), seed) >>> 0;

/** `arrays` are views of `tables` and `streams`, by their paths in the manifest. */
export function unseal(file) {
  const blocks = [];
  for (let at = 0; at < file.length; at += BLOCK) blocks.push(file.subarray(at, Math.min(file.length, at + BLOCK) - 8));
  const content = Buffer.concat(blocks);
  const manifestEnd = 40 + content.readUInt32LE(12);
  const tablesEnd = manifestEnd + Number(content.readBigUInt64LE(16));
  const manifest = JSON.parse(content.toString('utf8', 40, manifestEnd));
  const [tables, streams] = [content.subarray(manifestEnd, tablesEnd), content.subarray(tablesEnd)].map(
    (part) => new Uint8Array(part),
  );
  const arrays = {};
  (function find(value, path) {
    if (value.type === 'stream') {
      const Type = path.endsWith('.rows') ? Int32Array : Float64Array;
      arrays[path] = new Type(streams.buffer, value.at, value.length / Type.BYTES_PER_ELEMENT);
    } else if (value.type) arrays[path] = new TYPES[value.type](tables.buffer, value.at, value.length);
    else if (typeof value === 'object') for (const name in value) find(value[name], path ? `${path}.${name}` : name);
  })(manifest, '');
  return { manifest, tables, streams, arrays };
}

/** `claims` are put in the header in place of the truth. */
export function seal({ manifest, tables, streams }, claims = {}) {
  const json = JSON.stringify(manifest);
  const text = Buffer.from(json.padEnd(8 * Math.ceil(json.length / 8)));
  const header = Buffer.alloc(40);
  header.write('\x89TFF\r\n\x1a\n', 'latin1');
  header.writeUInt32LE(claims.version ?? 1, 8);
  header.writeUInt32LE(claims.manifest ?? text.length, 12);
  header.writeBigUInt64LE(BigInt(claims.tables ?? tables.length), 16);
  header.writeBigUInt64LE(BigInt(claims.streams ?? streams.length), 24);
  header.writeUInt32LE(xxh32(header.subarray(0, 36), 0), 36);
  const content = Buffer.concat([header, text, tables, streams]);
  const pieces = [];
  for (let at = 0, sum = 0, number = 0; at < content.length; at += BLOCK - 8) {
    const block = content.subarray(at, at + BLOCK - 8);
    sum = xxh32(block, sum);
    pieces.push(block, new Uint8Array(Uint32Array.of(sum, number++).buffer));
  }
  return new Uint8Array(Buffer.concat(pieces));
}
