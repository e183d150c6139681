import { allocationFailure } from './shared-array.js';

/** `array` itself if it holds `length` elements, or else a copy at least twice as long. */
export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  return length <= array.length ? array : grown(array, Math.max(length, 2 * array.length));
}

function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  try {
    const larger = new (array.constructor as new (length: number) => T)(length);
    larger.set(array);
    return larger;
  } catch (cause) {
    throw allocationFailure(length * array.BYTES_PER_ELEMENT, cause);
  }
}
