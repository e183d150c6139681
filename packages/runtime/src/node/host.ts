import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import type { Job, Reply, Thread } from '../pool/jobs.js';
import { MAX_THREADS } from '../schedule/bells.js';
import { reserveAddressSpace } from './address-space.js';
import { cpuQuota } from './cpu-quota.js';

export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Whether a submitter may sleep until its window has room. */
export const SUBMITTER_MAY_BLOCK: boolean = true;

let cores: number | undefined;

/** The host's cores, or fewer under a container's CPU quota. */
export function defaultThreads(): number {
  cores ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()), MAX_THREADS);
  return cores;
}

export function moduleUrl(location: string): string {
  return isAbsolute(location) || !URL.canParse(location) ? pathToFileURL(location).href : location;
}

/**
 * Each thread is a Piscina of its own. A job must reach one given thread without a turn of the caller's event loop, and
 * a shared Piscina queues every job while it replaces a thread, and cannot grow.
 */
export function startThread(onDeath: () => void): Thread {
  reserveAddressSpace();
  // Required here so that a program that starts no thread does not pay for loading it.
  const library = createRequire(DIST_URL)('piscina') as { Piscina: typeof Piscina };
  const piscina = new library.Piscina<Job, Reply>({
    filename: new URL('worker.js', DIST_URL).href,
    minThreads: 1,
    maxThreads: 1,
    concurrentTasksPerWorker: 2 ** 30,
    recordTiming: false,
    // The default reserves 512 MiB of address space for each thread.
    resourceLimits: { codeRangeSizeMb: 64 },
    // A thread that inherits --input-type refuses to load any file.
    ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
  });
  let destroyed: Promise<void> | undefined;
  // Deferred, so that piscina has first rejected the jobs with the true cause.
  const destroy = (): Promise<void> => {
    destroyed ??= Promise.resolve().then(() => piscina.destroy());
    return destroyed;
  };
  const die = (): void => {
    onDeath();
    void destroy();
  };
  piscina.on('workerDestroy', die).on('error', die);
  return { post: (job) => piscina.run(job), destroy };
}
