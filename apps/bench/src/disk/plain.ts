// What the disk does for a program that only moves bytes.
import { closeSync, constants, fsyncSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { preparePages } from '@taskfront/dense';
import { timeOf } from '../timing';

const { O_CREAT, O_DIRECT, O_RDONLY, O_WRONLY } = constants;
/** One call of Node's moves less than 2³¹ bytes. */
const MOST_BYTES_A_CALL = 2 ** 30;
/** Long enough to keep a disk busy. */
const STREAM_BYTES = 2 ** 25;
const DISK_BLOCK = 2 ** 12;
const WASM_PAGE = 2 ** 16;

function withFile(path: string, flags: number, use: (file: number) => void): void {
  const file = openSync(path, flags);
  try {
    use(file);
  } finally {
    closeSync(file);
  }
}

function piecesOf(bytes: number, most: number, make: (length: number) => Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(bytes / most) }, (_, k) => make(Math.min(most, bytes - k * most)));
}

export function writePlainly(path: string, pieces: Uint8Array[], flags = 0): void {
  withFile(path, O_WRONLY | O_CREAT | flags, (file) => {
    for (const piece of pieces) writeFileSync(file, piece);
    fsyncSync(file);
  });
}

function readInto(path: string, pieces: Uint8Array[], flags = 0): void {
  withFile(path, O_RDONLY | flags, (file) => {
    for (const piece of pieces) if (readSync(file, piece) < piece.length) throw new Error(`${path} was cut short.`);
  });
}

/** Into fresh memory. */
export function readPlainly(path: string): Uint8Array[] {
  const pieces = piecesOf(statSync(path).size, MOST_BYTES_A_CALL, (length) => Buffer.allocUnsafeSlow(length));
  readInto(path, pieces);
  return pieces;
}

/** Milliseconds. */
export async function timeNewFile(path: string, write: () => unknown): Promise<number> {
  rmSync(path, { force: true });
  return await timeOf(write);
}

/** Milliseconds. The direct ones pass the page cache, and are missing where the system or the folder cannot. */
export interface Streams {
  bufferedWrite: number;
  directWrite?: number;
  directRead?: number;
}

/** Of so many bytes, through one buffer. */
export async function timeStreams(path: string, bytes: number): Promise<Streams> {
  // O_DIRECT needs memory on a page boundary, as WebAssembly's is.
  const { buffer } = new WebAssembly.Memory({ initial: STREAM_BYTES / WASM_PAGE });
  const doubles = new Float64Array(buffer);
  // Huge pages make for longer requests to the disk, and Taskfront's buffers have them.
  preparePages(doubles);
  for (let i = 0; i < doubles.length; i++) doubles[i] = Math.sqrt(i);
  const rounded = DISK_BLOCK * Math.ceil(bytes / DISK_BLOCK);
  const pieces = piecesOf(rounded, STREAM_BYTES, (length) => new Uint8Array(buffer, 0, length));
  const times: Streams = { bufferedWrite: await timeNewFile(path, () => writePlainly(path, pieces)) };
  try {
    if (O_DIRECT === undefined) return times;
    times.directWrite = await timeNewFile(path, () => writePlainly(path, pieces, O_DIRECT));
    times.directRead = await timeOf(() => readInto(path, pieces, O_DIRECT));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EINVAL') throw error;
  } finally {
    rmSync(path, { force: true });
  }
  return times;
}
