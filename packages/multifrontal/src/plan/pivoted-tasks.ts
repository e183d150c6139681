// The tasks of a blocked front that pivots. A team factorizes its panel, whatever size that turns out to have. The
// update's size is known, so each of its tiles is a task of its own.

import { roundUp } from '@taskfront/dense';
import { real } from '@taskfront/loops';
import { pivotCount, updateCount } from '../analysis/tree';
import type { AssemblyTasks } from './assembly-tasks';
import { updateExtent } from './grid';
import { frontCost, MOVE_COST, panelsSize } from './layout';
import { Codelet, handleToPanels } from './recording';

export function submitPivoted(assembly: AssemblyTasks, front: number): void {
  const { fronts, tasks, schedule } = assembly;
  const { sides, blockSize, strip } = fronts;
  const k = pivotCount(fronts, front);
  const m = updateCount(fronts, front);
  const panel = handleToPanels(tasks, fronts, front, 0, panelsSize(fronts, front, front + 1));
  assembly.readChildren(front);
  tasks
    .writes(panel)
    .pass(front)
    .submit(Codelet.Pivot, sides * (frontCost(k, m) - real(k + MOVE_COST) * m * m));
  // Delays may widen the front, so its team may have more members than the planned panel has tiles.
  const across = Math.min(schedule.threads, Math.ceil((k + m) / blockSize) + 1);
  tasks.addMembers(Codelet.PanelTiles, Math.min(schedule.threads, across * across));
  const blocks = Math.ceil(m / blockSize);
  assembly.beginTiles(front, roundUp(k, strip), blocks);
  for (let j = 0; j < blocks; j++) {
    for (let i = j; i < blocks; i++) {
      const entries = real(sides) * updateExtent(fronts, front, i) * updateExtent(fronts, front, j);
      tasks.reads(panel);
      assembly.submitTile(
        Codelet.Update,
        front,
        i,
        j,
        assembly.takeSlot(front, i, j),
        (i === j ? 1 : 2) * (k + MOVE_COST) * entries,
      );
    }
  }
}
