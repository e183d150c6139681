// Copies the results of loops out of their heap, into one buffer that threads can share.

import { copyInto, preparePages } from '@taskfront/dense';
import { WORK_A_CHECK } from '@taskfront/errors';
import type { Copy, NumberArray } from '@taskfront/loops';
import { type Steps, sharedArray, yieldToEventLoop } from '@taskfront/runtime';

const CACHE_LINE = 64;
/** The most threads that a step's length counts on. There may be fewer cores, or no addon to share a copy out. */
const MOST_SHARERS = 4;

export interface Copying {
  threads?: number;
  signal?: AbortSignal;
}

/** The value with each of its arrays replaced, at any depth. */
function withArrays(value: unknown, replace: (array: NumberArray) => NumberArray): unknown {
  if (ArrayBuffer.isView(value)) return replace(value as NumberArray);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, withArrays(field, replace)]));
}

const room = ({ byteLength }: NumberArray): number => Math.ceil(byteLength / CACHE_LINE) * CACHE_LINE;

/** Of all its arrays, in whole cache lines. */
export function bytesOf(value: unknown): number {
  let bytes = 0;
  withArrays(value, (array) => {
    bytes += room(array);
    return array;
  });
  return bytes;
}

/** Returns the copy, whose arrays are still zero, and the pairs of arrays to be copied. */
function makeRoom<Value>(value: Value): [Value, Copy[]] {
  let bytes = bytesOf(value);
  const all = sharedArray(Float64Array, bytes / 8);
  preparePages(all);
  const pairs: Copy[] = [];
  const copy = withArrays(value, (array) => {
    bytes -= room(array);
    const target = new (array.constructor as Int32ArrayConstructor)(all.buffer, bytes, array.length);
    pairs.push([target, array]);
    return target;
  });
  return [copy as Value, pairs];
}

export function copyOut<Value>(value: Value, threads = 1): Value {
  const [copy, pairs] = makeRoom(value);
  for (const [target, source] of pairs) copyInto(target, source, 0, threads);
  return copy;
}

export function* copyOutInSlices<Value>(value: Value, call?: Copying): Steps<Value> {
  const [copy, pairs] = makeRoom(value);
  yield* copyInSlices(pairs, call);
  return copy;
}

export function* copyInSlices(pairs: Copy[], { threads = 1, signal }: Copying = {}): Steps<void> {
  for (const [target, source] of pairs) {
    const step = (Math.min(threads, MOST_SHARERS) * 8 * WORK_A_CHECK) / source.BYTES_PER_ELEMENT;
    for (let at = 0; at < source.length; at += step) {
      if (source.byteLength > 2 * WORK_A_CHECK) yield* yieldToEventLoop(signal);
      copyInto(target, source.subarray(at, at + step), at, threads);
    }
  }
}
