// The tasks of a blocked front that pivots. A team factorizes its panel, whatever size that turns out to have. The
// update's size is known, so each of its tiles is a task of its own.

import { roundUp } from '@taskfront/dense';
import { reads, writes } from '@taskfront/runtime';
import { pivotCount, updateCount } from '../../analysis/tree';
import { search } from '../../fronts/front';
import { updateExtent } from '../../fronts/grid';
import { frontCost, MOVE_COST } from '../../fronts/layout';
import type { Recording } from '../../fronts/scheme';

export function submitBlocked({ fronts, recorder, assembly, schedule }: Recording, front: number): void {
  const { sides, blockSize, strip, rangeStart } = fronts;
  const k = pivotCount(fronts, front);
  const m = updateCount(fronts, front);
  const panel = recorder.handle();
  // Delays may widen the front, so its team may have more members than the planned panel has tiles.
  const size = Math.min(schedule.threads, Math.ceil((k + m) / blockSize + 1) ** 2);
  const team = { lead: 'pivot', member: 'panelTiles', size };
  const range = search(rangeStart, 0, rangeStart.length, front);
  const cost = sides * (frontCost(k, m) - (k + MOVE_COST) * m * m);
  recorder.submitTeam(team, [writes(panel), ...assembly.readsOfChildren(front)], [front, range], cost);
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
