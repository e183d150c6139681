// Writes a factor's description: a manifest in JSON, the arrays that it names, and then the streams.
import { type Destination, writePieces } from '../output/pieces';
import { type Bytes, inBlocks } from './blocks';
import { type Description, Outflow } from './fields';

export interface FileProgress {
  phase: 'save' | 'load';
  /** Of the file, from 0 to 1. */
  fraction: number;
}

export interface SaveOptions {
  signal?: AbortSignal;
  onProgress?: (progress: FileProgress) => void;
}

/** Progress is told in steps of this share, or more. */
const PROGRESS_STEP = 0.01;

/** Tells of 0 at once, and then of each step short of the end. */
export function progressOf(phase: FileProgress['phase'], { onProgress }: SaveOptions): (fraction: number) => void {
  let told = 0;
  onProgress?.({ phase, fraction: 0 });
  return (fraction) => {
    if (fraction < told + PROGRESS_STEP || fraction >= 1) return;
    told = fraction;
    onProgress?.({ phase, fraction });
  };
}

export const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

export async function writeFactorFile(
  destination: Destination,
  description: Description,
  options: SaveOptions,
): Promise<void> {
  const tables = new Map<Bytes, number>();
  const streams: Outflow[] = [];
  const parts = { manifest: 0, tables: 0, streams: 0 };
  function place(_: string, value: unknown): unknown {
    if (value instanceof Outflow) {
      streams.push(value);
      parts.streams += padded(value.bytes);
      return { type: 'stream', at: parts.streams - padded(value.bytes), length: value.bytes };
    }
    // JSON has no infinity, and an option may be one.
    if (value === Number.POSITIVE_INFINITY) return Number.MAX_VALUE;
    if (!(value instanceof Int32Array || value instanceof Float64Array)) return value;
    if (!tables.has(value)) {
      tables.set(value, parts.tables);
      parts.tables += padded(value.byteLength);
    }
    return { type: value instanceof Int32Array ? 'int32' : 'float64', at: tables.get(value), length: value.length };
  }
  const text = JSON.stringify(description, place);
  parts.manifest = padded(text.length);
  function* body(): Generator<Bytes> {
    const padding = (bytes: number): Bytes => new Uint8Array(padded(bytes) - bytes);
    yield new TextEncoder().encode(text.padEnd(parts.manifest));
    for (const array of tables.keys()) yield* [array, padding(array.byteLength)];
    for (const { bytes, pieces } of streams) {
      yield* pieces;
      yield padding(bytes);
    }
  }
  options.signal?.throwIfAborted();
  await writePieces(destination, inBlocks(parts, body(), progressOf('save', options)), options);
  options.onProgress?.({ phase: 'save', fraction: 1 });
}
