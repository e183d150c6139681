import type { ArrayType, TypedArray } from '../memory/shared-array.js';

/** A codelet's third argument. */
export interface CodeletContext {
  /** From 0 up to the runtime's `threads`. No two tasks with the same value run at once. */
  readonly worker: number;
  /** This worker's own array of that type. It is kept between tasks, so it holds what the last one left. */
  scratch<T extends TypedArray>(Type: ArrayType<T>, length: number): T;
}
