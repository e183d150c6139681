type Numbers = Float64Array | Int32Array | Int16Array | Uint8Array;

/** In bytes. Below the first, the views cost more than they save; Buffer refuses the second. */
const LEAST = 2 ** 14;
const MOST = 2 ** 31;

/**
 * `target.set(source, at)` for two arrays of one type that are the same or do not overlap. V8 copies shared memory by
 * relaxed atomics, a byte at a time if the two are not aligned alike. Node's `fill` is a memcpy.
 */
export function copyInto(target: Numbers, source: Numbers, at = 0): void {
  const { buffer, byteOffset, byteLength } = source;
  if (target === source && at === 0) return;
  if (
    typeof Buffer !== 'function' ||
    byteLength < LEAST ||
    byteLength >= MOST ||
    at + source.length > target.length ||
    source.constructor !== target.constructor
  ) {
    target.set(source, at);
    return;
  }
  const bytes = Buffer.from(target.buffer, target.byteOffset + at * target.BYTES_PER_ELEMENT, byteLength);
  bytes.fill(new Uint8Array(buffer, byteOffset, byteLength));
}
