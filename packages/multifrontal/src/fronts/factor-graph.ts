import { GraphBuilder, sharedCopy, type TaskGraph } from '@taskfront/runtime';
import { AssemblyTasks, type Recorder } from './assembly-tasks';
import { BLOCKED, type Fronts } from './layout';
import type { Recording, Schedule, Scheme, TilePlaces } from './scheme';

function submitAll(
  fronts: Fronts,
  recorder: Recorder,
  schedule: Schedule,
  submit: Scheme['submitBlocked'],
): AssemblyTasks {
  const assembly = new AssemblyTasks(fronts, recorder, schedule.slack);
  const recording: Recording = { fronts, recorder, assembly, schedule };
  for (let range = 0; range + 1 < fronts.rangeStart.length; range++) {
    const front = fronts.rangeStart[range];
    if (fronts.form[front] === BLOCKED) submit(recording, front);
    else assembly.submitSubtree(range);
  }
  return assembly;
}

export function recordFactorization(
  fronts: Fronts,
  schedule: Schedule,
  scheme: Scheme,
): TilePlaces & { graph: TaskGraph; slots: number } {
  const builder = new GraphBuilder();
  const assembly = submitAll(fronts, builder, schedule, scheme.submitBlocked);
  const pieces = sharedCopy(assembly.pieces);
  return { graph: builder.finish(), tileAt: assembly.tileAt, pieces, slots: assembly.slots.count };
}

export interface Resources {
  slots: number;
  /** Their integers. */
  pieces: number;
  tasks: number;
}

/** What `recordFactorization` will need, found without the cubic number of updates. The task count is an estimate. */
export function countResources(fronts: Fronts, schedule: Schedule, scheme: Scheme): Resources {
  let tasks = 0;
  const count = (): number => tasks++;
  const recorder = { handle: (): number => 0, submit: count, submitTeam: count };
  const { slots, pieces } = submitAll(fronts, recorder, schedule, (recording, front) => {
    const skipped = (scheme.countBlocked ?? scheme.submitBlocked)(recording, front) ?? 0;
    tasks += skipped;
  });
  return { slots: slots.count, pieces: pieces.length, tasks };
}
