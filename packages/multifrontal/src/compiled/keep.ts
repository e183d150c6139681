// Copies the results of loops out of their heap, into one buffer that threads can share.
import { preferHugePages } from '@taskfront/dense';
import { breathe, type Steps, sharedArray } from '@taskfront/runtime';

type NumberArray = Int32Array | Float64Array | Uint8Array;

const CACHE_LINE = 64;
/** Bytes between two turns of the event loop: a few milliseconds, where the pages are new. */
const SLICE = 2 ** 22;

/** The value with each of its arrays replaced, at any depth. */
function withArrays(value: unknown, replace: (array: NumberArray) => NumberArray): unknown {
  if (ArrayBuffer.isView(value)) return replace(value as NumberArray);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withArrays(field, replace)]));
}

/** Returns the copy, whose arrays are still zero, and the pairs of arrays to be copied. */
function makeRoom<Value>(value: Value): [Value, [NumberArray, NumberArray][]] {
  const room = ({ byteLength }: NumberArray): number => Math.ceil(byteLength / CACHE_LINE) * CACHE_LINE;
  let bytes = 0;
  withArrays(value, (array) => {
    bytes += room(array);
    return array;
  });
  const whole = sharedArray(Float64Array, bytes / 8);
  preferHugePages(whole);
  const pairs: [NumberArray, NumberArray][] = [];
  const copy = withArrays(value, (array) => {
    bytes -= room(array);
    const target = new (array.constructor as Int32ArrayConstructor)(whole.buffer, bytes, array.length);
    pairs.push([target, array]);
    return target;
  });
  return [copy as Value, pairs];
}

export function keep<Value>(value: Value): Value {
  const [copy, pairs] = makeRoom(value);
  for (const [target, source] of pairs) target.set(source);
  return copy;
}

export function* keepInSlices<Value>(value: Value, signal?: AbortSignal): Steps<Value> {
  const [copy, pairs] = makeRoom(value);
  for (const [target, source] of pairs) {
    const step = SLICE / source.BYTES_PER_ELEMENT;
    for (let at = 0; at < source.length; at += step) {
      if (source.byteLength > SLICE / 4) yield* breathe(signal);
      target.set(source.subarray(at, at + step), at);
    }
  }
  return copy;
}
