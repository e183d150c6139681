// The graph of a factorization: the ranges of fronts in turn, from the leaves to the roots.

import { compiled, type Loops, type real } from '@taskfront/loops';
import { graphOf, type Recorded, type TaskGraph } from '@taskfront/runtime';
import { copyOut } from '../analysis/copy-out';
import { AssemblyTasks } from './assembly-tasks';
import { FixedTasks } from './fixed-tasks';
import { BLOCKED, type Fronts } from './layout';
import { submitPivoted } from './pivoted-tasks';
import { CODELETS, type Schedule } from './recording';
import { withSpills } from './spill-tasks';

/** What the tasks of a factorization look up as they run: see AssemblyTasks. */
export interface TilePlaces {
  tileAt: Float64Array;
  pieces: Int32Array;
}

export interface Resources {
  slots: number;
  /** Their integers. */
  pieces: number;
  tasks: real;
}

interface Recording {
  recorded: Recorded;
  places: TilePlaces;
  resources: Resources;
}

/** Of the first so many ranges. Without `eliminates`, it leaves out the cubic number of updates, and estimates that. */
function recordRanges(fronts: Fronts, schedule: Schedule, ranges: number, eliminates: boolean): Recording {
  const { rangeStart, form } = fronts;
  const assembly = new AssemblyTasks(fronts, schedule);
  const fixed = new FixedTasks(assembly);
  let leftOut: real = 0;
  for (let range = 0; range < ranges; range++) {
    if (form[rangeStart[range]] !== BLOCKED) assembly.submitSubtree(range);
    else if (fronts.dynamic) submitPivoted(assembly, rangeStart[range]);
    else leftOut += fixed.submit(rangeStart[range], eliminates);
  }
  const { tasks, tileAt, slots } = assembly;
  const { all } = assembly.pieces;
  const resources: Resources = { slots: slots.count, pieces: all.count, tasks: tasks.tasks + leftOut };
  return { recorded: tasks.finish(), places: { tileAt, pieces: all.at }, resources };
}

const LOOPS = compiled({ recordRanges });

/** Unless it `factorizes`, the graph is empty. */
export function recordFactorization(
  loops: Loops,
  fronts: Fronts,
  schedule: Schedule,
  factorizes: boolean,
): { factorization: TaskGraph; places: TilePlaces; slots: number } {
  const ranges = factorizes ? fronts.rangeStart.length - 1 : 0;
  const { recorded, places, resources } = loops.call(LOOPS.recordRanges, fronts, schedule, ranges, true);
  const graph = graphOf(recorded, CODELETS);
  return {
    factorization: schedule.window ? withSpills(graph, fronts, schedule.window.ring) : graph,
    places: copyOut({ tileAt: places.tileAt, pieces: places.pieces.subarray(0, resources.pieces) }),
    slots: resources.slots,
  };
}

/** What `recordFactorization` will need, found without its cubic number of tasks. */
export function countResources(loops: Loops, fronts: Fronts, schedule: Schedule): Resources {
  const { resources } = loops.call(LOOPS.recordRanges, fronts, schedule, fronts.rangeStart.length - 1, false);
  return { ...resources, tasks: Math.ceil(resources.tasks) };
}
