import { invalid } from '@taskfront/errors';
import { allocate, checkCount } from './storage/columns';

/** A wrong argument, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  if ((value as { isMatrix?: boolean } | null)?.isMatrix)
    return 'a mathjs matrix (see SparseMatrix.fromMathjs, or its toArray)';
  if (typeof value !== 'object' || value === null) return String(value);
  return 'colPtr' in value && 'im' in value ? 'a complex matrix, which this call does not take' : 'an object';
}

export function checkObject(value: unknown, usage: string): void {
  if (typeof value !== 'object' || value === null) throw invalid(`Expected ${usage}, but got ${describe(value)}.`);
}

export function checkDimension(value: number, name: string): void {
  if (!Number.isInteger(value) || value < 0) {
    throw invalid(`${name} must be a whole number, 0 or more, but is ${describe(value)}.`);
  }
  checkCount(value, name);
}

export function checkArray(array: ArrayLike<unknown>, name: string, length?: number): void {
  if (typeof array !== 'object' || array === null || !Number.isInteger(array.length)) {
    throw invalid(`${name} must be an array or a typed array, but is ${describe(array)}.`);
  }
  if (length !== undefined && array.length !== length) {
    throw invalid(`${name} has ${array.length} elements, but must have ${length}.`);
  }
}

export function checkIndex(index: number, bound: number, name: string, position?: number): void {
  if (Number.isInteger(index) && index >= 0 && index < bound) return;
  const subject = position === undefined ? name : `${name}[${position}]`;
  const hint = index === bound ? ' Indices count from 0: subtract 1 from indices that count from 1.' : '';
  throw invalid(
    `${subject} is ${describe(index)}, but must be a whole number from 0 to ${bound - 1}.${hint}`,
    position,
  );
}

/** Numbers, or the 64-bit integers in which Arrow, ONNX and NumPy hand indices over. */
export type Indices = ArrayLike<number> | BigInt64Array | BigUint64Array;

/** What this rounds is far out of range as an index. */
function asNumbers(indices: Indices): ArrayLike<number> {
  if (!ArrayBuffer.isView(indices) || typeof indices[0] !== 'bigint') return indices as ArrayLike<number>;
  const numbers = allocate(Float64Array, indices.length);
  for (let k = 0; k < numbers.length; k++) numbers[k] = Number(indices[k]);
  return numbers;
}

/** A checked copy of indices that must lie below `bound`. */
export function copyIndices(indices: Indices, bound: number, name: string, length?: number): Int32Array {
  checkArray(indices, name, length);
  checkCount(indices.length, 'entries');
  const source = asNumbers(indices);
  const copy = allocate(Int32Array, source.length);
  for (let k = 0; k < copy.length; k++) {
    checkIndex(source[k], bound, name, k);
    copy[k] = source[k];
  }
  return copy;
}

/** A checked copy of where each of `lines` rows or columns starts among `count` entries. */
export function copyPointers(starts: Indices, name: string, lines: number, count: number): Int32Array {
  checkArray(starts, name, lines + 1);
  const source = asNumbers(starts);
  if (source[0] !== 0) {
    throw invalid(`${name}[0] is ${describe(source[0])}, but must be 0: pointers and indices count from 0.`, 0);
  }
  if (source[lines] !== count) {
    throw invalid(
      `${name} ends in ${describe(source[lines])}, but must end in ${count}, the number of indices.`,
      lines,
    );
  }
  const pointers = copyIndices(source, count + 1, name);
  for (let k = 0; k < lines; k++) {
    if (pointers[k] > pointers[k + 1]) throw invalid(`${name} must never decrease, but does after position ${k}.`, k);
  }
  return pointers;
}

/** A checked copy of numbers. NaN and Infinity pass: the solver refuses them, as values may change until then. */
export function copyValues(source: ArrayLike<number>, name: string, length?: number): Float64Array {
  checkArray(source, name, length);
  const copy = allocate(Float64Array, source.length);
  for (let k = 0; k < copy.length; k++) {
    const value = source[k];
    if (typeof value !== 'number') throw invalid(`${name}[${k}] is ${describe(value)}, but must be a real number.`, k);
    copy[k] = value;
  }
  return copy;
}
