import { invalid } from '@taskfront/errors';
import { parallelism } from '../memory/shared-array.js';
import type { Lender, Piscina } from '../protocol/jobs.js';
import { MAX_THREADS } from '../schedule/parking.js';

export { loadModule } from './load-module.js';
export { nextTurn } from './next-turn.js';
export { startThread } from './thread.js';

/** A page's thread may not sleep, and a worker that does holds up the start of the workers below it. */
export const SUBMITTER_MAY_BLOCK: boolean = false;

export function defaultThreads(): number {
  return parallelism().available ? Math.min(navigator.hardwareConcurrency || 1, MAX_THREADS) : 1;
}

export function lenderOf(_pool: Piscina): Lender {
  throw invalid('pool is for a Piscina, which needs Node.js.');
}

export function atExit(_say: () => void): () => void {
  return () => {};
}

export const keepAlive = (): (() => void) => () => {};

export const physicalMemory = (): number => Number.POSITIVE_INFINITY;
export const LONGEST_ARRAY: number = Number.MAX_SAFE_INTEGER;

export const hasAddressLimit = (): boolean => false;

export function moduleUrl(location: string): string {
  return new URL(location, self.location.href).href;
}
