// Runs loops that were compiled ahead of time; or, where WebAssembly cannot hold the problem, their source as it is.
import { breathe, callOnWorker, isWorthSending, parallelism, perform, runSync, type Steps } from '@taskfront/runtime';
import { SIGNATURES_JSON } from '../generated/loops';
import { type LoopHeap, openLoops, returnHeap, type SharedLoops, takeHeap } from './heap';
import type { Signature } from './values';

export interface Loop<Arguments extends unknown[], Result> {
  name: string;
  source(...given: Arguments): Result;
}

type Compiled<Sources> = {
  [Name in keyof Sources]: Sources[Name] extends (...given: infer Arguments) => infer Result
    ? Loop<Arguments, Result>
    : never;
};

/** The build compiles the functions that are named in a call of this. They must keep to the subset. */
export function compiled<Sources extends object>(sources: Sources): Compiled<Sources> {
  const loops = Object.entries(sources).map(([name, source]) => [name, { name, source }]);
  return Object.fromEntries(loops) as Compiled<Sources>;
}

export interface Placement {
  runtime?: object;
  signal?: AbortSignal;
}

let signatures: Record<string, Signature> | undefined;

/** One piece of work's calls. Their results last as long as it does, and a loop never changes an argument's arrays. */
export class Loops {
  /** The most threads that have worked in the heap at once. */
  stacks = 1;

  constructor(private readonly heap: LoopHeap | undefined) {}

  /** Set if other threads can take part. */
  get shared(): SharedLoops | undefined {
    return parallelism().available ? this.heap?.shared : undefined;
  }

  call<Arguments extends unknown[], Result>(loop: Loop<Arguments, Result>, ...given: Arguments): Result {
    const { heap } = this;
    if (!heap) return loop.source(...given);
    return resultOf(heap, loop, heap.exports[loop.name](...numbersOf(heap, loop, given)));
  }

  /** As `call`, but on a thread if it takes about these milliseconds and that is long. It reads `given` at once. */
  *run<Arguments extends unknown[], Result>(
    milliseconds: number,
    { runtime, signal }: Placement,
    loop: Loop<Arguments, Result>,
    ...given: Arguments
  ): Steps<Result> {
    const { heap, shared } = this;
    if (!heap || !shared) return this.call(loop, ...given);
    const numbers = numbersOf(heap, loop, given);
    yield* breathe(signal);
    const argument = { shared, name: loop.name, numbers };
    const returned = yield* perform({
      here: () => heap.exports[loop.name](...numbers),
      elsewhere:
        isWorthSending(milliseconds, runtime) &&
        (() => callOnWorker<number>({ module: 'codelets', name: 'runLoop', argument, runtime, signal })),
    });
    return resultOf(heap, loop, returned);
  }
}

function signatureOf({ name }: { name: string }): Signature {
  signatures ??= JSON.parse(SIGNATURES_JSON) as Record<string, Signature>;
  return signatures[name];
}

function numbersOf({ values }: LoopHeap, loop: { name: string }, given: unknown[]): number[] {
  return signatureOf(loop).parameters.map((layout, k) => values.write(layout, given[k]));
}

function resultOf<Result>({ values }: LoopHeap, loop: { name: string }, returned: number): Result {
  values.refresh();
  return values.read(signatureOf(loop).result, returned) as Result;
}

/** On a thread. */
export function runLoop({ shared, name, numbers }: { shared: SharedLoops; name: string; numbers: number[] }): number {
  return openLoops(shared, 0)[name](...numbers);
}

/** With more integers than this in its input, work would outgrow WebAssembly's 4 GiB. */
const LARGEST_INPUT = 2 ** 27;

/** `size` counts the columns and entries of the input. The work starts over if it runs out of room after all. */
export function* withLoops<Result>(size: number, work: (loops: Loops) => Steps<Result>): Steps<Result> {
  const heap = size > LARGEST_INPUT ? undefined : takeHeap();
  if (heap) {
    try {
      const loops = new Loops(heap);
      const result = yield* work(loops);
      // After a failure a thread may still be at work in the heap, so it is left to the collector.
      returnHeap(heap, loops.stacks);
      return result;
    } catch (error) {
      if (!heap.exhausted) throw error;
    }
  }
  return yield* work(new Loops(undefined));
}

/** Work that stays on this thread. */
export function withLoopsNow<Result>(size: number, work: (loops: Loops) => Result): Result {
  return runSync(withLoops(size, (loops) => perform({ here: () => work(loops) })));
}

/** Whether loops over an input of this size can move between threads. */
export const canShareLoops = (size: number): boolean => withLoopsNow(size, ({ shared }) => shared !== undefined);
