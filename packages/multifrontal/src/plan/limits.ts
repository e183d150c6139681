// What is said when a factor would pass a limit on memory.

import { WASM_CAPACITY } from '@taskfront/dense';
import { formatBytes, TaskfrontError, warn } from '@taskfront/errors';
import { LONGER_ARRAYS, physicalMemory } from '@taskfront/runtime';
import type { Tree } from '../analysis/tree';
import type { Plan } from './plan';
import { LONGEST_HEAP, type Setup } from './setup';
import { doublesOfTables, MOST_ROOM, plannedLabels } from './sizes';

export function analysisTooLarge(bytes: number, { maxMemory }: Setup): TaskfrontError {
  const cause =
    bytes > maxMemory ? `maxMemory is ${maxMemory}. Raise maxMemory` : `this host has ${formatBytes(physicalMemory())}`;
  const message = `Ordering this matrix needs ${formatBytes(bytes)} (${bytes} bytes), and ${cause}. Its factor may need more.`;
  return new TaskfrontError('TOO_LARGE', message, { bytes });
}

/** For a result that is copied out of a factor, and that the caller has asked for by name. */
export function warnIfPastLimit(result: string, bytes: number, { maxMemory }: Pick<Setup, 'maxMemory'>): void {
  if (bytes <= maxMemory) return;
  warn(`${result} and its factor take about ${formatBytes(bytes)}, which is more than maxMemory (${maxMemory} bytes).`);
}

/** A kernel's table must lie in the first 8 GiB of its heap, which this leaves room for. */
const MOST_TABLE_DOUBLES = 2 ** 30 - 2 ** 23;

/** The peak, when the panels take this many doubles. */
export const bytesWith = (plan: Plan, room: number): number =>
  Math.max(plan.peakBytes, plan.heldBytes + 8 * (room - plan.room));

/** `room` is what the panels are known to take. */
export function checkFits(plan: Plan, setup: Setup, room = plan.room): void {
  const { fronts, sizes } = plan;
  const peakBytes = bytesWith(plan, room);
  if (
    peakBytes > setup.request.memoryLimit ||
    doublesOfTables(sizes) + 2 * plannedLabels(fronts) > MOST_TABLE_DOUBLES ||
    (fronts.dynamic && room > MOST_ROOM)
  )
    throw tooLarge(peakBytes, fronts, setup);
}

/** With delayed pivots, `bytes` is only the least that it needs, and `likely` is a limit that is worth trying. */
export function tooLarge(bytes: number, tree: Tree, setup: Setup, likely?: number): TaskfrontError {
  const { backend, maxMemory, request } = setup;
  const needs = likely ? 'has delayed pivots, and needs at least' : 'needs';
  const size = `This factorization ${needs} ${formatBytes(bytes)} (${bytes} bytes; L has ${tree.nnzL} entries)`;
  const guess = likely ? ` It is likely to fit in ${formatBytes(likely)} (${likely} bytes).` : '';
  const reorder = ['natural', 'given', 'rcm'].includes(tree.ordering) ? " ordering: 'auto' may need far less." : '';
  let cause = `and this host has ${formatBytes(physicalMemory())}.`;
  if (backend.name === 'wasm' && bytes > 8 * WASM_CAPACITY) {
    cause = "and WebAssembly can address only 4 GiB. Use backend: 'native', under Node.js.";
  } else if (bytes > maxMemory) cause = `even on one thread, and maxMemory is ${maxMemory}. Raise maxMemory.`;
  else if (bytes > 8 * LONGEST_HEAP) cause = `and a factor is one array, of at most 32 GiB here. ${LONGER_ARRAYS}`;
  else if (bytes <= request.memoryLimit)
    cause = 'and its index tables pass the limit of 8 GiB, or its pivoted fronts that of 126 GiB.';
  return new TaskfrontError('TOO_LARGE', `${size}, ${cause}${guess}${reorder}`, { bytes: likely ?? bytes });
}
