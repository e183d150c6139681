// What a task's views are, and how a thread is told. A task names each by an access: see graph/access.ts.
import { isTypedArray, type TypedArray } from '../memory/shared-array.js';

/** A sparse matrix as a codelet gets it: compressed columns, of the lower triangle alone if it is `symmetric`. */
export interface SparseView {
  readonly rows: number;
  readonly cols: number;
  readonly symmetric: boolean;
  readonly colPtr: Int32Array;
  readonly rowIdx: Int32Array;
  readonly values: Float64Array;
}

/** What a handle stands for. */
export type Data = TypedArray | SparseView;

export const isSparse = (data: unknown): data is SparseView =>
  typeof data === 'object' && data !== null && 'colPtr' in data && 'rowIdx' in data && 'values' in data;

/** A matrix goes by its values. */
export const elementsOf = (data: Data): TypedArray => (isTypedArray(data) ? data : data.values);

/** The elements [from, to) of the handle `whole`. */
export interface Part {
  whole: number;
  from: number;
  to: number;
}

/** The copies of a reduction, one for each worker. */
export interface Copies {
  buffer: ArrayBufferLike;
  /** The array's type by name, and its length. */
  type: string;
  length: number;
  /** Bytes from a copy to the next. */
  stride: number;
  /** For each worker, whether its copy holds anything. */
  isUsed: Int32Array;
  /** The user's codelets, by number. Without them the copies start as zeros and are added. */
  codelets?: { start: number; combine: number };
}

/** Memory that passes to another handle once this one is unregistered. */
export interface Temporary {
  temporary: TypedArray;
}

export type Source = Data | Part | Copies | Temporary;

/** By handle. Undefined is for one that is gone. */
export type Sources = Map<number, Source | undefined>;

/** The runtime's own codelets, which are numbered after the user's. */
export const OWN_CODELETS = ['(combine)', '(clear)'] as const;
export const COMBINE = 0;
export const CLEAR = 1;

/** The numbers of the call at `data[at]`. A call is the words that its views take, the count of its numbers, and then both. */
export function numbersOf(data: Float64Array, at: number): number[] {
  const count = data[at + 1] | 0;
  if (count === 0) return [];
  // V8 stores a list of numbers as doubles once it has seen a fraction, and a codelet's index arithmetic is then twice as
  // slow. A list that began with something else keeps its integers.
  const numbers: unknown[] = [null];
  for (let k = 0, first = at + 2 + (data[at] | 0); k < count; k++) {
    const number = data[first + k];
    if (Object.is(number | 0, number)) numbers[k] = number | 0;
    else numbers[k] = number;
  }
  return numbers as number[];
}
