import type { real } from '@taskfront/loops';
import { pivotCount } from '../../analysis/tree';
import { PLACES } from '../../plan/sizes';
import { LARGEST, LEAST } from '../../store/records';
import type { Workspace } from '../../store/workspace';
import type { Extremes } from '../diagonal';

/** What the fronts noted in one factorization. */
export interface Summary extends Extremes {
  tallest: number;
  /** How often a pivot was delayed, and what that added to one side. */
  delayed: real;
  entries: real;
  flops: real;
}

const entriesOf = (k: real, m: real): real => k * ((k + 1) / 2 + m);
const flopsOf = (k: real, m: real): real => k * m * (m + k + 1) + (k * (k + 1) * (2 * k + 1)) / 6;

export function summarize(space: Workspace): Summary {
  const { fronts, records } = space;
  const { places } = records;
  const front = space.createFront();
  const sum: Summary = { least: Number.POSITIVE_INFINITY, largest: 0, tallest: 0, delayed: 0, entries: 0, flops: 0 };
  for (let s = 0; s < fronts.supernodes; s++) {
    const { candidates, pivots, updates, height } = front.open(s);
    if (places[PLACES * s + LEAST] < sum.least) sum.least = places[PLACES * s + LEAST];
    if (places[PLACES * s + LARGEST] > sum.largest) sum.largest = places[PLACES * s + LARGEST];
    sum.tallest = Math.max(sum.tallest, height);
    const own = pivotCount(fronts, s);
    if (candidates === own && pivots === own) continue;
    const below = updates + candidates - pivots;
    sum.delayed += candidates - pivots;
    sum.entries += entriesOf(pivots, below) - entriesOf(own, updates);
    sum.flops += flopsOf(pivots, below) - flopsOf(own, updates);
  }
  return sum;
}
