// Lists that grow. This file, dependencies.ts and task-list.ts keep to the subset of docs/loops.md, so that a library can
// record its graphs in compiled code.

/** In that subset, `number` is an integer. */
export type real = number;

/** `array` itself if it holds `length` elements, or else a copy at least twice as long. */
export function integersWithRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

export function realsWithRoom(array: Float64Array, length: number): Float64Array {
  if (length <= array.length) return array;
  const larger = new Float64Array(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}

export class Integers {
  at: Int32Array = new Int32Array(16);
  count = 0;

  push(value: number): void {
    if (this.count === this.at.length) this.at = integersWithRoom(this.at, this.count + 1);
    this.at[this.count++] = value;
  }

  /** Makes it so many zeros. */
  reset(count: number): void {
    this.at = integersWithRoom(this.at, count).fill(0, 0, count);
    this.count = count;
  }
}

export class Reals {
  at: Float64Array = new Float64Array(16);
  count = 0;

  push(value: real): void {
    if (this.count === this.at.length) this.at = realsWithRoom(this.at, this.count + 1);
    this.at[this.count++] = value;
  }
}
