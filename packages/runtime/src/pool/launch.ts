// Starts a thread, and tells one that never came from one that died at its work: the first has touched nothing.
import { TaskfrontError } from '@taskfront/errors';
import type { Job, Reply, Thread } from '../protocol/jobs.js';

/** None of the thread's jobs has begun, so the calling thread may do them. */
export class NotStarted extends TaskfrontError {
  constructor(cause: unknown) {
    const reason = String((cause as Error | undefined)?.message ?? cause).replace(/\.$/, '');
    const own = cause instanceof TaskfrontError ? cause : undefined;
    super(own?.code ?? 'WORKER_DIED', `A worker thread could not start: ${reason}.`, { cause, bytes: own?.bytes });
  }
}

/** A failure to start, as a `threadsNote`. */
export const withWhoWorks = (failure: string, isAlone: boolean): string =>
  `${failure} The ${isAlone ? 'calling thread does' : 'others do'} the work.`;

export const isCloneError = (cause: unknown): boolean => (cause as Error | undefined)?.name === 'DataCloneError';

/** Keeps the jobs, each as it was when it was posted, until the thread is there. */
function awaited(coming: Promise<Thread>, onDeath: () => void): Thread {
  const waiting: { job: Job; resolve(reply: Promise<Reply>): void; reject(reason: unknown): void }[] = [];
  let thread: Thread | undefined;
  let ended: { reason: unknown } | undefined;
  function end(reason: unknown): void {
    ended ??= { reason };
    for (const { reject } of waiting.splice(0)) reject(reason);
  }
  coming.then(
    (arrived) => {
      if (ended) return void arrived.destroy();
      thread = arrived;
      for (const { job, resolve } of waiting.splice(0)) resolve(arrived.post(job));
    },
    (reason) => {
      onDeath();
      end(reason);
    },
  );
  return {
    post(job) {
      if (thread) return thread.post(job);
      if (ended) return Promise.reject(ended.reason);
      return new Promise((resolve, reject) => waiting.push({ job: structuredClone(job), resolve, reject }));
    },
    // An abort does not wait for a script that is still on its way.
    destroy: async () => (thread ? await thread.destroy() : end(new Error('it was stopped'))),
  };
}

/** Throws NotStarted, or its jobs reject with that, unless it answers at least once. */
export function launch(start: () => Thread | Promise<Thread>, onDeath: () => void): Thread {
  let started: Thread | Promise<Thread>;
  try {
    started = start();
  } catch (cause) {
    throw new NotStarted(cause);
  }
  const thread = started instanceof Promise ? awaited(started, onDeath) : started;
  let wasThere = false;
  return {
    post: (job) =>
      thread.post(job).then(
        (reply) => {
          wasThere = true;
          return reply;
        },
        (cause) => {
          throw wasThere || isCloneError(cause) ? cause : new NotStarted(cause);
        },
      ),
    destroy() {
      wasThere = true;
      return thread.destroy();
    },
  };
}
