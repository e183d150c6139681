// The graph of a factorization: the ranges of fronts in turn, from the leaves to the roots.

import { GraphBuilder, sharedCopy, type TaskGraph } from '@taskfront/runtime';
import { AssemblyTasks } from './assembly-tasks';
import { countFixed, submitFixed } from './fixed-tasks';
import { BLOCKED, type Fronts } from './layout';
import { submitPivoted } from './pivoted-tasks';
import type { Schedule } from './recording';
import { SpillTasks } from './spill-tasks';

/** What the tasks of a factorization look up as they run: see AssemblyTasks. */
export interface TilePlaces {
  tileAt: Float64Array;
  pieces: Int32Array;
}

function submitAll(assembly: AssemblyTasks, submitBlocked: (assembly: AssemblyTasks, front: number) => void): void {
  const { rangeStart, form } = assembly.fronts;
  for (let range = 0; range + 1 < rangeStart.length; range++) {
    if (form[rangeStart[range]] === BLOCKED) submitBlocked(assembly, rangeStart[range]);
    else assembly.submitSubtree(range);
  }
}

export function recordFactorization(
  fronts: Fronts,
  schedule: Schedule,
): TilePlaces & { graph: TaskGraph; slots: number } {
  const builder = new GraphBuilder();
  const spills = schedule.window && new SpillTasks(fronts, builder, schedule.window.ring);
  const assembly = new AssemblyTasks(fronts, spills ?? builder, schedule);
  const submit = fronts.dynamic ? submitPivoted : submitFixed;
  submitAll(assembly, spills ? (_, front) => spills.around(front, () => submit(assembly, front)) : submit);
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
export function countResources(fronts: Fronts, schedule: Schedule): Resources {
  let [submitted, leftOut] = [0, 0];
  const count = (): number => submitted++;
  const assembly = new AssemblyTasks(fronts, { handle: () => 0, submit: count, submitTeam: count }, schedule);
  submitAll(assembly, fronts.dynamic ? submitPivoted : (_, front) => (leftOut += countFixed(assembly, front)));
  return { slots: assembly.slots.count, pieces: assembly.pieces.length, tasks: submitted + leftOut };
}
