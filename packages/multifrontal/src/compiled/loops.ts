// Runs loops that were compiled ahead of time; or, where WebAssembly cannot hold the problem, their source as it is.
import { breathe, callOnWorker, isWorthSending, parallelism, perform, runSync, type Steps } from '@taskfront/runtime';
import { SIGNATURES_JSON } from '../generated/loops';
import { maximaFor, openLoops, returnHeap, takeHeap } from './heap';
import { type Copying, copyInSlices } from './keep';
import type { Exports, SharedLoops } from './module';
import type { Copy, Signature, Values } from './values';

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

type Functions<Table> = { [Name in keyof Table]: Table[Name] extends { source: infer Source } ? Source : never };

/** To call loops whose arguments and results are numbers and handles, which need no translation. */
export function functionsOf<Table extends Record<string, { source: unknown }>>(
  table: Table,
  exports: Exports | undefined,
): Functions<Table> {
  const sources = () => Object.fromEntries(Object.entries(table).map(([name, { source }]) => [name, source]));
  return (exports ?? sources()) as Functions<Table>;
}

/** A memory as one thread's loops reach it. */
export interface Home {
  shared: SharedLoops;
  exports: Exports;
  values: Values;
}

export interface Placement extends Copying {
  runtime?: object;
}

let signatures: Record<string, Signature> | undefined;

/** One piece of work's calls. Their results last as long as it does. A loop changes only arrays that a loop made. */
export class Loops {
  /** The most threads that have worked in the heap at once. */
  stacks = 1;
  /** Whether a thread may still be at work there, after an abort. */
  inUse = false;

  constructor(private readonly heap: Home | undefined) {}

  get exports(): Exports | undefined {
    return this.heap?.exports;
  }

  /** Copies a value into the memory, once for all calls that take it as this loop's first argument. The result is a handle. */
  hold<Value, Rest extends unknown[]>(loop: Loop<[Value, ...Rest], unknown>, value: Value, later?: Copy[]): Value {
    return this.heap ? (this.heap.values.write(signatureOf(loop).parameters[0], value, later) as Value) : value;
  }

  *holdInSlices<Value, Rest extends unknown[]>(
    loop: Loop<[Value, ...Rest], unknown>,
    value: Value,
    call: Copying,
  ): Steps<Value> {
    const later: Copy[] = [];
    const held = this.hold(loop, value, later);
    yield* copyInSlices(later, call);
    return held;
  }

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
    if (!heap || !shared) {
      const result = this.call(loop, ...given);
      yield* breathe(signal);
      return result;
    }
    const numbers = numbersOf(heap, loop, given);
    yield* breathe(signal);
    const argument = { shared, name: loop.name, numbers };
    this.inUse = isWorthSending(milliseconds, runtime);
    const returned = yield* perform({
      here: () => heap.exports[loop.name](...numbers),
      elsewhere: this.inUse && (() => callOnWorker<number>({ name: 'runLoop', argument, runtime, signal })),
    });
    this.inUse = false;
    return resultOf(heap, loop, returned);
  }
}

function signatureOf({ name }: { name: string }): Signature {
  signatures ??= JSON.parse(SIGNATURES_JSON) as Record<string, Signature>;
  return signatures[name];
}

function numbersOf({ values }: Home, loop: { name: string }, given: unknown[]): number[] {
  return signatureOf(loop).parameters.map((layout, k) => values.write(layout, given[k]));
}

function resultOf<Result>({ values }: Home, loop: { name: string }, returned: number): Result {
  values.refresh();
  return values.read(signatureOf(loop).result, returned) as Result;
}

/** On a thread. */
export function runLoop({ shared, name, numbers }: { shared: SharedLoops; name: string; numbers: number[] }): number {
  return openLoops(shared, 0)[name](...numbers);
}

/** With more integers than this in its input, work would outgrow WebAssembly's 4 GiB. */
const LARGEST_INPUT = 2 ** 27;
/** One pass repays its copies only between these sizes. A smaller one is over at once, and a larger one warms up on its way. */
const SMALLEST_PASS = 2 ** 10;
const LARGEST_PASS = 2 ** 19;

/** A heap costs milliseconds and megabytes. While so many calls hold one, work below that size does without. */
const MOST_HOLDERS = 4;
const WORTH_A_HEAP = 2 ** 19;
let holders = 0;

/** What a pass over a matrix takes for each column and entry. Too little makes it start over; too much asks more of a phone. */
const PASS_BYTES = 28;

interface Needs {
  /** Work that recurs leaves its pages for the next. */
  recurs?: boolean;
  /** About how much it takes, if that is more than a pass does. */
  bytes?: number;
}

/** Without a `size`, the work has no heap. */
function* inHeap<Result>(
  size: number | undefined,
  work: (loops: Loops) => Steps<Result>,
  { recurs = false, bytes = PASS_BYTES * (size ?? 0) }: Needs,
): Steps<Result> {
  for (const pages of size === undefined || size > LARGEST_INPUT ? [] : maximaFor(bytes)) {
    const heap = takeHeap(pages, holders === 0);
    if (!heap) break;
    const loops = new Loops(heap);
    holders++;
    try {
      return yield* work(loops);
    } catch (error) {
      if (!heap.exhausted) throw error;
    } finally {
      holders--;
      // Otherwise it is left to the collector.
      if (!loops.inUse && !heap.exhausted) returnHeap(heap, loops.stacks, recurs);
    }
  }
  return yield* work(new Loops(undefined));
}

const isCrowded = (size: number): boolean => holders >= MOST_HOLDERS && size < WORTH_A_HEAP;

/** `size` counts the columns and entries of the input. The work starts over if it runs out of room. */
export function* withLoops<Result>(
  size: number,
  work: (loops: Loops) => Steps<Result>,
  needs: Needs = {},
): Steps<Result> {
  const doesWithout = (needs.recurs && size < SMALLEST_PASS) || isCrowded(size);
  return yield* inHeap(doesWithout ? undefined : size, work, needs);
}

/** Work that stays on this thread, and never pauses. */
export function withLoopsNow<Result>(size: number, work: (loops: Loops) => Result): Result {
  return runSync(inHeap(size, (loops) => perform({ here: () => work(loops) }), {}));
}

/** One pass over input of this size, with a result that holds no array. */
export function pass<Arguments extends unknown[], Result>(
  size: number,
  loop: Loop<Arguments, Result>,
  ...given: Arguments
): Result {
  if (size < SMALLEST_PASS || size > LARGEST_PASS) return loop.source(...given);
  return withLoopsNow(size, (loops) => loops.call(loop, ...given));
}

/** Whether loops over an input of this size can move between threads. */
export const canShareLoops = (size: number): boolean =>
  !isCrowded(size) && size <= LARGEST_INPUT && withLoopsNow(0, ({ shared }) => shared !== undefined);
