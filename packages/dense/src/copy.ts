// Copies and comparisons of large arrays. With the addon, threads of the system's share them while the caller waits.
import { copyBytes, sameBytes } from '#host';
import { library } from './pages';

type Numbers = Float64Array | Int32Array | Int16Array | Uint8Array;

/** In bytes. Below the first, the views cost more than they save; Node refuses the second. */
const LEAST = 2 ** 14;
const MOST = 2 ** 31;
/** The least that repays the start of a thread. */
const BYTES_A_THREAD = 2 ** 20;

/** A copy or a comparison that ran on one thread for a profile, and how many would have shared it. */
export interface Stream {
  bytes: number;
  threads: number;
  milliseconds: number;
}

let profile: Stream[] | undefined;

/** While `work` lasts, nothing is shared out. The second result lists what would have been. */
export async function profileStreams<Result>(work: () => Promise<Result>): Promise<[Result, Stream[]]> {
  const streams: Stream[] = [];
  profile = streams;
  try {
    return [await work(), streams];
  } finally {
    profile = undefined;
  }
}

/** Returns whether they differed; or undefined if one thread is to do it. */
function stream(target: Numbers, source: Numbers, most: number, compares: boolean): boolean | undefined {
  const bytes = source.byteLength;
  const threads = Math.min(most, Math.floor(bytes / BYTES_A_THREAD));
  if (
    threads < 2 ||
    !(source instanceof Float64Array || source instanceof Int32Array) ||
    target.constructor !== source.constructor
  )
    return undefined;
  const start = performance.now();
  const differs = library()?.stream(target as typeof source, source, profile ? 1 : threads, compares);
  if (differs !== undefined) profile?.push({ bytes, threads, milliseconds: performance.now() - start });
  return differs;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Numbers): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** `target.set(source, at)` for two arrays of one type that are the same or do not overlap. */
export function copyInto(target: Numbers, source: Numbers, at = 0, threads = 1): void {
  const { byteLength, length } = source;
  if (target === source && at === 0) return;
  const isPlain = at + length <= target.length && source.constructor === target.constructor;
  if (!isPlain || byteLength < LEAST) target.set(source, at);
  else if (stream(target.subarray(at, at + length), source, threads, false) !== undefined) return;
  else if (!copyBytes || byteLength >= MOST) target.set(source, at);
  else copyBytes(bytesOf(target.subarray(at, at + length)), bytesOf(source));
}

export function sameIntegers(a: Int32Array, b: Int32Array, threads: number): boolean {
  if (a.length !== b.length) return false;
  if (sameBytes && ArrayBuffer.isView(a)) {
    const differs = stream(b, a, threads, true);
    if (differs !== undefined) return !differs;
    if (a.byteLength < MOST) return sameBytes(bytesOf(a), bytesOf(b));
  }
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}
