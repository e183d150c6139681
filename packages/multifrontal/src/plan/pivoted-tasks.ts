// The tasks of a blocked front that pivots. A team factorizes its panel, whatever size that turns out to have. The
// update's size is known, so each of its tiles is a task of its own.

import { roundUp } from '@taskfront/dense';
import { reads, writes } from '@taskfront/runtime';
import { pivotCount, updateCount } from '../analysis/tree';
import type { AssemblyTasks } from './assembly-tasks';
import { updateExtent } from './grid';
import { frontCost, MOVE_COST, panelsSize } from './layout';
import { handleToPanels } from './recording';

export function submitPivoted(assembly: AssemblyTasks, front: number): void {
  const { fronts, recorder, schedule } = assembly;
  const { sides, blockSize, strip } = fronts;
  const k = pivotCount(fronts, front);
  const m = updateCount(fronts, front);
  const panel = handleToPanels(recorder, fronts, front, 0, panelsSize(fronts, front, front + 1));
  // Delays may widen the front, so its team may have more members than the planned panel has tiles.
  const size = Math.min(schedule.threads, Math.ceil((k + m) / blockSize + 1) ** 2);
  const team = { lead: 'pivot', member: 'panelTiles', size };
  const cost = sides * (frontCost(k, m) - (k + MOVE_COST) * m * m);
  recorder.submitTeam(team, [writes(panel), ...assembly.readsOfChildren(front)], [front], cost);
  assembly.submitTiles(front, {
    codelet: 'update',
    origin: roundUp(k, strip),
    blocks: Math.ceil(m / blockSize),
    firstUpdate: 0,
    accesses: [reads(panel)],
    cost: (i, j) =>
      sides * (i === j ? 1 : 2) * (k + MOVE_COST) * updateExtent(fronts, front, i) * updateExtent(fronts, front, j),
  });
}
