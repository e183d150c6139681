// Reads a saved factor's manifest and arrays, and hands them over as fields. Its streams are read as they are asked for.
import { formatBytes, type TaskfrontError } from '@taskfront/errors';
import type { ByteStream } from '../input/byte-stream';
import { type ReadOptions, readBytes, type Source } from '../input/source';
import { BlockReader, isFactorFile, type Parts } from './blocks';
import { type Description, Fields, Inflow } from './fields';
import { padded, progressOf, type SaveOptions } from './write';

/** What the caller does with a file. */
export interface Loader<Result> {
  /** Throws if a file with these parts cannot be held. Nothing has been allocated yet. */
  admit(parts: Parts, name: string): void;
  allocate(Type: Int32ArrayConstructor | Float64ArrayConstructor, length: number): Int32Array | Float64Array;
  restore(fields: Fields): Promise<Result>;
  /** For a result whose file turned out to be wrong after all, or whose caller has aborted. */
  discard(result: Result): void;
}

/** A manifest names some dozens of arrays, and two for each weak direction. */
const MOST_MANIFEST_BYTES = 2 ** 24;

/** Bytes that the caller holds are copied, as for a matrix, up to this many. A change to more fails a checksum. */
const MOST_COPIED_BYTES = 2 ** 25;

const TYPES = { int32: Int32Array, float64: Float64Array };

/** What stands in the manifest for an array or a stream. */
interface Place {
  type: keyof typeof TYPES | 'stream';
  at: number;
  length: number;
}

function damaged(input: ByteStream, field: string): TaskfrontError {
  const cause = `its checksums are right, but what it holds is no factor: ${field} is missing or wrong`;
  return input.error(`${cause}. Save the factor anew.`);
}

/** Each starts where the one before it has ended, so together they are no larger than the header says. */
class Contents {
  /** By their places. */
  readonly tables = new Map<string, Int32Array | Float64Array>();
  readonly ends = { tables: 0, streams: 0 };

  constructor(
    private readonly input: ByteStream,
    private readonly blocks: BlockReader,
    private readonly allocate: Loader<unknown>['allocate'],
  ) {}

  open(name: string, { type, at, length }: Place): unknown {
    const key = `${type} ${at} ${length}`;
    const known = this.tables.get(key);
    if (known) return known;
    const part = type === 'stream' ? 'streams' : 'tables';
    const Type = type !== 'stream' && Object.hasOwn(TYPES, type) ? TYPES[type] : undefined;
    const bytes = type === 'stream' ? length : length * (Type?.BYTES_PER_ELEMENT ?? Number.NaN);
    const fits = at === this.ends[part] && at + bytes <= this.blocks.parts[part];
    if (!Number.isSafeInteger(length) || length < 0 || !fits) throw damaged(this.input, name);
    this.ends[part] += padded(bytes);
    if (!Type) return this.stream(name, at, bytes);
    this.tables.set(key, this.allocate(Type, length));
    return this.tables.get(key);
  }

  private stream(name: string, at: number, bytes: number): Inflow {
    const { blocks } = this;
    const start = blocks.parts.manifest + blocks.parts.tables + at;
    let done = 0;
    return new Inflow(bytes, async (target) => {
      if (target.length === 0) return;
      if (blocks.position !== start + done || done + target.byteLength > bytes) throw damaged(this.input, name);
      await blocks.read(target);
      done += target.byteLength;
      if (done === bytes) await blocks.read(new Uint8Array(padded(bytes) - bytes));
    });
  }
}

async function readFields(
  input: ByteStream,
  blocks: BlockReader,
  allocate: Loader<unknown>['allocate'],
): Promise<Fields> {
  const { parts } = blocks;
  if (parts.manifest > MOST_MANIFEST_BYTES) throw damaged(input, `the manifest, of ${formatBytes(parts.manifest)},`);
  const text = new Uint8Array(parts.manifest);
  await blocks.read(text);
  const contents = new Contents(input, blocks, allocate);
  let description: unknown;
  try {
    description = JSON.parse(new TextDecoder().decode(text), (name, value) =>
      value?.type === undefined ? value : contents.open(name, value),
    );
  } catch (error) {
    throw error instanceof SyntaxError || error instanceof RangeError ? damaged(input, 'the manifest') : error;
  }
  if (contents.ends.tables !== parts.tables || contents.ends.streams !== parts.streams || !description)
    throw damaged(input, 'the manifest');
  for (const array of contents.tables.values()) {
    await blocks.read(array);
    await blocks.read(new Uint8Array(padded(array.byteLength) - array.byteLength));
  }
  return new Fields(description as Description, (path) => damaged(input, path));
}

async function* lent(bytes: ArrayBuffer | ArrayBufferView): AsyncGenerator<Uint8Array> {
  const [buffer, start] = ArrayBuffer.isView(bytes) ? [bytes.buffer, bytes.byteOffset] : [bytes, 0];
  for (let at = 0; at < bytes.byteLength; at += MOST_COPIED_BYTES)
    yield new Uint8Array(buffer, start + at, Math.min(MOST_COPIED_BYTES, bytes.byteLength - at));
}

export function readFactorFile<Result>(
  source: Source,
  loader: Loader<Result>,
  options: ReadOptions & SaveOptions,
): Promise<Result> {
  const isLong = ((source as ArrayBuffer | undefined)?.byteLength as number) > MOST_COPIED_BYTES;
  async function parse(input: ByteStream): Promise<Result> {
    input.origin.holdsArrays = true;
    const blocks = await BlockReader.open(input, isLong, progressOf('load', options));
    const { manifest, tables, streams } = blocks.parts;
    loader.admit(blocks.parts, input.origin.name);
    const result = await loader.restore(await readFields(input, blocks, loader.allocate));
    try {
      if (blocks.position !== manifest + tables + streams) throw damaged(input, 'a stream');
      await blocks.finish();
      options.onProgress?.({ phase: 'load', fraction: 1 });
      options.signal?.throwIfAborted();
      return result;
    } catch (error) {
      loader.discard(result);
      throw error;
    }
  }
  return readBytes(isLong ? lent(source as ArrayBuffer) : source, parse, options);
}

/** Whether a file holds a factor, gzipped or not. */
export const holdsFactor = (source: Source): Promise<boolean> =>
  readBytes(source, async (input) => isFactorFile(await input.peek(8)));
