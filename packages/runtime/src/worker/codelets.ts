import { invalid } from '@taskfront/errors';
import { type ArrayType, elementBytes, fillWithZeros, type TypedArray } from '../memory/shared-array.js';
import { taskFailed } from '../protocol/failure.js';
import { numbersOf, OWN_CODELETS } from '../protocol/operands.js';
import type { NurseryMemory } from '../schedule/nursery.js';
import { type Operand, type Reduction, Views } from './views.js';

/** A codelet's third argument. Its public type is CodeletContext. */
export interface Context {
  readonly worker: number;
  scratch<T extends TypedArray>(Type: ArrayType<T>, length: number, slot?: number): T;
  submit(codelet: string, accesses: unknown, numbers?: unknown, options?: { priority?: number }): void;
}

type Codelet = (views: Operand[], numbers: number[], context: Context) => unknown;

/** A user's codelet module and registered arrays, as one thread holds them. */
export class UserCodelets {
  /** The user's, and then the runtime's own. */
  names: string[] = [];
  /** That of the task which is running. */
  context!: Context;
  nursery!: NurseryMemory;
  readonly views = new Views((copy, { codelets }) => {
    fillWithZeros(copy);
    if (codelets) this.invoke(codelets.start, [copy], []);
  });
  private codelets: Codelet[] = [];
  private readonly scratch = new Map<unknown, TypedArray[]>();

  /** Returns the names of the module's functions. A codelet's number is its place among them. */
  adopt(module: Record<string, unknown>, given?: string[]): string[] {
    const names =
      given ??
      Object.keys(module)
        .filter((name) => typeof module[name] === 'function')
        .sort();
    const combine = ([total, reduction]: Operand[]): void => this.combine(total as TypedArray, reduction as Reduction);
    const clear = ([view]: Operand[], [isWanted]: number[]): void => {
      if (isWanted) fillWithZeros(view as TypedArray);
    };
    this.names = [...names, ...OWN_CODELETS];
    this.codelets = [...names.map((name) => module[name] as Codelet), combine, clear];
    return names;
  }

  invoke(codelet: number, views: Operand[], numbers: number[]): unknown {
    const result = this.codelets[codelet](views, numbers, this.context);
    if (result !== undefined && result instanceof Promise) {
      result.catch(() => {});
      throw invalid('A codelet must finish its work before it returns: it cannot be async.');
    }
    return result;
  }

  /** The error for the task whose call is at `data[at]`. */
  explain(codelet: number, data: Float64Array, at: number, thrown: unknown): Error {
    return taskFailed(this.names[codelet], thrown, numbersOf(data, at));
  }

  scratchOf<T extends TypedArray>(Type: ArrayType<T>, length: number, slot = 0): T {
    if (!(Number.isInteger(slot) && slot >= 0))
      throw invalid(`A scratch array's slot must be a whole number from 0, not ${String(slot)}.`);
    const arrays = this.scratch.get(Type) ?? [];
    if (!arrays[slot] || arrays[slot].length < length) {
      arrays[slot] = new Type(new ArrayBuffer(length * elementBytes(Type)), 0, length) as T;
      this.scratch.set(Type, arrays);
    }
    return (arrays[slot].length === length ? arrays[slot] : arrays[slot].subarray(0, length)) as T;
  }

  private combine(total: TypedArray, reduction: Reduction): void {
    const { isUsed, codelets } = reduction.copies;
    for (let worker = 0; worker < isUsed.length; worker++) {
      if (isUsed[worker] === 0) continue;
      isUsed[worker] = 0;
      if (codelets) this.invoke(codelets.combine, [total, reduction.copyOf(worker)], []);
      else add(total as Float64Array, reduction.copyOf(worker) as Float64Array);
    }
  }
}

function add(total: Float64Array, part: Float64Array): void {
  for (let k = 0; k < total.length; k++) total[k] += part[k];
}
