import { wrap } from 'comlink';
import { parallelism } from '../memory/shared-array.js';
import type { Job, Reply, Thread } from '../pool/jobs.js';
import { MAX_THREADS } from '../schedule/parking.js';
import { createServer } from './serve.js';

export { nextTurn } from './next-turn.js';

/** A page's thread may not sleep, and a worker that does holds up the start of the workers below it. */
export const SUBMITTER_MAY_BLOCK: boolean = false;

export function defaultThreads(): number {
  return parallelism().available ? Math.min(navigator.hardwareConcurrency || 1, MAX_THREADS) : 1;
}

export const keepAlive = (): (() => void) => () => {};

export const physicalMemory = (): number => Number.POSITIVE_INFINITY;
export const LONGEST_ARRAY: number = Number.MAX_SAFE_INTEGER;

export const hasAddressLimit = (): boolean => false;

export function moduleUrl(location: string): string {
  return new URL(location, self.location.href).href;
}

export function startThread(onDeath: () => void): Thread {
  return parallelism().available ? startWorker(onDeath) : borrowCallingThread();
}

function startWorker(onDeath: () => void): Thread {
  // Bundlers find the worker by this very form.
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  const handle = wrap<(job: Job) => Reply>(worker);
  // A comlink call to a dead worker never settles.
  const pending = new Set<(reason: Error) => void>();
  const end = (reason: string): void => {
    worker.terminate();
    for (const reject of pending) reject(new Error(reason));
  };
  for (const type of ['error', 'messageerror']) {
    worker.addEventListener(type, (event) => {
      onDeath();
      end((event as ErrorEvent).message ?? 'it could not be loaded, or could not read a message');
    });
  }
  return {
    post: (job) =>
      new Promise((resolve, reject) => {
        pending.add(reject);
        handle(job)
          .then(resolve, reject)
          .finally(() => pending.delete(reject));
      }),
    destroy: async () => end('it was stopped'),
  };
}

/**
 * Without shared memory, tasks run where their data is: on the calling thread, in slices. A call needs no sharing, so
 * it still goes to a worker.
 */
function borrowCallingThread(): Thread {
  // The library's graphs have a stand-in here, and need no server.
  const server = createServer(false, { programs: async () => ({}), calls: async () => ({}) });
  let start: Job;
  let worker: Thread | undefined;
  return {
    post(job) {
      if (job.kind === 'start') start = job;
      if (job.kind !== 'call') return server.handle(job);
      // The server here counts every job posted to the thread.
      void server.handle({ kind: 'nothing' });
      if (!worker) {
        worker = startWorker(() => {
          worker = undefined;
        });
        worker.post(start).catch(() => {});
      }
      return worker.post(job);
    },
    destroy: async () => await worker?.destroy(),
  };
}
