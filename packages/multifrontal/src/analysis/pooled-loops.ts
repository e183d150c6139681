// Compiled loops in the pooled heap, which analyses and passes over a matrix work in. A long one goes to a thread.

import { copyInto, discardPages, loadedAddon, preparePages } from '@taskfront/dense';
import {
  type Copy,
  type Host,
  isNative,
  type Loop,
  Loops,
  maximaFor,
  numbersOf,
  openLoops,
  resultOf,
  returnHeap,
  type SharedLoops,
  takeHeap,
} from '@taskfront/loops';
import {
  callOnWorker,
  hasAddressLimit,
  isWorthSending,
  keysOf,
  parallelism,
  perform,
  runSync,
  type Steps,
  yieldToEventLoop,
} from '@taskfront/runtime';
import { type Copying, copyInSlices } from './copy-out';

export const HOST: Host = { native: loadedAddon, copy: copyInto, preparePages, discardPages };

export interface Placement extends Copying {
  runtime?: object;
}

export class PooledLoops extends Loops {
  /** The most threads that have worked in the heap at once. */
  stacks = 1;
  /** Whether a thread may still be at work there, after an abort. */
  inUse = false;

  /** Set if other threads can take part. */
  get shared(): SharedLoops | undefined {
    return parallelism().available ? this.home?.shared : undefined;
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

  /** As `call`, but on a thread if it takes about these milliseconds and that is long. It reads `given` at once. */
  *run<Arguments extends unknown[], Result>(
    milliseconds: number,
    { runtime, signal }: Placement,
    loop: Loop<Arguments, Result>,
    ...given: Arguments
  ): Steps<Result> {
    const { home, shared } = this;
    if (!home || !shared) {
      const result = this.call(loop, ...given);
      yield* yieldToEventLoop(signal);
      return result;
    }
    const numbers = numbersOf(home, loop, given);
    yield* yieldToEventLoop(signal);
    const argument = { shared, name: loop.name, numbers };
    this.inUse = isWorthSending(milliseconds, runtime);
    const returned = yield* perform({
      here: () => home.exports[loop.name](...numbers),
      elsewhere: this.inUse && (() => callOnWorker(CALLS.runLoop, argument, { runtime, signal, holds: home })),
    });
    this.inUse = false;
    return resultOf(home, loop, returned);
  }
}

/** On a thread. */
export function runLoop({ shared, name, numbers }: { shared: SharedLoops; name: string; numbers: number[] }): number {
  return openLoops(shared, 0, HOST).exports[name](...numbers);
}

const CALLS = keysOf({ runLoop });

/** With more integers than this in its input, work would outgrow WebAssembly's 4 GiB. */
const LARGEST_INPUT = 2 ** 27;
/** One pass repays its copies only between these sizes. A smaller one is over at once, and a larger one warms up on its way. The addon's loops need no copy. */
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

/** Without a `size`, the work has no heap. Nor has it under a limit on address space: a heap reserves 10 GiB, which the factor needs. */
function* inHeap<Result>(
  size: number | undefined,
  work: (loops: PooledLoops) => Steps<Result>,
  { recurs = false, bytes = PASS_BYTES * (size ?? 0) }: Needs,
): Steps<Result> {
  for (const pages of size === undefined || size > LARGEST_INPUT || hasAddressLimit() ? [] : maximaFor(bytes)) {
    const heap = takeHeap(pages, holders === 0, HOST);
    if (!heap) break;
    const loops = new PooledLoops(heap);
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
  return yield* work(new PooledLoops(undefined));
}

const isCrowded = (size: number): boolean => holders >= MOST_HOLDERS && size < WORTH_A_HEAP;

/** `size` counts the columns and entries of the input. The work starts over if it runs out of room. */
export function* withLoops<Result>(
  size: number,
  work: (loops: PooledLoops) => Steps<Result>,
  needs: Needs = {},
): Steps<Result> {
  const doesWithout = (needs.recurs && size < SMALLEST_PASS) || isCrowded(size);
  return yield* inHeap(doesWithout ? undefined : size, work, needs);
}

/** Work that stays on this thread, and never pauses. */
export function withLoopsNow<Result>(size: number, work: (loops: PooledLoops) => Result): Result {
  return runSync(inHeap(size, (loops) => perform({ here: () => work(loops) }), {}));
}

/** One pass over input of this size, with a result that holds no array. */
export function pass<Arguments extends unknown[], Result>(
  size: number,
  loop: Loop<Arguments, Result>,
  ...given: Arguments
): Result {
  if (size < SMALLEST_PASS || (size > LARGEST_PASS && !isNative(HOST))) return loop.source(...given);
  return withLoopsNow(size, (loops) => loops.call(loop, ...given));
}

/** Whether loops over an input of this size can move between threads. */
export const canShareLoops = (size: number): boolean =>
  !isCrowded(size) && size <= LARGEST_INPUT && withLoopsNow(0, ({ shared }) => shared !== undefined);
