// Where the ranges of an out-of-core factor lie in its file, and the transfers that are on their way.

import { roundUp } from '@taskfront/dense';
import { type Steps, sharedArrays } from '@taskfront/runtime';
import { beginTransfer, closeDisk, type Disk, endTransfer, openDisk } from '#disk';
import type { OutOfCore } from '../analysis/options';
import type { Plan } from '../plan/plan';
import { BLOCK, READS_AHEAD, rangeSize, type Window } from '../plan/window';

/** Plain data for every thread. Sizes and offsets are in doubles. */
export interface RangeFile {
  disk: Disk;
  /** By range. Those of planned fronts never change; the others are claimed as the ranges finish. */
  offsets: Float64Array;
  sizes: Float64Array;
  /** The blocks that have been claimed. */
  claimed: Int32Array;
  /** One for each of a worker's buffers, or of a solve's reads: 0, or a transfer that only its holder may end. */
  tickets: Float64Array;
  /** By worker: the buffer that is to be filled next. */
  turns: Int32Array;
}

/** The file of a factor that was never disposed. */
const forgotten = new FinalizationRegistry<Disk>(closeDisk);

/** `block` is one, on a boundary. */
export function openRangeFile({ fronts, threads, schedule }: Plan, where: OutOfCore, block: Float64Array): RangeFile {
  const ranges = fronts.rangeStart.length - 1;
  const arrays = sharedArrays({
    offsets: [Float64Array, ranges],
    sizes: [Float64Array, ranges],
    claimed: [Int32Array, 1],
    tickets: [Float64Array, Math.max(READS_AHEAD, threads * (schedule.window as Window).buffers)],
    turns: [Int32Array, threads],
  });
  for (let r = 0; r < ranges; r++) claimExtent(arrays, r, rangeSize(fronts, r));
  const file = { ...arrays, disk: openDisk(where.directory, 8 * BLOCK * arrays.claimed[0], block) };
  forgotten.register(file, file.disk, file);
  return file;
}

/** No transfer may be on its way. */
export function closeRangeFile(file: RangeFile): void {
  if (forgotten.unregister(file)) closeDisk(file.disk);
}

export function claimExtent({ offsets, sizes, claimed }: Omit<RangeFile, 'disk'>, range: number, size: number): void {
  offsets[range] = BLOCK * Atomics.add(claimed, 0, Math.ceil(size / BLOCK));
  sizes[range] = size;
}

/** Moves `count` doubles between an address and an offset in the file, in whole blocks. The ticket must be free. */
export function transfer(
  { disk, tickets }: RangeFile,
  ticket: number,
  doubles: Float64Array,
  { address, offset, count, writes }: { address: number; offset: number; count: number; writes: boolean },
): void {
  tickets[ticket] = beginTransfer(disk, doubles.subarray(address, address + roundUp(count, BLOCK)), 8 * offset, writes);
}

/** Waits for the ticket's transfer, if it has one. */
export function awaitTicket({ disk, tickets }: RangeFile, ticket: number): void {
  const held = tickets[ticket];
  tickets[ticket] = 0;
  if (held !== 0) endTransfer(disk, held);
}

/** Between runs: waits for all transfers, and returns the error of the first that failed. */
export function awaitAll(file: RangeFile): unknown {
  let failure: unknown;
  for (let ticket = 0; ticket < file.tickets.length; ticket++) {
    try {
      awaitTicket(file, ticket);
    } catch (error) {
      failure ??= error;
    }
  }
  return failure;
}

/** However the steps end, nothing reads or writes the heap afterwards. */
export function* withTransfers<Result>(file: RangeFile | undefined, steps: Steps<Result>): Steps<Result> {
  if (!file) return yield* steps;
  try {
    const result = yield* steps;
    const failure = awaitAll(file);
    if (failure) throw failure;
    return result;
  } finally {
    awaitAll(file);
  }
}
