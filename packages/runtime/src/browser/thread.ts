// Starts a pool's thread in a browser. Its file cannot serve from another origin, or where a bundler left it behind;
// its text cannot where a Content Security Policy forbids blobs. So each is tried when the other fails.
import { wrap } from 'comlink';
import type { Job, Listener, Reply, Thread } from '../protocol/jobs.js';

type Way = () => Worker | Promise<Worker>;

// Vite and webpack find the worker by this very form.
const fromFile: Way = () => new Worker(new URL('./taskfront-worker.js', import.meta.url), { type: 'module' });

let blob: string | undefined;

async function fromText(): Promise<Worker> {
  const { text } = await import('../thread-text.js');
  blob ??= URL.createObjectURL(new Blob([text], { type: 'text/javascript' }));
  return new Worker(blob, { type: 'module' });
}

/** A bundler that ships the file rewrites its path. The likelier way goes first, which spares the console an error. */
const likelierFirst = (): Way[] =>
  /["'`]\.\/taskfront-worker\.js/.test(String(fromFile)) ? [fromText, fromFile] : [fromFile, fromText];

let ways: Way[] | undefined;

/** A worker's first message says that it has loaded. */
function loaded(worker: Worker): Promise<Worker> {
  return new Promise((resolve, reject) => {
    worker.addEventListener('message', () => resolve(worker), { once: true });
    worker.addEventListener('error', ({ message }) => {
      worker.terminate();
      reject(new Error(message || 'its script was refused or is missing'));
    });
  });
}

export async function startThread(listener: Listener): Promise<Thread> {
  if (typeof Worker !== 'function') throw new Error('this host has no Web Workers');
  ways ??= likelierFirst();
  const reasons = new Set<string>();
  for (const way of ways) {
    try {
      const worker = await loaded(await way());
      ways = [way];
      return threadOf(worker, listener);
    } catch (error) {
      reasons.add((error as Error).message.replace(/\.$/, ''));
    }
  }
  throw new Error(`${[...reasons].join('; ')}. A Content Security Policy must allow "worker-src blob:"`);
}

function threadOf(worker: Worker, { onDeath, onNews }: Listener): Thread {
  worker.addEventListener('message', ({ data }) => data?.news && onNews(data.news));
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
      end((event as ErrorEvent).message ?? 'it could not read a message');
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
