// Where a library's work runs. Threads take 50 ms and more to start, and no call waits for that if it can work instead.
import { SLICE_MILLISECONDS } from '@taskfront/errors';
import { withWhoWorks } from './launch.js';
import { poolOf } from './pool.js';
import type { Steps } from './steps.js';

/** While no thread is ready, the calling thread takes steps of up to this long. */
export const LONGEST_STALL = 45;

/** Makes a call of many steps on a runtime, whose `close` waits for it. A closed one refuses it. */
export async function beginCall<Result>(runtime: object | undefined, call: () => Promise<Result>): Promise<Result> {
  if (runtime) poolOf(runtime).checkOpen();
  return await continueCall(runtime, call);
}

/** As `beginCall`, for a factor's methods, which may be steps of a call that began before the runtime was closed. */
export function continueCall<Result>(runtime: object | undefined, call: () => Promise<Result>): Promise<Result> {
  return runtime ? poolOf(runtime).serve(call) : call();
}

/** Whether a step of about this length goes to a thread. */
export function isWorthSending(milliseconds: number, runtime: object | undefined): boolean {
  if (milliseconds <= SLICE_MILLISECONDS) return false;
  const pool = poolOf(runtime);
  return pool.isAnyReady || (milliseconds > LONGEST_STALL && pool.failure === undefined);
}

/** In an async call: announces work for this many threads, which start in the background if it is worth that. */
export function* expectWork(milliseconds: number, threads: number, runtime: object | undefined): Steps<void> {
  const announce = (): undefined => {
    const pool = poolOf(runtime, threads);
    pool.expect(milliseconds, pool.choose(threads));
  };
  yield { here: () => {}, elsewhere: announce };
}

/** Why there are fewer threads than were asked for, if so; and whether the calling thread is left alone. */
export function threadFailure(runtime: object | undefined): { note: string; isAlone: boolean } | undefined {
  const { borrowedSince, failure, isAnyReady } = poolOf(runtime, 0);
  if (borrowedSince) return { note: borrowedSince, isAlone: true };
  if (failure === undefined) return undefined;
  return { note: withWhoWorks(failure, !isAnyReady), isAlone: !isAnyReady };
}

/** Whether any thread is ready for the library's work, or is getting ready. */
export const hasStarted = (runtime: object | undefined): boolean => poolOf(runtime, 0).isAnyLoading;

/** The memory of a thread that has run the library's graphs. */
export const THREAD_BYTES = 10 * 2 ** 20;

/** Ends the default pool's idle threads past this many, for their memory. */
export const keepThreads = (count: number): Promise<unknown> => poolOf(undefined, 0).dismissFrom(count);
