import type { real } from '@taskfront/loops';
import { pivotCount } from '../../analysis/tree';
import { eigenvalueOf } from '../../fronts/factors';
import { LARGEST, LEAST, PLACES } from '../../fronts/records';
import type { Workspace } from '../../fronts/workspace';

/** A smaller pivot calls for the test of singularity. In the search for a rank, no larger one is taken for zero. */
export const DOUBTFUL = 1e-7;

/** The pivots of a factorization, by their positions. */
export interface Survey {
  zeros: number[];
  /** The smallest of the others, and the magnitudes of that and of the largest. */
  weakest: number;
  least: number;
  largest: number;
  /** Pairs: each doubtful one, and its magnitude. */
  doubtful: number[];
}

/** For a factorization that did not finish. */
export const NO_SURVEY: Survey = { zeros: [], weakest: 0, least: 0, largest: Number.POSITIVE_INFINITY, doubtful: [] };

/** The magnitudes of the extreme pivots. One that is not a number counts as 0. */
export interface Extremes {
  least: real;
  largest: real;
}

/** Of a D without 2×2 pivots. */
export function extremesOf(d: Float64Array): Extremes {
  let least = Number.POSITIVE_INFINITY;
  let largest: real = 0;
  for (let k = 0; k < d.length; k += 2) {
    const size = Math.abs(d[k]);
    if (!(size >= least)) least = Number.isNaN(size) ? 0 : size;
    if (size > largest) largest = size;
  }
  return { least, largest };
}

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

/** The survey, if no pivot is doubtful. It leaves `weakest` out. */
export function quickSurvey({ least, largest }: Extremes): Survey | undefined {
  return least < DOUBTFUL ? undefined : { zeros: [], weakest: -1, least, largest, doubtful: [] };
}

export function surveyPivots(d: Float64Array, count: number): Survey {
  const zeros: number[] = [];
  const doubtful: number[] = [];
  let weakest = 0;
  let least = Number.POSITIVE_INFINITY;
  let largest = 0;
  for (let k = 0; k < count; k++) {
    const size = Math.abs(eigenvalueOf(d, k));
    if (size > largest) largest = size;
    if (size >= least && size >= DOUBTFUL) continue;
    if (size === 0) {
      zeros.push(k);
      continue;
    }
    if (!(size >= DOUBTFUL)) doubtful.push(k, size);
    if (size >= least) continue;
    least = size || 0;
    weakest = k;
  }
  return { zeros, weakest, least, largest, doubtful };
}

/** Pivots that were proven to be more than round-off may shrink by this factor before they need another proof. */
const MOST_SHRINKING = 2;

/** Whether the same pivots, in the same order, are doubtful as in an earlier factorization, and are hardly smaller. */
export function isNoWeaker({ doubtful }: Survey, earlier: Survey): boolean {
  const passes = (value: number, k: number): boolean =>
    k % 2 === 0 ? value === earlier.doubtful[k] : MOST_SHRINKING * value >= earlier.doubtful[k];
  return doubtful.length === earlier.doubtful.length && doubtful.every(passes);
}
