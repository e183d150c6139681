// Only the build can tell Node from a page, where bundlers define a `Buffer` that is slower and behaves otherwise.
import { Buffer } from 'node:buffer';

/** Of two arrays of one length. Undefined where the host has nothing faster than the language's own way. */
type OnBytes<Result> = ((a: Uint8Array, b: Uint8Array) => Result) | undefined;

/** V8 copies shared memory by relaxed atomics, a byte at a time if the two are not aligned alike. `fill` is a memcpy. */
export const copyBytes: OnBytes<void> = ({ buffer, byteOffset, length }, source) => {
  Buffer.from(buffer, byteOffset, length).fill(source);
};

export const sameBytes: OnBytes<boolean> = (a, b) => Buffer.compare(a, b) === 0;
