import { TaskfrontError } from '@taskfront/errors';
import { allocationFailure } from './shared-array.js';

/** These arrays are indexed by 32-bit integers. */
const LONGEST = 2 ** 31 - 1;

/** `array` itself if it holds `length` elements, or else a copy at least twice as long. */
export function withRoom<T extends Int32Array | Float64Array>(array: T, length: number): T {
  return length <= array.length ? array : grown(array, Math.max(length, Math.min(2 * array.length, LONGEST)));
}

function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length > LONGEST)
    throw new TaskfrontError(
      'TOO_LARGE',
      `A graph holds at most ${LONGEST} numbers, and half as many edges. Split it.`,
    );
  try {
    const larger = new (array.constructor as new (length: number) => T)(length);
    larger.set(array);
    return larger;
  } catch (cause) {
    throw allocationFailure(length * array.BYTES_PER_ELEMENT, cause);
  }
}
