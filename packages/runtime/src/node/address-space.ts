// V8 aborts the whole process when a new thread cannot reserve its address space, so `ulimit -v` is checked first.
import { formatBytes, TaskfrontError } from '@taskfront/errors';
import { type Read, readIfPresent } from './cgroup.js';

/** What a thread reserves as it starts: its code range, stack, heap and the allocator's arenas. */
const THREAD_BYTES = 256 * 2 ** 20;
/** A thread started within this time may not have made its reservations yet. */
const START_MILLISECONDS = 500;

let starts: number[] = [];

/** Bytes left under the process's limit on address space. */
export function addressSpaceLeft(read: Read = readIfPresent): number {
  const limit = /^Max address space\s+(\d+)/m.exec(read('/proc/self/limits') ?? '')?.[1];
  const used = limit && /^VmSize:\s+(\d+) kB/m.exec(read('/proc/self/status') ?? '')?.[1];
  return used ? Number(limit) - 1024 * Number(used) : Number.POSITIVE_INFINITY;
}

export function reserveAddressSpace(): void {
  const now = performance.now();
  starts = starts.filter((start) => now - start < START_MILLISECONDS);
  const bytes = THREAD_BYTES * (starts.length + 1);
  if (addressSpaceLeft() < bytes) {
    const message = `A thread needs ${formatBytes(THREAD_BYTES)} of address space, and \`ulimit -v\` leaves too little. Raise the limit, use fewer threads, or use the sync calls.`;
    throw new TaskfrontError('TOO_LARGE', message, { bytes });
  }
  starts.push(now);
}
