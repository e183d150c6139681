// The thread counts of a sweep, in ascending order.
import { defaultThreads } from '@taskfront/runtime';

const MOST = 1024;

export const COUNTS_WANTED = `Give whole numbers from 1 to ${MOST}, such as 1,2,4.`;

/** Undefined unless the whole text is a list of counts. */
export function parseCounts(text: string): number[] | undefined {
  const counts = text.split(',').map(Number);
  if (!counts.every((count) => Number.isInteger(count) && count >= 1 && count <= MOST)) return undefined;
  return [...new Set(counts)].sort((a, b) => a - b);
}

/** 1, 2, 4 … and the host's cores. */
export function defaultCounts(): number[] {
  const cores = defaultThreads();
  return [...Array.from({ length: Math.ceil(Math.log2(cores)) }, (_, k) => 2 ** k), cores];
}
