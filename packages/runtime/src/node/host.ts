import { constants } from 'node:buffer';
import { availableParallelism, totalmem } from 'node:os';
import { isAbsolute } from 'node:path';
import { clearInterval, setImmediate, setInterval } from 'node:timers';
import { pathToFileURL } from 'node:url';
import { MAX_THREADS } from '../schedule/parking.js';
import { addressSpaceLeft } from './address-space.js';
import { cpuQuota, memoryQuota } from './cgroup.js';

export { loadModule } from './load-module.js';
export { lenderOf } from './piscina.js';
export { startThread } from './thread.js';

export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Keeps the process alive until the result is called. */
export function keepAlive(): () => void {
  const timer = setInterval(() => {}, 2 ** 30);
  return () => clearInterval(timer);
}

const lastWords = new Set<() => void>();

function sayLastWords(): void {
  for (const say of lastWords) say();
  lastWords.clear();
}

/** Calls `say` when the process has nothing left to do, unless the result is called first. */
export function atExit(say: () => void): () => void {
  process.off('beforeExit', sayLastWords).once('beforeExit', sayLastWords);
  lastWords.add(say);
  return () => void lastWords.delete(say);
}

/** Whether a submitter may sleep until its window has room. */
export const SUBMITTER_MAY_BLOCK: boolean = true;

let cores: number | undefined;

/** The host's cores, or fewer under a container's CPU quota. */
export function defaultThreads(): number {
  cores ??= Math.min(availableParallelism(), Math.ceil(cpuQuota()), MAX_THREADS);
  return cores;
}

/** Deno asks the user, or throws, unless the program was started with --allow-sys. */
function hostMemory(): number {
  const permissions = Reflect.get(globalThis, 'Deno')?.permissions;
  const state = permissions?.querySync({ name: 'sys', kind: 'systemMemoryInfo' }).state ?? 'granted';
  return state === 'granted' ? totalmem() : Number.POSITIVE_INFINITY;
}

let memory: number | undefined;

/** The host's bytes, or the container's limit. Past it an allocation succeeds, and touching it kills the process. */
export function physicalMemory(): number {
  memory ??= Math.min(hostMemory(), memoryQuota());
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
