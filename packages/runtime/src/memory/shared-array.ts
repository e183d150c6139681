import { formatBytes, TaskfrontError } from '@taskfront/errors';

export type TypedArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | BigInt64Array
  | BigUint64Array;

export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  readonly prototype: T;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): unknown;
}

export const isTypedArray = (value: unknown): value is TypedArray =>
  ArrayBuffer.isView(value) && (value as TypedArray).BYTES_PER_ELEMENT !== undefined;

/** By the name that an array of the type has as its `Symbol.toStringTag`. */
export const arrayType = (name: string): ArrayType<TypedArray> => Reflect.get(globalThis, name);

export interface Parallelism {
  available: boolean;
  /** Why everything runs on one thread, and the way out. */
  reason?: string;
}

/** Whether threads can share memory here. */
export function parallelism(): Parallelism {
  if (typeof SharedArrayBuffer === 'function') return { available: true };
  return {
    available: false,
    reason:
      'This page is not cross-origin isolated, so threads cannot share memory and Taskfront runs on one. Serve it over ' +
      'HTTPS or from localhost with the headers "Cross-Origin-Opener-Policy: same-origin" and ' +
      '"Cross-Origin-Embedder-Policy: require-corp".',
  };
}

/** Not by `instanceof`: under Jest, the global ArrayBuffer is not that of the global arrays. */
export const isShared = (buffer: ArrayBufferLike): boolean => buffer[Symbol.toStringTag] === 'SharedArrayBuffer';

/** A zeroed array that threads can share; an ordinary one where the host has no shared memory. */
export function sharedArray<T>(Type: ArrayType<T>, length: number): T {
  checkLength(length);
  return viewOf(Type, sharedBuffer(length * elementBytes(Type)), 0, length);
}

export function checkLength(length: number): void {
  if (Number.isInteger(length) && length >= 0) return;
  throw new TaskfrontError('INVALID_INPUT', `An array's length must be a whole number from 0, not ${length}.`);
}

export function elementBytes(Type: ArrayType<unknown>): number {
  if (Type?.BYTES_PER_ELEMENT) return Type.BYTES_PER_ELEMENT;
  throw new TaskfrontError('INVALID_INPUT', "An array's type must be a constructor such as Float64Array.");
}

export function sharedBuffer(bytes: number): ArrayBufferLike {
  try {
    return typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  } catch (cause) {
    throw allocationFailure(bytes, cause);
  }
}

export function viewOf<T>(Type: ArrayType<T>, buffer: ArrayBufferLike, offset: number, length: number): T {
  try {
    return new Type(buffer, offset, length) as T;
  } catch (cause) {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    const message = `An array of ${length} elements is longer than this JavaScript engine allows. ${LONGER_ARRAYS}`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes, cause });
  }
}

export const LONGER_ARRAYS = 'Node.js 20 ends an array at 2³² elements, and Node.js 22 lifts that limit.';

export function fillWithZeros(array: TypedArray): void {
  if (typeof array[0] === 'bigint') (array as BigInt64Array).fill(0n);
  else if (array.length > 0) (array as Float64Array).fill(0);
}

export function sharedCopy(values: ArrayLike<number>): Int32Array {
  const copy = sharedArray(Int32Array, values.length);
  copy.set(values);
  return copy;
}

export function allocationFailure(bytes: number, cause: unknown): TaskfrontError {
  const message = `Could not allocate ${formatBytes(bytes)}. Free some memory, or use a smaller problem.`;
  return new TaskfrontError('TOO_LARGE', message, { bytes, cause });
}

type Layout = Record<string, readonly [ArrayType<TypedArray>, number]>;
type Arrays<L extends Layout> = { [Name in keyof L]: L[Name][0]['prototype'] };

export const LINE_BYTES = 64;

/**
 * Several arrays in one shared buffer, which is cheaper to send to a thread than a buffer each. A buffer starts anywhere
 * in a cache line, so two things share no line only if a whole line's length lies between them.
 */
export function sharedArrays<L extends Layout>(layout: L): Arrays<L> {
  let bytes = 0;
  const places = Object.entries(layout).map(([name, [Type, length]]) => {
    const offset = bytes;
    bytes += (Math.ceil((length * Type.BYTES_PER_ELEMENT) / LINE_BYTES) + 1) * LINE_BYTES;
    return { name, Type, offset, length };
  });
  const buffer = sharedBuffer(bytes);
  const arrays = places.map(({ name, Type, offset, length }) => [name, viewOf(Type, buffer, offset, length)]);
  return Object.fromEntries(arrays) as Arrays<L>;
}
