import { TaskfrontError } from '@taskfront/errors';
import type { Kernel } from '../graph/program.js';
import type { ArrayType, TypedArray } from '../memory/shared-array.js';

/** A codelet's third argument. */
export interface CodeletContext {
  /** From 0 up to the runtime's `threads`. */
  readonly worker: number;
  /** This worker's own array of that type. It is kept between tasks, so it holds what the last one left. */
  scratch<T extends TypedArray>(Type: ArrayType<T>, length: number): T;
}

type Codelet = (views: TypedArray[], numbers: number[], context: CodeletContext) => unknown;

/** A user's codelet module and registered arrays, as one thread holds them. */
export class UserCodelets {
  names: string[] = [];
  private codelets: Codelet[] = [];
  private readonly views: (TypedArray | undefined)[] = [];
  private readonly scratch = new Map<unknown, TypedArray>();

  /** Returns the names of the module's functions. A codelet's number is its place among them. */
  adopt(module: Record<string, unknown>, names?: string[]): string[] {
    this.names =
      names ??
      Object.keys(module)
        .filter((name) => typeof module[name] === 'function')
        .sort();
    this.codelets = this.names.map((name) => module[name] as Codelet);
    return this.names;
  }

  update(views: Map<number, TypedArray | undefined>): void {
    for (const [handle, view] of views) this.views[handle] = view;
  }

  contextOf(worker: number): CodeletContext {
    return { worker, scratch: (Type, length) => this.scratchOf(Type, length) };
  }

  /** Calls a codelet on the call at `data[at]`: the counts of handles and of numbers, the handles, the numbers. */
  call(codelet: number, data: Float64Array, at: number, context: CodeletContext): void {
    const handles = data[at] | 0;
    const views = this.viewsOf(data, at + 2, handles);
    const numbers: number[] = [];
    for (let k = at + 2 + handles, end = k + (data[at + 1] | 0); k < end; k++) numbers.push(data[k]);
    const result = this.codelets[codelet](views, numbers, context);
    if (result !== undefined && result instanceof Promise) {
      result.catch(() => {});
      throw new TaskfrontError(
        'INVALID_INPUT',
        'A codelet must finish its work before it returns: it cannot be async.',
      );
    }
  }

  /** The codelets as the program of a recorded graph. */
  kernels(worker: number): Record<string, Kernel> {
    const context = this.contextOf(worker);
    const kernels = this.names.map((name, codelet): [string, Kernel] => [
      name,
      (data, at) => this.call(codelet, data, at, context),
    ]);
    return Object.fromEntries(kernels);
  }

  private viewsOf(data: Float64Array, at: number, count: number): TypedArray[] {
    const all = this.views as TypedArray[];
    // A literal is much the cheapest way to make an array.
    if (count === 1) return [all[data[at] | 0]];
    if (count === 2) return [all[data[at] | 0], all[data[at + 1] | 0]];
    if (count === 3) return [all[data[at] | 0], all[data[at + 1] | 0], all[data[at + 2] | 0]];
    const views: TypedArray[] = [];
    for (let k = at; k < at + count; k++) views.push(all[data[k] | 0]);
    return views;
  }

  private scratchOf<T extends TypedArray>(Type: ArrayType<T>, length: number): T {
    let array = this.scratch.get(Type);
    if (!array || array.length < length) {
      array = new Type(new ArrayBuffer(length * Type.BYTES_PER_ELEMENT), 0, length) as T;
      this.scratch.set(Type, array);
    }
    return (array.length === length ? array : array.subarray(0, length)) as T;
  }
}
