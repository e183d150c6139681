// Runs the graph of a factorization with pivoting, and finds it the room that it turns out to need.

import { KERNEL_SCRATCH } from '@taskfront/dense';
import { compiled, stopOf } from '@taskfront/loops';
import { type RunStats, type Steps, sharedArray } from '@taskfront/runtime';
import type { RefactorizeOptions } from '../../analysis/options';
import { doublesNeeded, doublesTaken, FREE_LIST } from '../../fronts/allocator';
import { OBJECTS, WIDEST_BATCH } from '../../fronts/arena';
import { clearRecords, LABELS_TAKEN, NEEDED } from '../../fronts/records';
import type { Storage } from '../../fronts/storage';
import { Stop } from '../../store/stops';
import type { PivotRun } from './program';
import { type Summary, summarize } from './survey';

const LOOPS = compiled({ summarize });

type Settings = Omit<PivotRun, 'room' | 'finished'>;
export type Finished = [RunStats, Summary];

/** See PivotRun. A factor keeps its array, so that its workers need no new message. */
const finishedTasks = new WeakMap<Storage, Uint8Array>();

/** Empties the room, and returns the marks of the finished tasks, cleared. */
function startOver(storage: Storage): Uint8Array {
  const { view, arena, plan, graphs } = storage;
  clearRecords(storage.records, storage.fronts);
  view.doubles.fill(0, arena.freeLists, arena.freeLists + plan.threads * FREE_LIST);
  const finished = finishedTasks.get(storage)?.fill(0) ?? sharedArray(Uint8Array, graphs.factorization.args.length);
  finishedTasks.set(storage, finished);
  return finished;
}

/** Returns false if that would pass the limit. */
function grow(storage: Storage, needed: number, used: number, labels = storage.arena.labelRoom): boolean {
  if (needed > Math.max(storage.room, storage.mostRoom)) return false;
  if (needed > storage.room || labels > storage.arena.labelRoom) storage.grow(Math.max(needed, used), used, labels);
  return true;
}

function* attempt(
  storage: Storage<PivotRun>,
  settings: Settings,
  options: RefactorizeOptions,
  inOrder: boolean,
): Steps<Finished | number> {
  let finished = startOver(storage);
  if (inOrder) grow(storage, storage.mostRoom, 0);
  for (;;) {
    try {
      return finish(storage, yield* storage.factorize({ ...settings, room: storage.room, finished }, options, inOrder));
    } catch (error) {
      if (stopOf(error)?.reason !== Stop.LackOfRoom) throw error;
    }
    const { records, arena } = storage;
    const [needed, labels] = [doublesNeeded(records), records.heaps[LABELS_TAKEN + NEEDED]];
    const labelRoom = labels > arena.labelRoom ? 2 * labels : arena.labelRoom;
    if (!grow(storage, inOrder ? Math.max(needed, storage.room) : needed, doublesTaken(records), labelRoom))
      return needed;
    // Otherwise the next run takes up the tasks that have not finished, and what they had taken stays unused.
    if (inOrder) finished = startOver(storage);
  }
}

/** A solve keeps a batch of right-hand sides for each row of a front, which delays may have made taller than a stack. */
function finish(storage: Storage, run: RunStats): Finished | number {
  const [loops, space] = storage.open();
  const summary = loops.call(LOOPS.summarize, space);
  const size = WIDEST_BATCH * summary.tallest;
  const at = doublesTaken(storage.records);
  storage.tall = size > storage.arena.scratchSize - KERNEL_SCRATCH - OBJECTS ? { at, size } : undefined;
  const needed = at + storage.plan.threads * (storage.tall?.size ?? 0);
  return grow(storage, needed, at) ? [run, summary] : needed;
}

/**
 * Workers leave gaps in the room, and how many depends on their timing. So before a factorization is refused, one worker
 * tries it in program order. That leaves the fewest, and always the same. The storage may move. Returns the doubles
 * that were refused, if any were.
 */
export function* runInRoom(
  storage: Storage<PivotRun>,
  settings: Settings,
  options: RefactorizeOptions,
): Steps<Finished | number> {
  const outcome = yield* attempt(storage, settings, options, false);
  return typeof outcome === 'number' ? yield* attempt(storage, settings, options, true) : outcome;
}
