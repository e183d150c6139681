// The solver's loops are written in a subset of TypeScript that also compiles to WebAssembly, and so needs no warm-up.
// docs/loops.md has its rules. These are its own words, as JavaScript runs them.

/** A double. In the subset, `number` is a 32-bit integer. */
export type real = number;

/** For a product or a sum that might not fit in 32 bits. */
export const real = (value: number): real => value;

/** An integer that was kept in a double. As source it may pass 32 bits, which an address in WebAssembly cannot. */
export const integer = (value: real): number => value;

/** The elements from `start` on. Compiled, it has no length, and neither has an array that lies in a factor's heap. */
export const integersFrom = (array: Int32Array, start: number): Int32Array => array.subarray(start);
export const realsFrom = (array: Float64Array, start: number): Float64Array => array.subarray(start);

/** Doubles that are not cleared. */
export const realScratch = (length: number): Float64Array => new Float64Array(length);

/** Integers that are not cleared. */
export const scratch = (length: number): Int32Array => new Int32Array(length);

/** Compiled code takes its objects and arrays from a stack. This is the top, to be given to `release`. */
export const mark = (): number => 0;

/** Frees all that was made since the mark. */
export function release(_mark: number): void {}

/** Room to be borrowed. As source there are no stacks, and it is empty. */
export const reserve = (_length: number): Int32Array => new Int32Array(0);

/**
 * Makes room[from..to] this thread's stack, until `giveBack`. What was made there stays until the part is borrowed again.
 * What does not fit is taken from the heap for good.
 */
export function borrow(_room: Int32Array, _from: number, _to: number): void {}

/** Returns to the thread's own stack, if it had left it. */
export function giveBack(): void {}

/** Shortens an array to its first elements. Only the result may be used afterwards. The top array gives back the rest. */
export const shortened = (array: Int32Array, length: number): Int32Array => array.subarray(0, length);

/** The upper half of a double: its sign, its exponent and the top of its fraction. */
export function highWord(value: real): number {
  BITS.setFloat64(0, value);
  return BITS.getInt32(0);
}

/** For an exponent of a normal double. */
export function powerOfTwo(exponent: number): real {
  BITS.setInt32(0, (exponent + 1023) << 20);
  BITS.setInt32(4, 0);
  return BITS.getFloat64(0);
}

const BITS = new DataView(new ArrayBuffer(8));

/**
 * An engine moves from its quick code for a WebAssembly function to its best only between calls. So the longest passes take
 * this many columns a call, in a function whose name ends in "InStretch", which the build does not inline.
 */
export const STRETCH = 2048;
