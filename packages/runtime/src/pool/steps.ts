// Each algorithm is written once, as a generator that yields its heavy steps. The sync call runs them where it stands;
// the async call sends them to the pool.
import { SLICE_MILLISECONDS, TaskfrontError } from '@taskfront/errors';
import { nextTurn } from '#host';
import type { RunStats } from '../graph/run-stats.js';
import type { TaskGraph } from '../graph/task-graph.js';
import { NotStarted } from './launch.js';

export interface Step<Result> {
  here(): Result;
  /** Left out when the step is too quick to send. The call goes on at once if this gives no promise. */
  elsewhere?: false | (() => Promise<Result> | Result);
  /** For a profile: the graph that the step shares among threads, or the steps that it runs side by side. */
  shares?: { graph: TaskGraph; threads: number; profile(): RunStats };
  parts?: Step<unknown>[];
}

export type Steps<Result> = Generator<Step<unknown>, Result, unknown>;

export function* perform<Result>(step: Step<Result>): Steps<Result> {
  return (yield step) as Result;
}

/** For a call that is only ever async. */
export function awaiting<Result>(work: () => Promise<Result>): Steps<Result> {
  function here(): never {
    throw new Error('A sync call cannot wait.');
  }
  return perform({ here, elsewhere: work });
}

/** Runs two steps, side by side if both are sent. It ends only when both have, even if one fails. */
export function performBoth<A, B>(a: Step<A>, b: Step<B>): Steps<[A, B]> {
  const parts = [a, b];
  async function elsewhere(): Promise<[A, B]> {
    const results = parts.map(async (step) => await send(step));
    await Promise.allSettled(results);
    return (await Promise.all(results)) as [A, B];
  }
  return perform({
    here: () => [a.here(), b.here()],
    elsewhere: Boolean(a.elsewhere || b.elsewhere) && elsewhere,
    parts,
  });
}

let sliceBegan: number | undefined;

/** The slice is shared by all calls, since one may follow another without a turn between them. */
function beginSlice(): number {
  if (sliceBegan !== undefined) return sliceBegan;
  sliceBegan = performance.now();
  void nextTurn().then(() => {
    sliceBegan = undefined;
  });
  return sliceBegan;
}

const isDue = (): boolean => performance.now() - beginSlice() > SLICE_MILLISECONDS;

/** Calls that have paused go on one after another, so that a thousand of them share a slice too. */
let line: Promise<void> = Promise.resolve();

function turnIfDue(): Promise<void> | undefined {
  if (!isDue()) return undefined;
  // From most phases of Node's loop, one turn comes round before the timers do.
  line = line.then(() => (isDue() ? nextTurn().then(nextTurn) : undefined));
  return line;
}

/** In long work on the calling thread: lets the event loop turn if the call is async and its slice is over; and honours an abort. */
export function* yieldToEventLoop(signal: AbortSignal | undefined): Steps<void> {
  yield { here: () => {}, elsewhere: turnIfDue };
  signal?.throwIfAborted();
}

/** Any array may be the one that does not fit, here or on a thread, so the engine's error is translated once. */
function* guarded<Result>(steps: Steps<Result>): Steps<Result> {
  try {
    return yield* steps;
  } catch (cause) {
    const untyped = cause instanceof TaskfrontError ? cause.code === 'TASK_FAILED' : cause instanceof RangeError;
    if (!untyped || !/array ?buffer allocation failed/i.test((cause as Error).message)) throw cause;
    throw new TaskfrontError('TOO_LARGE', 'Memory ran out. Dispose of other factors, or give the process more.', {
      cause,
    });
  }
}

export function runSync<Result>(given: Steps<Result>): Result {
  const steps = guarded(given);
  for (let state = steps.next(); ; ) {
    if (state.done) return state.value;
    let outcome: unknown;
    try {
      outcome = state.value.here();
    } catch (error) {
      state = steps.throw(error);
      continue;
    }
    state = steps.next(outcome);
  }
}

/** A call that no thread came for is made here after all. A graph sees to that itself, since it may have begun. */
function send({ here, elsewhere, shares }: Step<unknown>): unknown {
  const outcome = (elsewhere || here)();
  if (!(outcome instanceof Promise)) return outcome;
  return outcome.catch((error) => {
    if (error instanceof NotStarted && !shares) return here();
    throw error;
  });
}

let take = send;

/** While `work` lasts, the steps of all async calls go to `taker`. */
export async function withStepsTaken<Result>(taker: typeof send, work: () => Promise<Result>): Promise<Result> {
  take = taker;
  return await work().finally(() => {
    take = send;
  });
}

/** Everything before the first step that is sent runs before this returns. */
export async function runAsync<Result>(given: Steps<Result>): Promise<Result> {
  beginSlice();
  const steps = guarded(given);
  for (let state = steps.next(); ; ) {
    if (state.done) return state.value;
    let outcome: unknown;
    try {
      outcome = take(state.value);
      if (outcome instanceof Promise) {
        outcome = await outcome;
        beginSlice();
      }
    } catch (error) {
      state = steps.throw(error);
      continue;
    }
    state = steps.next(outcome);
  }
}
