import type { Key } from './key.js';
import { poolOf } from './pool.js';
import { checkSignal } from './run.js';

interface CallOptions {
  runtime?: object;
  /** An abort ends the thread if nothing is lost with it. Otherwise the function runs on, and its result is dropped. */
  signal?: AbortSignal;
  /** Kept alive for as long as the function may run, which can be past an abort. */
  holds?: object;
}

const held = new Map<object, object | undefined>();

/** Runs one function on a pool thread. Its argument and result are cloned; shared memory goes by reference. */
export async function callOnWorker<Argument, Result>(
  { module, name }: Key<(argument: Argument) => Result>,
  argument: Argument,
  { runtime, signal, holds }: CallOptions = {},
): Promise<Result> {
  checkSignal(signal);
  signal?.throwIfAborted();
  const pool = poolOf(runtime);
  const [thread] = pool.choose(1);
  if (module === undefined) pool.expect(Number.POSITIVE_INFINITY, [thread]);
  const call = pool.request(thread, { kind: 'call', module, name, argument }) as Promise<Result>;
  if (!signal) return await call;
  held.set(call, holds);
  return await new Promise((resolve, reject) => {
    const abort = (): void => {
      void pool.interruptCall(thread).then(() => reject(signal.reason));
      // A thread cannot end in the middle of native code, which is what needs things held.
      if (holds) reject(signal.reason);
    };
    signal.addEventListener('abort', abort);
    call
      .finally(() => {
        held.delete(call);
        signal.removeEventListener('abort', abort);
      })
      .then(
        (result) => signal.aborted || resolve(result),
        (error) => signal.aborted || reject(error),
      );
  });
}
