// Starts a thread, and tells one that never came from one that died at its work: the first has touched nothing.
import { TaskfrontError } from '@taskfront/errors';
import { startThread } from '#host';
import type { Job, Reply, Thread } from './jobs.js';

/** None of the thread's jobs has begun, so the calling thread may do them. */
export class NotStarted extends TaskfrontError {
  constructor(cause: unknown) {
    const reason = String((cause as Error | undefined)?.message ?? cause).replace(/\.$/, '');
    const own = cause instanceof TaskfrontError ? cause : undefined;
    super(own?.code ?? 'WORKER_DIED', `A worker thread could not start: ${reason}.`, { cause, bytes: own?.bytes });
  }
}

export const isCloneError = (cause: unknown): boolean => (cause as Error | undefined)?.name === 'DataCloneError';

/** Keeps the jobs, each as it was when it was posted, until the thread is there. */
function awaited(coming: Promise<Thread>, onDeath: () => void): Thread {
  const waiting: (() => void)[] = [];
  let thread: Thread | undefined;
  const arrival = coming.then((arrived) => {
    thread = arrived;
    for (const send of waiting.splice(0)) send();
  });
  arrival.catch(onDeath);
  return {
    post(job: Job): Promise<Reply> {
      if (thread) return thread.post(job);
      return new Promise((resolve, reject) => {
        const copy = structuredClone(job);
        waiting.push(() => resolve((thread as Thread).post(copy)));
        arrival.catch(reject);
      });
    },
    async destroy() {
      await arrival.catch(() => {});
      await thread?.destroy();
    },
  };
}

/** Throws NotStarted, or its jobs reject with that, unless it answers at least once. */
export function launch(onDeath: () => void): Thread {
  let started: Thread | Promise<Thread>;
  try {
    started = startThread(onDeath);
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
