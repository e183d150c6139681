import { constants } from 'node:buffer';
import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import { isAbsolute } from 'node:path';
import { clearInterval, setInterval } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { warn } from '@taskfront/errors';
import type { Failure } from '../pool/failure.js';
import { type Reply, type Thread, UNASKED } from '../pool/jobs.js';
import { MAX_THREADS } from '../schedule/parking.js';
import { addressSpaceLeft, reserveAddressSpace } from './address-space.js';
import { cpuQuota, memoryQuota } from './cgroup.js';

export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Keeps the process alive until the result is called. */
export function keepAlive(): () => void {
  const timer = setInterval(() => {}, 2 ** 30);
  return () => clearInterval(timer);
}

/** Whether a submitter may sleep until its window has room. */
export const SUBMITTER_MAY_BLOCK: boolean = true;

let cores: number | undefined;

/** The host's cores, or fewer under a container's CPU quota. */
export function defaultThreads(): number {
  cores ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()), MAX_THREADS);
  return cores;
}

let memory: number | undefined;

/** The host's bytes, or the container's limit. Past it an allocation succeeds, and touching it kills the process. */
export function physicalMemory(): number {
  memory ??= Math.min(totalmem(), memoryQuota());
  return memory;
}

/** The most elements of a typed array. */
export const LONGEST_ARRAY: number = constants.MAX_LENGTH;

let limited: boolean | undefined;

/** Whether the process runs under `ulimit -v`. */
export function hasAddressLimit(): boolean {
  limited ??= Number.isFinite(addressSpaceLeft());
  return limited;
}

export function moduleUrl(location: string): string {
  return isAbsolute(location) || !URL.canParse(location) ? pathToFileURL(location).href : location;
}

function warnOfStray({ message, stack }: Failure): void {
  warn(
    `A codelet left a promise or a callback behind, and it failed: ${message}. No task waits for such work, so the data may be incomplete.`,
    stack,
  );
}

export function startThread(onDeath: () => void): Thread {
  reserveAddressSpace();
  // Required here so that a program that starts no thread does not pay for loading it.
  const library = createRequire(DIST_URL)('node:worker_threads') as typeof import('node:worker_threads');
  // A channel of its own leaves parentPort to the user's codelets.
  const { port1: port, port2 } = new library.MessageChannel();
  const worker = new library.Worker(new URL('worker.cjs', DIST_URL), {
    workerData: port2,
    transferList: [port2],
    // The default reserves 512 MiB of address space for each thread.
    resourceLimits: { codeRangeSizeMb: 64 },
    // A thread that inherits --input-type refuses to load any file.
    ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
  });
  const pending = new Map<number, { resolve(reply: Reply): void; reject(reason: unknown): void }>();
  let posted = 0;
  const receive = ([number, reply]: [number, Reply]): void =>
    number === UNASKED ? warnOfStray(reply.failure as Failure) : pending.get(number)?.resolve(reply);
  const die = (reason: unknown): void => {
    for (let left = library.receiveMessageOnPort(port); left; left = library.receiveMessageOnPort(port))
      receive(left.message);
    onDeath();
    for (const { reject } of pending.values()) reject(reason);
  };
  port
    .on('message', receive)
    .on('messageerror', () => void worker.terminate())
    .unref();
  worker.on('error', die).on('exit', (code) => die(new Error(`worker exited with code: ${code}`)));
  worker.unref();
  let stopped: Promise<unknown> | undefined;
  return {
    async post(job) {
      const number = posted++;
      port.postMessage([number, job]);
      try {
        return await new Promise((resolve, reject) => pending.set(number, { resolve, reject }));
      } finally {
        pending.delete(number);
      }
    },
    async destroy() {
      stopped ??= worker.terminate();
      await stopped;
    },
  };
}
